import fs from 'node:fs';
import path from 'node:path';
import { applyChanges } from '../files/apply.js';
import { lstatIfExists, removeTree } from '../files/disk.js';
import { ancestorsOf } from '../files/paths.js';
import type { Change } from '../files/plan.js';
import { withLock } from '../files/run-lock.js';
import { hashOf } from '../files/text.js';
import { LARGEST_FILE_BYTES } from '../redaction/inspect.js';
import { makePrivateFolder, userConfigFolder } from '../redaction/keys.js';
import type { Progress } from '../support/progress.js';
import { type CloakMap, MAP_FILE, sealMap } from './map.js';

export type Found =
  | { kind: 'file'; bytes: Buffer; mode: number; modifiedMs: number }
  /** `blocked` is a folder or a device in the file's place, or a file in the place of one of its folders. */
  | { kind: 'missing' | 'symlink' | 'blocked' | 'too-large'; bytes?: undefined };

/** Reads files below `root`, and never through a link. */
export function fileReader(root: string): (file: string) => Found {
  const folders = new Map<string, fs.Stats | undefined>();
  return (file) => {
    for (const folder of ancestorsOf(file)) {
      if (!folders.has(folder)) folders.set(folder, lstatIfExists(path.join(root, folder)));
      const stats = folders.get(folder);
      if (!stats?.isDirectory()) return { kind: !stats ? 'missing' : stats.isSymbolicLink() ? 'symlink' : 'blocked' };
    }
    const stats = lstatIfExists(path.join(root, file));
    if (!stats?.isFile()) return { kind: !stats ? 'missing' : stats.isSymbolicLink() ? 'symlink' : 'blocked' };
    if (stats.size > LARGEST_FILE_BYTES) return { kind: 'too-large' };
    return { kind: 'file', bytes: fs.readFileSync(path.join(root, file)), mode: stats.mode & 0o777, modifiedMs: stats.mtimeMs };
  };
}

export function changeOf(file: string, before: Buffer | undefined, after: Buffer | undefined, mode = 0): Change {
  const action = !after ? 'delete' : before ? 'update' : 'create';
  return { action, path: file, before, after, local: false, executable: !before && (mode & 0o100) !== 0 };
}

/** Where a cloaked folder's lock, staged files and backups are. They hold real text, and must not be in its reach. */
export function privateFolderOf(cloaked: string): string {
  return path.join(userConfigFolder(), 'cloak', hashOf(cloaked));
}

const stagingOf = (cloaked: string): string => path.join(privateFolderOf(cloaked), 'staging');

/**
 * Runs `work` while no other command uses the cloaked folder. What a killed run staged is dropped: each file
 * is replaced whole and the map last, so planning again from what is there finishes the job.
 */
export function withCloakLock<Result>(
  cloaked: string,
  progress: Progress | undefined,
  work: () => Promise<Result>,
): Promise<Result> {
  makePrivateFolder(privateFolderOf(cloaked));
  return withLock(path.join(privateFolderOf(cloaked), 'running'), { progress }, () => {
    removeTree(stagingOf(cloaked));
    return work();
  });
}

/** Applies all of the changes to `root`, which is either side, or none. */
export function applyFor(cloaked: string, root: string, changes: readonly Change[]): void {
  applyChanges(root, stagingOf(cloaked), changes);
}

/** Several cloaked folders may push to one real one, so no other may write between the check of a file and its change. */
export function applyToReal(cloaked: string, real: string, changes: readonly Change[]): Promise<void> {
  const lock = path.join(path.dirname(privateFolderOf(cloaked)), 'pushing');
  return withLock(lock, {}, async () => applyFor(cloaked, real, changes));
}

export function saveMap(cloaked: string, map: CloakMap, key: Uint8Array): void {
  const file = path.join(cloaked, MAP_FILE);
  applyFor(cloaked, cloaked, [changeOf(MAP_FILE, fs.existsSync(file) ? fs.readFileSync(file) : undefined, sealMap(map, key))]);
}
