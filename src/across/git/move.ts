// Moves a checkout in ways that end cleanly or not at all.

import { findGitDirs, operationInProgress } from '../../git/git-dir.js';
import type { Network } from '../../git/network.js';
import { gitFailure, gitList, tryGit } from '../../git/run.js';
import { unique } from '../../support/collections.js';
import { errorInfo, failure } from '../../support/errors.js';
import { someOf } from '../../support/words.js';

/** The files that `git status` would list. A repo within is one entry, ending in `/`. */
export async function uncommittedFiles(folder: string): Promise<string[]> {
  const flags = ['--porcelain', '-z', '--no-renames', '--untracked-files=all', '--ignore-submodules=none'];
  return unique((await gitList(folder, ['status', ...flags])).map((entry) => entry.slice(3)));
}

async function runOrAbort(folder: string, args: string[]): Promise<void> {
  const result = await tryGit(folder, args, { uninterruptible: true });
  if (result.ok) return;
  const dirs = findGitDirs(folder);
  const operation = dirs && operationInProgress(dirs);
  const conflicted = operation ? await gitList(folder, ['diff', '-z', '--name-only', '--diff-filter=U']) : [];
  if (operation) await tryGit(folder, [operation, '--abort'], { uninterruptible: true });
  if (conflicted.length === 0) throw gitFailure(result, 'Run `git status` there to see what is wrong.');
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

export const switchTo = (folder: string, args: readonly string[]): Promise<void> =>
  runOrAbort(folder, ['switch', '--quiet', '--no-overwrite-ignore', '--no-recurse-submodules', ...args]);

/** A checkout and the way to one of its remotes. */
export interface Origin {
  cwd: string;
  remote: string;
  url: string;
}

/** Options that make even a single-branch clone keep a copy of the remote's branches that match, for one command. */
export const mirroring = (remote: string, pattern: string): string[] => [
  '-c',
  `remote.${remote}.fetch=+refs/heads/${pattern}:refs/remotes/${remote}/${pattern}`,
];

/** Pushes exactly the refs named, whatever the user's settings would add. Returns whether the remote changed. */
export async function push(
  network: Network,
  origin: Origin,
  refspecs: readonly string[],
  flags: readonly string[] = [],
): Promise<boolean> {
  const only = ['--no-follow-tags', '--recurse-submodules=no'];
  const args = [
    ...mirroring(origin.remote, '*'),
    '-c',
    `remote.${origin.remote}.mirror=false`,
    'push',
    '--progress',
    '--porcelain',
    ...only,
    ...flags,
    '--',
    origin.remote,
    ...refspecs,
  ];
  try {
    return /^[ +*-]\t/m.test(await network.git({ ...origin, args }));
  } catch (error) {
    if (!/failed to push some refs/.test(errorInfo(error).message)) throw error;
    throw failure('push-rejected', 'the remote or a hook refused the push', 'Run `git push` there to see why.');
  }
}
