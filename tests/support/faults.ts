import fc from 'fast-check';
import { CLI, type Folder } from './folder.js';

export type Fault = 'kill' | 'full-disk';

/** Runs the CLI until its `point`th write, where it is killed or the disk fills for good. */
export function runWithFault(folder: Folder, fault: Fault, point: number, args: string[], cli = CLI) {
  const preload = new URL('fault-preload.mjs', import.meta.url).href;
  return folder.withEnv({ FAULT: fault, FAULT_AT: String(point) }).spawn(process.execPath, ['--import', preload, cli, ...args]);
}

/** Runs the CLI to its end, and returns how many writes it made. */
export async function countWrites(folder: Folder, args: string[], cli = CLI) {
  const { exitCode, all, stderr } = await runWithFault(folder, 'kill', Number.POSITIVE_INFINITY, args, cli);
  if (exitCode !== 0) throw new Error(`metarepo ${args.join(' ')} exited with ${exitCode}\n${all}`);
  return Number(/writes: (\d+)$/.exec(String(stderr))?.[1]);
}

/** `count` seeded points spread over `writes`. FAULT_POINTS sets another count, for a longer hunt. */
export function faultPoints(writes: number, count: number, seed = 1) {
  const points = Math.min(writes, Number(process.env.FAULT_POINTS ?? count));
  const shares = fc.sample(fc.noBias(fc.nat(999)), { seed, numRuns: points });
  return shares.map((share, index) => 1 + Math.floor((writes * (index + share / 1000)) / points));
}
