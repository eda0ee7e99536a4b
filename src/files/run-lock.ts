import { AsyncLocalStorage } from 'node:async_hooks';
import fs from 'node:fs';
import { hostname } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { failure } from '../support/errors.js';
import { isProcessAlive } from '../support/processes.js';
import { type Progress, SILENT } from '../support/progress.js';
import { listIfExists, lstatIfExists, removeTree, uniqueSuffix } from './disk.js';

export interface LockOptions {
  /** How long to wait for another run. Default: 10 minutes. */
  waitSeconds?: number;
  progress?: Progress;
}

const HEARTBEAT_MS = 5_000;
/** Process ids say nothing across machines and get reused, so a holder must also keep touching its file. */
const SILENT_FOR_TOO_LONG_MS = 120_000;
const held = new AsyncLocalStorage<ReadonlySet<string>>();

const thisMachine = (): string => encodeURIComponent(hostname());

function isAbandoned(folder: string, holder: string): boolean {
  const touched = lstatIfExists(path.join(folder, holder))?.mtimeMs ?? 0;
  if (Date.now() - touched > SILENT_FOR_TOO_LONG_MS) return true;
  return holder.endsWith(`@${thisMachine()}`) && !isProcessAlive(Number.parseInt(holder, 10));
}

/**
 * Each run puts a file of its own in the folder and holds the lock if it then sees no other. Nobody
 * ever removes a file that could be a live holder's, so taking over from a killed run has no race.
 */
function tryToTake(folder: string, mine: string): string | undefined {
  const liveRival = (): string | undefined =>
    listIfExists(folder).find(({ name }) => {
      if (name === mine) return false;
      if (!isAbandoned(folder, name)) return true;
      removeTree(path.join(folder, name));
      return false;
    })?.name;
  const holder = liveRival();
  if (holder) return holder;
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, mine), '');
  const rival = liveRival();
  if (rival) fs.rmSync(path.join(folder, mine));
  return rival;
}

function touch(file: string): void {
  try {
    fs.utimesSync(file, new Date(), new Date());
  } catch {
    // Thrown from a timer it would end the process. If the disk is at fault, the work's own next write says so.
  }
}

/** Runs `work` while no other process holds the lock kept in `folder`. Nested calls share the lock. */
export async function withLock<Result>(
  folder: string,
  { waitSeconds = 600, progress = SILENT }: LockOptions,
  work: (isOutermost: boolean) => Promise<Result>,
): Promise<Result> {
  const alreadyHeld = held.getStore() ?? new Set<string>();
  if (alreadyHeld.has(folder)) return work(false);

  const mine = `${uniqueSuffix()}@${thisMachine()}`;
  const deadline = Date.now() + waitSeconds * 1000;
  for (let attempt = 0; ; attempt++) {
    const holder = tryToTake(folder, mine);
    if (!holder) break;
    const who = `Another metarepo command (process ${Number.parseInt(holder, 10)})`;
    if (Date.now() >= deadline) throw failure('busy', `${who} is still running here.`, 'Try again when it has ended.');
    if (attempt === 3) progress.note(`${who} is running here. Waiting for it.`);
    await sleep(30 + Math.random() * 120);
  }
  const heartbeat = setInterval(() => touch(path.join(folder, mine)), HEARTBEAT_MS).unref();
  try {
    return await held.run(new Set([...alreadyHeld, folder]), () => work(true));
  } finally {
    clearInterval(heartbeat);
    fs.rmSync(path.join(folder, mine), { force: true });
  }
}
