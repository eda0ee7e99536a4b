import fs from 'node:fs';
import path from 'node:path';
import { listFilesBelow, lstatIfExists, readBytesIfExists, writeFileAtomic } from '../files/disk.js';
import { LAYOUT } from '../workspace/layout.js';
import { jsonIn } from './runner.js';

export interface Usage {
  /** Calls that the model answered. */
  calls: number;
  cacheHits: number;
  inputTokens: number;
  outputTokens: number;
}

/** What a run has used, and what its calls under way may still use. */
export interface Tally extends Usage {
  heldCalls: number;
  heldTokens: number;
}

export const NO_USE: Readonly<Tally> = { calls: 0, cacheHits: 0, inputTokens: 0, outputTokens: 0, heldCalls: 0, heldTokens: 0 };

/** What all the calls of a run share: in this process, or through Redis among workers. */
export interface Store {
  readAnswer(key: string): Promise<string | undefined>;
  writeAnswer(key: string, answer: string): Promise<void>;
  /** Adds to the run's tally, in one step, and returns the sums. */
  count(change: Partial<Tally>): Promise<Tally>;
  /** Books the next free moment for a call, at least `delayMs` away, and keeps the `gapMs` after it free. Returns the wait. */
  bookTurn(gapMs: number, delayMs: number): Promise<number>;
}

const CACHE_FORMAT = 1;
/** The pages hold what is current. A cache need only outlast the runs that have yet to write theirs. */
export const CACHE_SECONDS = 30 * 24 * 3600;

const answersFolder = (root: string): string => path.join(root, LAYOUT.local, 'answers');

export function forgetOldAnswers(root: string): void {
  for (const file of listFilesBelow(answersFolder(root)).map((name) => path.join(answersFolder(root), name))) {
    if (Date.now() - (lstatIfExists(file)?.mtimeMs ?? 0) > CACHE_SECONDS * 1000) fs.rmSync(file, { force: true });
  }
}

/** One file an answer, written as it arrives, so that a killed run loses none. A damaged file is a miss. */
export function localStore(root: string): Store {
  const fileOf = (key: string): string => path.join(answersFolder(root), key.slice(0, 2), `${key}.json`);
  const tally = { ...NO_USE };
  let freeAt = 0;
  return {
    async readAnswer(key) {
      const stored = jsonIn<{ formatVersion?: number; answer?: unknown }>(readBytesIfExists(fileOf(key))?.toString() ?? '');
      return stored?.formatVersion === CACHE_FORMAT && typeof stored.answer === 'string' ? stored.answer : undefined;
    },
    async writeAnswer(key, answer) {
      writeFileAtomic(fileOf(key), JSON.stringify({ formatVersion: CACHE_FORMAT, answer }));
    },
    async count(change) {
      for (const [field, amount] of Object.entries(change)) tally[field as keyof Tally] += amount;
      return { ...tally };
    },
    async bookTurn(gapMs, delayMs) {
      const now = performance.now();
      const turn = Math.max(freeAt, now + delayMs);
      freeAt = turn + gapMs;
      return turn - now;
    },
  };
}

export async function usageIn(store: Store): Promise<Usage> {
  const { calls, cacheHits, inputTokens, outputTokens } = await store.count({});
  return { calls, cacheHits, inputTokens, outputTokens };
}
