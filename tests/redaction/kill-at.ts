import { pathToFileURL } from 'node:url';
import { CLI, type Folder } from '../support/folder.js';

// Counts the calls that change the disk. A write at the fatal one is cut short, as a real kill can leave it.
const PRELOAD = `
import fs from 'node:fs';
let count = 0;
for (const name of ['writeFileSync', 'renameSync', 'rmSync', 'mkdirSync', 'chmodSync', 'linkSync']) {
  const real = fs[name];
  fs[name] = (...args) => {
    if (++count !== Number(process.env.KILL_AT)) return real(...args);
    if (name === 'writeFileSync') real(args[0], args[1].slice(0, args[1].length >> 1), args[2]);
    process.kill(process.pid, 'SIGKILL');
  };
}
process.on('exit', () => process.stderr.write('\\nwrites: ' + count));
`;

/** Runs the CLI, and kills it at its `point`th write. At 0 it runs to its end, and `writes` says how many it made. */
export async function runKilledAt(folder: Folder, point: number, args: string[]) {
  folder.write({ 'kill-at.mjs': PRELOAD });
  const preload = pathToFileURL(folder.path('kill-at.mjs')).href;
  const { stderr } = await folder
    .withEnv({ KILL_AT: String(point) })
    .spawn(process.execPath, ['--import', preload, CLI, ...args]);
  const writes = /writes: (\d+)$/.exec(String(stderr))?.[1];
  return { killed: writes === undefined, writes: Number(writes) };
}

/** `count` points spread over `writes`, each moved by the seed. KILL_EVERYWHERE=1 gives every one. */
export function seededPoints(writes: number, count: number, below: (limit: number) => number) {
  if (process.env.KILL_EVERYWHERE) return Array.from({ length: writes }, (_, index) => index + 1);
  const step = writes / count;
  return Array.from({ length: count }, (_, index) => Math.floor(index * step) + below(Math.max(1, Math.floor(step))) + 1);
}
