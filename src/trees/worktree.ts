// Adds and removes single worktrees. Git always runs to its end: a half-written registration would break the user's clone.

import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { strayCommit } from '../across/git/history.js';
import { commitOf } from '../across/git/start-point.js';
import { removeBlock } from '../files/blocks.js';
import { listIfExists, readTextIfExists, removeEmptyFolders, removeTree, writeFileAtomic } from '../files/disk.js';
import { worktreeMark } from '../git/exclude.js';
import { findGitDirs } from '../git/git-dir.js';
import { diskFault, type GitResult, git, gitComplaint, tryGit } from '../git/run.js';
import { failure, type MetarepoError } from '../support/errors.js';
import type { TreeMember, TreeRecord } from '../workspace/tree-record.js';
import { labelOf, memberFolder, sourceFolder } from './find.js';

const WAIT_FOR_GIT_MS = 10_000;

/** The folder in the clone's .git that describes the member's worktree, found from the clone's side. */
export function registrationOf(tree: TreeRecord, member: TreeMember): string | undefined {
  const common = findGitDirs(sourceFolder(tree, member))?.common;
  if (!common) return undefined;
  const dotGit = path.join(memberFolder(tree, member), '.git');
  return listIfExists(path.join(common, 'worktrees'))
    .map(({ name }) => path.join(common, 'worktrees', name))
    .find(
      (folder) => path.relative(path.resolve(folder, readTextIfExists(path.join(folder, 'gitdir'))?.trim() ?? ''), dotGit) === '',
    );
}

/** Git holds this lock while it fills a new worktree. */
export function isBeingFilled(registration: string | undefined): boolean {
  return !!registration && readTextIfExists(path.join(registration, 'locked'))?.trim() === 'initializing';
}

/** Waits for the git that a killed run left working. */
export async function waitUntilFilled(tree: TreeRecord, members: readonly TreeMember[]): Promise<void> {
  const deadline = Date.now() + WAIT_FOR_GIT_MS;
  do await sleep(200);
  while (Date.now() < deadline && members.some((member) => isBeingFilled(registrationOf(tree, member))));
}

const HINTS: [cause: RegExp, hint: string][] = [
  [
    /already (checked out|used by)/,
    'Switch that checkout to another branch (`git worktree prune` forgets a deleted one), or use another name.',
  ],
  [/cannot (lock|create)/, 'Rename the branch that is in the way, or choose another with --branch.'],
];

function worktreeFailure(member: TreeMember, result: GitResult): MetarepoError {
  const fault = diskFault(result);
  const cause = fault?.message ?? gitComplaint(result);
  const hint = fault?.hint ?? HINTS.find(([pattern]) => pattern.test(cause))?.[1] ?? 'Put that right and run the command again.';
  return failure('worktree-failed', `${labelOf(member)}: ${cause}`, hint);
}

/** With `start`, the branch is made there. Otherwise it exists. */
export async function addWorktree(tree: TreeRecord, member: TreeMember, start?: string): Promise<void> {
  const [source, folder] = [sourceFolder(tree, member), memberFolder(tree, member)];
  const what = start ? ['--no-track', '-b', tree.branch, '--', folder, start] : ['--', folder, tree.branch];
  const result = await tryGit(source, ['worktree', 'add', '--quiet', ...what], { uninterruptible: true });
  if (!result.ok) throw worktreeFailure(member, result);
}

/** Each worktree has blocks of its own in the clone's shared info/exclude. This drops those whose worktree is gone. */
function dropStaleExcludes(source: string): void {
  const common = findGitDirs(source)?.common;
  if (!common) return;
  const file = path.join(common, 'info/exclude');
  const live = listIfExists(path.join(common, 'worktrees')).map(({ name }) => worktreeMark(name));
  const text = readTextIfExists(file) ?? '';
  const stale = [...text.matchAll(/^# metarepo:begin ([\w-]+-([0-9a-f]{8})) /gm)].filter(
    ([, , mark = '']) => !live.includes(mark),
  );
  const cleaned = stale.reduce((rest, [, id = '']) => removeBlock(rest, file, id), text);
  if (cleaned !== text) writeFileAtomic(file, cleaned);
}

/** Drops a registration, and no other: `git worktree prune` would also drop the user's own. */
export function unregister(registration: string): void {
  removeTree(registration);
  removeEmptyFolders(path.dirname(registration), path.join(registration, '../..'));
}

/** The caller has checked that nothing in it would be lost, or was told to lose it. */
export async function removeWorktree(tree: TreeRecord, member: TreeMember): Promise<void> {
  const folder = memberFolder(tree, member);
  const registration = registrationOf(tree, member);
  if (registration && findGitDirs(folder) && !isBeingFilled(registration)) {
    const result = await tryGit(sourceFolder(tree, member), ['worktree', 'remove', '--force', '--', folder], {
      uninterruptible: true,
    });
    if (!result.ok) throw worktreeFailure(member, result);
  } else if (fs.existsSync(folder)) removeTree(folder);
  if (registration) unregister(registration);
  dropStaleExcludes(sourceFolder(tree, member));
  if (member.path) removeEmptyFolders(path.dirname(folder), tree.path);
}

/** Deletes the tree's branch unless it alone holds a commit, or is checked out. Returns whether it is gone. */
export async function dropBranch(tree: TreeRecord, member: TreeMember): Promise<boolean> {
  const source = sourceFolder(tree, member);
  if (!findGitDirs(source)) return true;
  const ref = `refs/heads/${tree.branch}`;
  // The branches that rescue a detached HEAD are named after it.
  const others = [`--exclude=${tree.branch}`, `--exclude=${tree.branch}-???????`, '--branches'];
  if (await strayCommit(source, ref, ...others)) return false;
  const deleted = await tryGit(source, ['branch', '--quiet', '-D', '--', tree.branch], { uninterruptible: true });
  return deleted.ok || !(await commitOf(source, ref));
}

export async function trackRemote(tree: TreeRecord, member: TreeMember, remote: string): Promise<void> {
  const source = sourceFolder(tree, member);
  await git(source, ['config', `branch.${tree.branch}.remote`, remote]);
  await git(source, ['config', `branch.${tree.branch}.merge`, `refs/heads/${tree.branch}`]);
}
