// Runs a real agent client with a loopback-only network, an empty environment, a scratch HOME and a dummy key.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import type { Folder } from '../../support/folder.js';
import { CLIENTS } from './clients.mjs';
import { CLIENTS_DIR } from './install.js';

export { CLIENTS };
export type Client = keyof typeof CLIENTS;
export const CLIENT_NAMES = Object.keys(CLIENTS) as Client[];

export interface Script {
  /** The tool calls that the mock model makes, one a turn. `CLIENTS[name]` has `read` and `search`. */
  calls?: { name: string; args: object; namespace?: string }[];
  /** What it then says. */
  reply?: string;
  /** Folders that the user has accepted in the client's trust prompt. Default: the one it starts in. */
  trusted?: string[];
  env?: Record<string, string>;
}

const stringsIn = (value: unknown): string[] =>
  typeof value === 'string' ? [value] : Object.values(value ?? {}).flatMap(stringsIn);

/** Runs any program in isolation, with only `client` set up and first on the PATH. */
export async function runIsolated(client: Client, folder: Folder, command: string[], script: Script = {}) {
  const home = fs.mkdtempSync(path.join(os.tmpdir(), 'metarepo-agent-'));
  const [bin, tmp] = ['bin', 'tmp'].map((name) => fs.mkdirSync(path.join(home, name), { recursive: true }) as string);
  fs.symlinkSync(process.execPath, path.join(bin, 'node'));
  const PATH = [path.join(CLIENTS_DIR, 'node_modules/.bin'), bin, '/usr/bin:/bin:/usr/sbin:/sbin'].join(':');
  const { calls = [], reply = 'Done.', trusted = [folder.dir] } = script;
  // Clients unpack themselves into the cache, which is slow to do each time.
  const shared = { XDG_CACHE_HOME: path.join(CLIENTS_DIR, 'cache'), SHELL: '/bin/bash', NO_COLOR: '1' };
  const env = { ...shared, PATH, HOME: home, TMPDIR: tmp, PWD: folder.dir, ...script.env };
  const namespaces = [...(process.getuid?.() === 0 ? [] : ['--map-root-user']), '--net', '--pid', '--kill-child', '--mount-proc'];
  const inside = [process.execPath, fileURLToPath(new URL('inside.mjs', import.meta.url))];
  try {
    const { stdout } = await execa('unshare', [...namespaces, 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh', ...inside], {
      env: { PATH },
      extendEnv: false,
      input: JSON.stringify({ client, command, cwd: folder.dir, home, trusted, calls, reply, env, seconds: 170 }),
    });
    const run: { exitCode: number | null; stdout: string; stderr: string; requests: { tools?: unknown[] }[] } =
      JSON.parse(stdout);
    const turns = run.requests.filter((request) => request.tools?.length).map((request) => stringsIn(request).join('\n'));
    /** `first` is all the text of the first turn, and `last` of the last, which holds every tool result. */
    return { ...run, first: turns[0] ?? '', last: turns.at(-1) ?? '' };
  } finally {
    fs.rmSync(home, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** Starts a client headless in `folder`, and returns what it sent to the model. */
export async function runAgent(client: Client, folder: Folder, script: Script & { prompt?: string; args?: string[] } = {}) {
  const program = path.join(CLIENTS_DIR, 'node_modules/.bin', client);
  const command = [program, ...CLIENTS[client].ask(script.prompt ?? 'hello'), ...(script.args ?? [])];
  const run = await runIsolated(client, folder, command, script);
  if (!run.first) throw new Error(`${client} sent nothing to the model (exit ${run.exitCode})\n${run.stdout}\n${run.stderr}`);
  return run;
}

export const timesIn = (text: string, word: string) => text.split(word).length - 1;
