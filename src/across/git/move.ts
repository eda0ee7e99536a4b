// Moves a checkout in ways that end cleanly or not at all.

import path from 'node:path';
import { lstatIfExists } from '../../files/disk.js';
import { ancestorsOf } from '../../files/paths.js';
import { findGitDirs, operationInProgress } from '../../git/git-dir.js';
import { git, gitComplaint, gitList, tryGit } from '../../git/run.js';
import { unique } from '../../support/collections.js';
import { failure } from '../../support/errors.js';
import { someOf } from '../../support/words.js';

/** The files that `git status` would list. A repo within is one entry, ending in `/`. */
export async function uncommittedFiles(folder: string): Promise<string[]> {
  const flags = ['--porcelain', '-z', '--no-renames', '--untracked-files=all', '--ignore-submodules=none'];
  return unique((await gitList(folder, ['status', ...flags])).map((entry) => entry.slice(3)));
}

export async function countAround(folder: string, other: string): Promise<{ ahead: number; behind: number }> {
  const counts = await git(folder, ['rev-list', '--count', '--left-right', `HEAD...${other}`, '--']);
  const [ahead = 0, behind = 0] = counts.split('\t').map(Number);
  return { ahead, behind };
}

/** Local files, ignored ones too, that going to `target` would overwrite. With `merging`, only what it adds to HEAD counts. */
export async function filesInTheWay(folder: string, target: string, { merging = false } = {}): Promise<string[]> {
  const range = merging ? [`HEAD...${target}`] : ['HEAD', target];
  const [differences, uncommitted] = await Promise.all([
    gitList(folder, ['diff', '-z', '--name-status', '--no-renames', '--ignore-submodules=all', ...range, '--']),
    uncommittedFiles(folder),
  ]);
  const dirty = new Set(uncommitted);
  return differences.filter((file, index) => {
    if (index % 2 === 0) return false;
    const isTaken = differences[index - 1] === 'A' && lstatIfExists(path.join(folder, file))?.isDirectory() === false;
    return isTaken || [...ancestorsOf(file), file].some((step) => dirty.has(step));
  });
}

async function runOrAbort(folder: string, args: string[]): Promise<void> {
  const result = await tryGit(folder, args, { uninterruptible: true });
  if (result.ok) return;
  const dirs = findGitDirs(folder);
  const operation = dirs && operationInProgress(dirs);
  const conflicted = operation ? await gitList(folder, ['diff', '-z', '--name-only', '--diff-filter=U']) : [];
  if (operation) await tryGit(folder, [operation, '--abort'], { uninterruptible: true });
  if (conflicted.length === 0) throw failure('git-failed', gitComplaint(result), 'Run `git status` there to see what is wrong.');
  throw failure(
    'conflict',
    `conflicts in ${someOf(conflicted, 3)}; left as it was`,
    `Run \`git ${operation}\` there, and resolve them.`,
  );
}

const MERGE = ['merge', '--quiet', '--no-autostash', '--no-overwrite-ignore', '--no-squash', '--commit'];

export const fastForward = (folder: string, to: string): Promise<void> => runOrAbort(folder, [...MERGE, '--ff-only', to]);

/** No hook runs: in a workspace, one would start an update. */
export const mergeQuietly = (folder: string, other: string): Promise<void> =>
  runOrAbort(folder, ['-c', 'core.hooksPath=/dev/null', ...MERGE, '--ff', '--no-edit', other]);

/** Other branches stay where they are, whatever the user's settings say. */
export const rebase = (folder: string, onto: string): Promise<void> =>
  runOrAbort(folder, ['-c', 'rebase.updateRefs=false', 'rebase', '--quiet', '--no-autostash', '--no-autosquash', onto]);

/** Pushes exactly the refs named, whatever the user's settings would add. */
export function pushArguments(remote: string, refspecs: readonly string[], flags: readonly string[] = []): string[] {
  const only = ['--no-follow-tags', '--recurse-submodules=no'];
  return ['-c', `remote.${remote}.mirror=false`, 'push', '--progress', ...only, ...flags, '--', remote, ...refspecs];
}
