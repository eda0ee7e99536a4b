import { type Origin, push } from '../across/git/move.js';
import { readMemberSource } from '../across/git/start-point.js';
import { type NetworkFlags, withWorkspaceNetwork } from '../clones/visit.js';
import type { Problem } from '../files/plan.js';
import { findGitDirs } from '../git/git-dir.js';
import type { Network } from '../git/network.js';
import { git, gitAnswer } from '../git/run.js';
import { type ErrorInfo, errorInfo, failure } from '../support/errors.js';
import { mapParallel } from '../support/parallel.js';
import { SILENT } from '../support/progress.js';
import { plural, someOf } from '../support/words.js';
import type { WorkspaceOptions } from '../workspace/root.js';
import type { TreeMember, TreeRecord } from '../workspace/tree-record.js';
import { openWorkspace, type Workspace } from '../workspace/workspace.js';
import { requireReady } from './edit.js';
import { homeRoot, identify, labelOf, memberFolder, repoMembers, type TreeOptions, withTree } from './find.js';
import { assertTreeName, branchFor } from './place.js';
import { commitRecord, listSaved, requireOrigin, requireSaved, savedRef } from './saved-record.js';
import { changedFiles } from './unsaved.js';

export interface SavedRepo {
  name: string;
  path: string;
  outcome: 'pushed' | 'unchanged' | 'failed';
  error?: ErrorInfo;
}

export interface SaveResult {
  name: string;
  branch: string;
  repos: SavedRepo[];
  /** Whether `tree open` can find it. The record goes last, and only when every repo was pushed. */
  recorded: boolean;
  problems: Problem[];
}

/**
 * After a rebase the branch must be replaced, but only where the remote holds nothing that this machine never had.
 * A branch outside the trees' namespace may be shared, and is never forced.
 */
const leaseFlags = (branch: string): string[] => [`--force-with-lease=refs/heads/${branch}`, '--force-if-includes'];

function pushBranch(network: Network, home: Workspace, tree: TreeRecord, origin: Origin, more: string[] = []): Promise<boolean> {
  const { name, branch } = tree;
  const ref = `refs/heads/${branch}`;
  return push(
    network,
    origin,
    [`${ref}:${ref}`, ...more],
    ['--set-upstream', ...(branch !== name && branch === branchFor(home, name) ? leaseFlags(branch) : [])],
  ).catch((error) => {
    const { code, message, hint } = errorInfo(error);
    const again = `If someone else has saved this tree, run \`yarn metarepo tree refresh ${name} --rebase\` and save again.`;
    throw failure(code, message, code === 'push-rejected' ? `${again} ${hint}` : hint);
  });
}

/** Warns of what a push of the branch does not take along. */
async function leftBehind(tree: TreeRecord, member: TreeMember): Promise<Problem[]> {
  const folder = memberFolder(tree, member);
  if (!findGitDirs(folder)) return [];
  const [changed, head] = await Promise.all([changedFiles(tree, member), gitAnswer(folder, ['symbolic-ref', '--quiet', 'HEAD'])]);
  const warn = (code: string, message: string, hint: string): Problem[] => [
    { level: 'warning', path: identify(member).path, code, message: `${labelOf(member)} ${message}`, hint },
  ];
  if (head !== `refs/heads/${tree.branch}`)
    return warn('other-branch', `is not on ${tree.branch}, and only that branch was saved.`, 'Push the other yourself.');
  const files = `${plural(changed.length, 'uncommitted file')} (${someOf(changed, 3)})`;
  return changed.length > 0 ? warn('uncommitted', `has ${files}, which stayed here.`, 'Commit, and save again.') : [];
}

async function saveRepo(network: Network, home: Workspace, tree: TreeRecord, member: TreeMember): Promise<SavedRepo> {
  try {
    const { folder, remote, url } = await readMemberSource(home, member);
    // Hooks must see the tree's files, not the user's.
    const cwd = findGitDirs(memberFolder(tree, member)) ? memberFolder(tree, member) : folder;
    return {
      ...identify(member),
      outcome: (await pushBranch(network, home, tree, { cwd, remote, url })) ? 'pushed' : 'unchanged',
    };
  } catch (error) {
    return { ...identify(member), outcome: 'failed', error: errorInfo(error) };
  }
}

/** Pushes the tree's branch in each of its repos, and then records the tree at the workspace's remote. */
export function saveTree(options: TreeOptions & NetworkFlags): Promise<SaveResult> {
  const { progress = SILENT } = options;
  return withTree(options, async (tree) => {
    await requireReady(tree);
    const home = openWorkspace({ root: tree.workspace });
    const origin = await requireOrigin(home.root);
    const record = await commitRecord(tree);
    const problems = (await Promise.all(tree.members.map((member) => leftBehind(tree, member)))).flat();
    return withWorkspaceNetwork(home, options, async (network) => {
      progress.begin('Pushing', repoMembers(tree).length);
      const repos = await mapParallel(repoMembers(tree), network.jobs, (member) =>
        saveRepo(network, home, tree, member).finally(() => progress.advance(member.path)),
      );
      const result = { name: tree.name, branch: tree.branch, repos, recorded: false, problems };
      if (repos.some(({ error }) => error)) return result;
      try {
        await pushBranch(network, home, tree, { ...origin, cwd: tree.path }, [`${record}:${savedRef(tree.name)}`]);
      } catch (error) {
        return { ...result, repos: [...repos, { ...identify({ path: '' }), outcome: 'failed', error: errorInfo(error) }] };
      }
      await git(home.root, ['update-ref', savedRef(tree.name), record]);
      return { ...result, recorded: true };
    });
  });
}

/** The names of the trees that the workspace's remote knows. */
export async function listSavedTrees(options: WorkspaceOptions & NetworkFlags = {}): Promise<string[]> {
  const home = openWorkspace({ root: homeRoot(options) });
  const origin = await requireOrigin(home.root);
  return [...(await withWorkspaceNetwork(home, options, (network) => listSaved(network, origin))).keys()];
}

/** Deletes a tree's record from the workspace's remote. Its branches stay. */
export async function forgetTree(options: WorkspaceOptions & NetworkFlags & { name: string }): Promise<{ name: string }> {
  const { name } = options;
  assertTreeName(name);
  const home = openWorkspace({ root: homeRoot(options) });
  const origin = await requireOrigin(home.root);
  await withWorkspaceNetwork(home, options, async (network) => {
    requireSaved(await listSaved(network, origin), name);
    await push(network, origin, [`:${savedRef(name)}`]);
  });
  await git(home.root, ['update-ref', '-d', savedRef(name)]);
  return { name };
}
