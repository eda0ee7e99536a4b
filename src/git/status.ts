import path from 'node:path';
import { readBytesIfExists } from '../files/disk.js';
import { type GitDirs, type Operation, operationInProgress } from './git-dir.js';
import { git } from './run.js';

export interface CheckoutStatus {
  /** Null on a detached HEAD. */
  branch: string | null;
  /** Null before the first commit. */
  commit: string | null;
  upstream: string | null;
  ahead: number;
  behind: number;
  /** Files that differ in any way; the next four counts say how. */
  changes: number;
  staged: number;
  modified: number;
  untracked: number;
  conflicted: number;
  stashes: number;
  operation: Operation | null;
}

/** Every choice is spelled out, so that the user's `status.*` and `diff.*` settings cannot hide a change. */
const STATUS = [
  'status',
  '--porcelain=v2',
  '-z',
  '--branch',
  '--show-stash',
  '--ahead-behind',
  '--no-renames',
  '--untracked-files=normal',
  '--ignore-submodules=none',
];

/** Git prints the count only since 2.35. */
function stashesInReflog(dirs: GitDirs): number {
  return readBytesIfExists(path.join(dirs.common, 'logs/refs/stash'))?.toString().match(/\n/g)?.length ?? 0;
}

export async function readStatus(folder: string, dirs: GitDirs): Promise<CheckoutStatus> {
  const records = (await git(folder, STATUS)).split('\0').filter(Boolean);
  const header = (name: string): string | undefined =>
    records.find((record) => record.startsWith(`# ${name} `))?.slice(name.length + 3);
  const count = (pattern: RegExp): number => records.filter((record) => pattern.test(record)).length;
  const [ahead = 0, behind = 0] = header('branch.ab')?.match(/\d+/g)?.map(Number) ?? [];
  const branch = header('branch.head');
  const commit = header('branch.oid');
  return {
    branch: branch === undefined || branch === '(detached)' ? null : branch,
    commit: commit === undefined || commit === '(initial)' ? null : commit,
    upstream: header('branch.upstream') ?? null,
    ahead,
    behind,
    changes: count(/^[^#]/),
    staged: count(/^1 [^.]/),
    modified: count(/^1 .[^.]/),
    untracked: count(/^\? /),
    conflicted: count(/^u /),
    stashes: Number(header('stash') ?? stashesInReflog(dirs)),
    operation: operationInProgress(dirs) ?? null,
  };
}
