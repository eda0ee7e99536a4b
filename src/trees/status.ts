import { commitOf, shortRef } from '../across/git/start-point.js';
import { findGitDirs } from '../git/git-dir.js';
import { gitAnswer } from '../git/run.js';
import { readStatus } from '../git/status.js';
import { type ErrorInfo, errorInfo } from '../support/errors.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import type { TreeMember, TreeRecord } from '../workspace/tree-record.js';
import { describeTree, identify, memberFolder, repoMembers, requireTree, type Tree, type TreeOptions } from './find.js';
import { changedFiles, countUnpushed, findUnsavedIn } from './unsaved.js';

export interface MemberStatus {
  name: string;
  path: string;
  outcome: 'clean' | 'dirty' | 'missing' | 'failed';
  /** Null on a detached HEAD. */
  branch?: string | null;
  /** What the branch started from, and the commits on each side since. */
  from?: string;
  ahead?: number;
  behind?: number;
  changes?: number;
  unpushed?: number;
  /** What `tree down` would refuse over, in words. */
  unsaved?: string[];
  error?: ErrorInfo;
}

export interface TreeStatus extends Omit<Tree, 'repos'> {
  repos: MemberStatus[];
  /** The tree's root: a worktree of the workspace repo. */
  workspace: MemberStatus;
}

async function readMember(tree: TreeRecord, member: TreeMember): Promise<MemberStatus> {
  const folder = memberFolder(tree, member);
  const dirs = findGitDirs(folder);
  const unsaved = await findUnsavedIn(tree, member);
  if (!dirs) return { ...identify(member), outcome: 'missing', unsaved };
  const start = member.path ? member.from : ((await commitOf(tree.workspace, 'HEAD')) ?? member.base);
  const [{ branch }, changed, unpushed, counts = ''] = await Promise.all([
    readStatus(folder, dirs),
    changedFiles(tree, member),
    countUnpushed(tree, member),
    gitAnswer(folder, ['rev-list', '--count', '--left-right', `HEAD...${start}`, '--']),
  ]);
  const [ahead = 0, behind = 0] = counts.split('\t').map(Number);
  const outcome = changed.length > 0 ? 'dirty' : 'clean';
  const from = member.path ? shortRef(member.from) : 'the workspace';
  return { ...identify(member), outcome, branch, from, ahead, behind, changes: changed.length, unpushed, unsaved };
}

/** The state of each worktree, without reaching any remote. */
export async function treeStatus(options: TreeOptions = {}): Promise<TreeStatus> {
  const tree = requireTree(options);
  const members = [...tree.members.filter((member) => member.path === ''), ...repoMembers(tree)];
  const [workspace, ...repos] = await mapParallel(members, LOCAL_JOBS, (member) =>
    readMember(tree, member).catch(
      (error): MemberStatus => ({ ...identify(member), outcome: 'failed', error: errorInfo(error) }),
    ),
  );
  return { ...describeTree(tree), repos, workspace: workspace as MemberStatus };
}
