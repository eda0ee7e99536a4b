// What we put into a clone is recorded in its git folder, so the record lives and dies with the clone.
import path from 'node:path';
import { listIfExists, lstatIfExists, readBytesIfExists } from '../files/disk.js';
import type { Draft } from '../files/draft.js';
import type { GitDirs } from '../git/git-dir.js';
import { assertKnownFormat } from '../workspace/format-version.js';
import { emptyLedger, type Ledger } from '../workspace/lock-file.js';

const FORMAT = 1;

export interface BridgeSummary {
  /** A hash of all that the bridge was made from. Empty when it must be rebuilt every time. */
  stamp: string;
  /** The size of each file that decided the bridge, or the number of entries in a folder; -1 when absent. */
  sizes: Record<string, number>;
  /** The tools that get the outer layers here. */
  reaches: string[];
  /** Files that we would have written, but the repo or the user has. */
  taken: string[];
}

export interface BridgeRecord extends BridgeSummary {
  /** By path from the clone's top. */
  owned: Ledger;
  /** Settings files that we made, rather than found. */
  made: string[];
}

export const recordFile = (dirs: GitDirs): string => path.join(dirs.own, 'metarepo-bridge.jsonl');

/** Two lines, so that the check in every sync parses only the short first one. */
export function formatRecord({ owned, made, ...summary }: BridgeRecord): Buffer {
  return Buffer.from(`${JSON.stringify({ formatVersion: FORMAT, ...summary })}\n${JSON.stringify({ owned, made })}\n`);
}

function readLine<Part>(dirs: GitDirs, line: number): Part | undefined {
  const text = readBytesIfExists(recordFile(dirs))?.toString().split('\n')[line];
  let part: unknown;
  try {
    part = text && JSON.parse(text);
  } catch {
    return undefined;
  }
  assertKnownFormat(part, recordFile(dirs), FORMAT);
  return (part || undefined) as Part | undefined;
}

export const readSummary = (dirs: GitDirs): BridgeSummary | undefined => readLine(dirs, 0);

export function readHoldings(dirs: GitDirs): Pick<BridgeRecord, 'owned' | 'made'> {
  return readLine(dirs, 1) ?? { owned: emptyLedger(), made: [] };
}

export function plannedSize(draft: Draft, file: string): number {
  const kind = draft.kind(file);
  return kind === 'folder' ? draft.list(file).length : kind === 'file' ? (draft.readBytes(file)?.length ?? 0) : kind ? 0 : -1;
}

function sizeOnDisk(file: string): number {
  const stats = lstatIfExists(file);
  return !stats ? -1 : stats.isDirectory() ? listIfExists(file).length : stats.isFile() ? stats.size : 0;
}

/** Whether nothing that the bridge was made from has changed. It reads none of the bridge's files. */
export function isCurrent(folder: string, summary: BridgeSummary | undefined, stamp: string): boolean {
  return (
    summary?.stamp === stamp && Object.entries(summary.sizes).every(([file, size]) => sizeOnDisk(`${folder}/${file}`) === size)
  );
}
