// Runs inside the namespaces: takes a job on stdin, serves the mock, runs the program, and prints what happened.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { json } from 'node:stream/consumers';
import { CLIENTS } from './clients.mjs';
import { startMockModel } from './mock-model.mjs';

const interfaces = Object.keys(os.networkInterfaces());
if (interfaces.join() !== 'lo') throw new Error(`Refusing to start a client that can reach ${interfaces}`);

const { client, command, cwd, home, trusted, calls, reply, env, seconds } = await json(process.stdin);
const { url, requests } = await startMockModel(calls, reply);
for (const [name, content] of Object.entries(CLIENTS[client].home(url, trusted))) {
  fs.mkdirSync(path.dirname(path.join(home, name)), { recursive: true });
  fs.writeFileSync(path.join(home, name), typeof content === 'string' ? content : JSON.stringify(content));
}

// Files, not pipes, so that a server which the client leaves behind cannot keep us waiting.
const logs = ['stdout', 'stderr'].map((name) => path.join(home, `${name}.log`));
const child = spawn(command[0], command.slice(1), {
  cwd,
  env: { ...env, ...CLIENTS[client].env(url) },
  stdio: ['ignore', ...logs.map((file) => fs.openSync(file, 'w'))],
  timeout: seconds * 1000,
  killSignal: 'SIGKILL',
});
const [exitCode] = await once(child, 'exit');
const [stdout, stderr] = logs.map((file) => fs.readFileSync(file, 'utf8'));
// We are process 1 here, so our exit ends whatever is left.
process.stdout.write(JSON.stringify({ exitCode, stdout, stderr, requests }), () => process.exit());
