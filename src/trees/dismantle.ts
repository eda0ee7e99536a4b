import fs from 'node:fs';
import path from 'node:path';
import { strayCommit } from '../across/git/history.js';
import { isInside, removeEmptyFolders } from '../files/disk.js';
import { isCheckout } from '../git/git-dir.js';
import { tryGit } from '../git/run.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import { exclusively } from '../workspace/exclusive.js';
import { LAYOUT } from '../workspace/layout.js';
import { deleteTreeRecord, type TreeMember, type TreeRecord, writeTreeRecord } from '../workspace/tree-record.js';
import { identify, inLayers, sourceFolder } from './find.js';
import { assertRemovable } from './unsaved.js';
import { dropBranch, registrationOf, removeWorktree, waitUntilFilled } from './worktree.js';

export interface RemovedRepo {
  name: string;
  path: string;
  outcome: 'removed';
  /** Branches that stay in the clone, because they alone hold some commits. */
  keptBranches: string[];
}

/** Commits on a detached HEAD would go with the worktree, so they get a branch. */
async function rescueDetached(tree: TreeRecord, member: TreeMember): Promise<string[]> {
  const registration = registrationOf(tree, member);
  if (!registration) return [];
  const [source, head] = [sourceFolder(tree, member), `worktrees/${path.basename(registration)}/HEAD`];
  const commit = await strayCommit(source, head, '--branches', member.base);
  if (!commit) return [];
  const branch = `${tree.branch}-${commit.slice(0, 7)}`;
  return (await tryGit(source, ['branch', '--', branch, commit])).ok ? [branch] : [];
}

/** Removes members without any check, innermost first. With the root goes the tree. */
export async function dismantle(tree: TreeRecord, members: readonly TreeMember[]): Promise<RemovedRepo[]> {
  // Windows cannot delete the folder that a process stands in.
  if (members.some((member) => isInside(path.join(tree.path, member.path), process.cwd()))) process.chdir(tree.workspace);
  const kept = new Map<TreeMember, string[]>();
  for (const layer of inLayers(members).toReversed()) {
    await mapParallel(layer, LOCAL_JOBS, async (member) => {
      const rescued = await rescueDetached(tree, member);
      await removeWorktree(tree, member);
      const stays = member.pending === 'old-branch' || !(await dropBranch(tree, member));
      kept.set(member, stays ? [tree.branch, ...rescued] : rescued);
    });
    tree.members = tree.members.filter((member) => !layer.includes(member));
    if (tree.members.length > 0) writeTreeRecord(tree);
  }
  if (tree.members.length === 0) {
    deleteTreeRecord(tree);
    removeEmptyFolders(path.dirname(tree.path), path.dirname(path.dirname(tree.path)));
  }
  return members.map((member) => ({ ...identify(member), outcome: 'removed', keptBranches: kept.get(member) ?? [] }));
}

/** Lets what a killed run began come to rest, so that it can be inspected. Returns the members that it left unfinished. */
export async function settle(tree: TreeRecord): Promise<TreeMember[]> {
  const pending = tree.members.filter((member) => member.pending);
  if (pending.length > 0) await waitUntilFilled(tree, pending);
  if (isCheckout(tree.path) && fs.existsSync(path.join(tree.path, LAYOUT.local, 'staging')))
    await exclusively(tree.path, {}, async () => {});
  return pending;
}

/** Undoes what a killed run left unfinished, unless someone has since worked in it. */
export async function undoUnfinished(tree: TreeRecord): Promise<void> {
  const pending = await settle(tree);
  if (pending.length === 0) return;
  await assertRemovable(tree, pending);
  await dismantle(tree, pending);
}

/** Frees a tree's name, if all that holds it is a killed run or a record whose folder was deleted. Returns whether it did. */
export async function clearAway(tree: TreeRecord): Promise<boolean> {
  await undoUnfinished(tree);
  if (tree.members.length === 0) return true;
  if (fs.existsSync(tree.path)) return false;
  await assertRemovable(tree, tree.members, true);
  await dismantle(tree, tree.members);
  return true;
}
