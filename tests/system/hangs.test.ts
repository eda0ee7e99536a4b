// Remotes that prompt, stall or drop connections. The stand-ins for ssh are shell scripts, and `script` gives a terminal.
import fs from 'node:fs';
import http from 'node:http';
import { expect, onTestFinished, test, vi } from 'vitest';
import { CLI } from '../support/folder.js';
import { outcomes } from '../support/results.js';
import { type Sandbox, sandbox } from '../support/sandbox.js';

const SERVE = 'for last; do :; done; exec sh -c "$last"';

/** Makes `script` the user's core.sshCommand, and returns a registry entry that goes through it. */
function behindSsh(box: Sandbox, name: string, script: string) {
  box.write({ 'stub-ssh': `#!/bin/sh\ncd '${box.dir}'\necho "$@" >> ssh.log\n${script}\n` });
  box.git('config', '--global', 'core.sshCommand', box.path('stub-ssh'));
  box.git('config', '--global', 'ssh.variant', 'simple');
  return { name, git: `git@stub.invalid:${box.remote(name).url}` };
}

const isRunning = (pid: string) =>
  fs.existsSync(`/proc/${pid}`) && !fs.readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') Z ');
const onTerminal = (command: string) => ['-qec', `'${process.execPath}' '${CLI}' ${command}`, '/dev/null'];

test('on a terminal, a server that wants a password fails fast with a hint, and the rest finish', async () => {
  const box = sandbox();
  const server = http.createServer((_request, response) =>
    response.writeHead(401, { 'www-authenticate': 'Basic realm="git"' }).end(),
  );
  await new Promise((listening) => server.listen(0, '127.0.0.1', () => listening(null)));
  onTestFinished(() => void server.close());
  const locked = ['one', 'two'].map((name) => ({ name, git: `http://127.0.0.1:${server.address().port}/${name}.git` }));
  const root = await box.workspace({ app: [...locked, 'open'] }, '--no-setup');

  const { all, exitCode } = await root.spawn('script', onTerminal('setup'));

  expect(exitCode).toBe(1);
  expect(all).toContain('Log in once');
  expect(all).not.toMatch(/^Username/m);
  expect(root.exists('app/open/README.md')).toBe(true);
});

test("an ssh that asks on the terminal cannot, and the user's command and host checks stay", async () => {
  const box = sandbox();
  const asks = '(read answer < /dev/tty) 2>/dev/null || { echo "Host key verification failed." >&2; exit 255; }';
  const root = await box.workspace({ app: [behindSsh(box, 'api', asks)] }, '--no-setup');
  const { all } = await root.spawn('script', onTerminal('setup'));
  expect(all).toContain('accept the host key');
  expect(box.read('ssh.log')).not.toMatch(/StrictHostKeyChecking|UserKnownHostsFile/);
});

test('a silent remote times out by name, leaves no process, and a rerun finishes', async () => {
  const box = sandbox();
  const silent = behindSsh(box, 'silent', `[ -e awake ] || { echo $$ > pid; exec sleep 600; }\n${SERVE}`);
  const root = await box.workspace({ app: [silent, 'fine'] }, '--no-setup');

  expect(outcomes(await root.json('setup', '--timeout', '3'))).toEqual({ silent: 'failed: timeout', fine: 'cloned' });
  expect(isRunning(box.read('pid').trim())).toBe(false);
  expect(root.exists('app/silent')).toBe(false);
  box.write({ awake: '' });
  expect(outcomes(await root.json('setup')).silent).toBe('cloned');
});

test.each(['SIGINT', 'SIGKILL'] as const)('a clone ended by %s leaves nothing that looks complete', async (signal) => {
  const box = sandbox();
  const slow = behindSsh(box, 'slow', `[ -e awake ] || { echo $$ > pid; read nothing; exit 1; }\n${SERVE}`);
  const root = await box.workspace({ app: [slow] }, '--no-setup');
  const running = root.run('setup');
  await vi.waitFor(() => expect(box.read('pid')).toMatch(/\d\n/), 60_000);
  running.kill(signal);
  await running;
  const pid = box.read('pid').trim();
  if (signal === 'SIGKILL') process.kill(Number(pid));
  await vi.waitFor(() => expect(isRunning(pid)).toBe(false), 20_000);

  expect(root.exists('app/slow')).toBe(false);
  expect(root.git('status', '--porcelain')).toBe('');
  box.write({ awake: '' });
  expect(outcomes(await root.json('setup'))).toEqual({ slow: 'cloned' });
  expect(fs.readdirSync(root.path('app')).filter((name) => name.startsWith('.'))).toEqual([]);
});

test('retries when the server sheds connections', async () => {
  const box = sandbox();
  const sheds = '[ $(wc -l < ssh.log) -gt 2 ] || { echo "kex_exchange_identification: Connection reset by peer" >&2; exit 255; }';
  const root = await box.workspace({ app: [behindSsh(box, 'api', `${sheds}\n${SERVE}`)] }, '--no-setup');
  expect(outcomes(await root.json('setup'))).toEqual({ api: 'cloned' });
  expect(box.read('ssh.log').trim().split('\n')).toHaveLength(3);
});
