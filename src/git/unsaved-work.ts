import path from 'node:path';
import { listIfExists, lstatIfExists } from '../files/disk.js';
import { plural, someOf } from '../support/words.js';
import { findGitDirs, type GitDirs, isCheckout } from './git-dir.js';
import { listGitlinks } from './gitlinks.js';
import { git, gitList } from './run.js';
import { readStatus } from './status.js';

async function unpushedCommits(folder: string, hasCommit: boolean): Promise<number> {
  // Tags count as pushed only through a remote branch, and a pinned HEAD sits on a fetched tag or commit.
  const tips = ['--branches', '--tags', '--glob=refs/notes/*', ...(hasCommit ? ['HEAD'] : [])];
  return Number(await git(folder, ['rev-list', '--count', ...tips, '--not', '--remotes', '--glob=refs/metarepo/*', '--']));
}

/** Submodules, and repos that someone cloned into an ignored folder. */
export async function innerCheckouts(folder: string): Promise<string[]> {
  const submodules = await listGitlinks(folder);
  const nested = (await gitList(folder, ['ls-files', '-z', '--others'])).filter((entry) => entry.endsWith('/'));
  return [...submodules, ...nested.map((entry) => entry.slice(0, -1))].filter((inner) => isCheckout(path.join(folder, inner)));
}

/** Edited files that `git status` was told to pass over, with --skip-worktree or --assume-unchanged. */
export async function overlookedEdits(folder: string): Promise<string[]> {
  const marked = (await gitList(folder, ['ls-files', '-z', '-v', '--stage'])).flatMap((entry) => {
    const [, id, file] = /^[Sa-z] 100\d+ (\w+) \d\t([^"].*)$/.exec(entry) ?? [];
    return file && lstatIfExists(path.join(folder, file))?.isFile() ? { id, file } : [];
  });
  if (marked.length === 0) return [];
  const input = marked.map(({ file }) => `${file}\n`).join('');
  const ids = (await git(folder, ['hash-object', '--stdin-paths'], { input })).split('\n');
  return marked.flatMap(({ id, file }, index) => (ids[index] === id ? [] : file));
}

function linkedWorktrees(dirs: GitDirs): number {
  return dirs.own === dirs.common ? listIfExists(path.join(dirs.common, 'worktrees')).length : 0;
}

/** What deleting this clone would lose, in words. Empty when the remote has everything. */
export async function findUnsavedWork(folder: string): Promise<string[]> {
  const dirs = findGitDirs(folder);
  if (!dirs) return listIfExists(folder).length > 0 ? ['files that are not in a git repo'] : [];
  const status = await readStatus(folder, dirs);
  const unpushed = await unpushedCommits(folder, status.commit !== null);
  const worktrees = linkedWorktrees(dirs);
  const overlooked = await overlookedEdits(folder);
  const found = [
    status.changes > 0 && plural(status.changes, 'uncommitted change'),
    overlooked.length > 0 && `changes that git was told to overlook (${someOf(overlooked)})`,
    status.stashes > 0 && plural(status.stashes, 'stash', 'stashes'),
    unpushed > 0 && plural(unpushed, 'unpushed commit'),
    status.operation && `a ${status.operation} in progress`,
    worktrees > 0 && plural(worktrees, 'linked worktree'),
  ].filter((work) => typeof work === 'string');
  for (const inner of await innerCheckouts(folder)) {
    found.push(...(await findUnsavedWork(path.join(folder, inner))).map((work) => `${work} in ${inner}`));
  }
  return found;
}
