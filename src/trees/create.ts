import path from 'node:path';
import { uncommittedFiles } from '../across/git/move.js';
import { commitOf } from '../across/git/start-point.js';
import { readTextIfExists } from '../files/disk.js';
import { collisionKey } from '../files/paths.js';
import type { Problem } from '../files/plan.js';
import { findGitDirs, readRefs } from '../git/git-dir.js';
import { failure, usageError } from '../support/errors.js';
import { someOf } from '../support/words.js';
import { exclusively } from '../workspace/exclusive.js';
import type { Repo } from '../workspace/registry.js';
import type { WorkspaceOptions } from '../workspace/root.js';
import { hasSelectors, type SelectionFlags, selectRepos, withNames } from '../workspace/selection.js';
import { readTreeRecords, type TreeRecord } from '../workspace/tree-record.js';
import { isCloned, openWorkspace, type Workspace } from '../workspace/workspace.js';
import { type AddedRepo, assemble, type PlannedMember, planRepos, type StartFlags, withOuterRepos } from './assemble.js';
import { homeRoot } from './find.js';
import { assertTreeName, branchFor, folderFor } from './place.js';

export interface CreateTreeOptions extends WorkspaceOptions, SelectionFlags, StartFlags {
  name: string;
  /** Repos, groups or tags, beside those of the flags. */
  names?: string[];
  /** Default: `tree/<name>`. */
  branch?: string;
}

export interface TreeResult {
  name: string;
  /** The tree's root, absolute. */
  path: string;
  branch: string;
  repos: AddedRepo[];
  /** Uncommitted files of the workspace repo that were copied in. */
  carried: string[];
  focus?: string[];
  problems: Problem[];
}

export async function claimName(home: Workspace, name: string): Promise<void> {
  const tree = readTreeRecords(home.root).find((known) => collisionKey(known.name) === collisionKey(name));
  if (!tree || (await (await import('./dismantle.js')).clearAway(tree))) return;
  throw usageError(
    'exists',
    `There is already a tree ${tree.name}, in ${tree.path}.`,
    `Use another name, or \`yarn metarepo tree add ${tree.name} <repo>\` to add to it, or \`tree refresh\` to bring it up to date.`,
  );
}

/** The tree's root starts from the commit that the workspace is on. */
export async function planRoot(home: Workspace, branch: string): Promise<PlannedMember> {
  const dirs = findGitDirs(home.root);
  const refs = dirs && (await readRefs(home.root, dirs));
  const onBranch = dirs && /^ref: (.+)/.exec(readTextIfExists(path.join(dirs.own, 'HEAD')) ?? '')?.[1];
  const base = dirs && (refs?.get(onBranch ?? '') ?? (await commitOf(home.root, 'HEAD')));
  if (!refs || !base)
    throw failure('no-commits', 'The workspace has no commit yet, and a tree is a checkout of it.', 'Commit its files first.');
  const pending = refs.has(`refs/heads/${branch}`) ? 'old-branch' : 'new-branch';
  return { member: { path: '', from: 'HEAD', base, pending }, start: base };
}

/** Lays out a new tree. The caller holds the lock and has claimed the name. */
export async function buildTree(
  home: Workspace,
  { name, branch }: Pick<TreeRecord, 'name' | 'branch'>,
  [root, ...repos]: [PlannedMember, ...PlannedMember[]],
  flags: StartFlags,
): Promise<TreeResult> {
  const tree: TreeRecord = { name, branch, path: folderFor(home, name), workspace: home.root, members: [], carried: {} };
  // On another commit, the workspace's edits would not be edits of the same files.
  const isSameCommit = root.member.pending === 'new-branch' && root.start === root.member.base;
  const uncommitted = isSameCommit ? uncommittedFiles(home.root) : Promise.resolve([]);
  uncommitted.catch(() => {});
  const built = await assemble(home, tree, [root, ...repos], flags, uncommitted);
  const carried = (await uncommitted).filter((file) => Object.hasOwn(tree.carried, file));
  return { name, path: tree.path, branch, ...built, carried };
}

function chooseRepos(home: Workspace, options: CreateTreeOptions): { repos: Repo[]; focus?: string[] } {
  const flags = withNames(home, options, options.names);
  const { repos, by, focus } = selectRepos(home, flags);
  // Only what was asked for is cloned: a partial checkout stays partial.
  const chosen = by === 'default' ? repos.filter((repo) => isCloned(home, repo)) : repos;
  if (chosen.length > 0) return { repos: withOuterRepos(home, chosen), focus };
  const hint =
    hasSelectors(flags) || focus ? 'Select some.' : 'Run `yarn setup`, or add one with `yarn metarepo add repo <url>`.';
  throw usageError('empty-selection', 'There are no repos to make a tree of.', hint);
}

function nameWasUsed(name: string, branch: string, planned: readonly PlannedMember[]): Problem {
  const paths = planned.map(({ member }) => member.path);
  return {
    level: 'warning',
    path: paths[0] ?? '.',
    code: 'name-was-used',
    message: `The remote already has a branch ${branch} in ${someOf(paths)}, and this tree starts afresh.`,
    hint: `To go on with that work, run \`yarn metarepo tree down ${name}\` and \`tree open ${name}\`.`,
  };
}

/** Makes a worktree of the workspace repo and of each selected repo, all on one branch. It makes all of them or none. */
export async function createTree(options: CreateTreeOptions): Promise<TreeResult> {
  const { name } = options;
  assertTreeName(name);
  const root = homeRoot(options);
  return exclusively(root, options, async () => {
    const home = openWorkspace({ root });
    const branch = branchFor(home, name, options.branch);
    const { repos, focus } = chooseRepos(home, options);
    await claimName(home, name);
    const [top, planned] = await Promise.all([planRoot(home, branch), planRepos(home, repos, branch, options)]);
    // Someone who names a branch means the one that exists. A tree's own name may just have been used before.
    const follows = options.branch !== undefined && options.from === undefined;
    const members = planned.map((plan) =>
      follows && plan.namesake ? { ...plan, start: plan.namesake.commit, track: plan.namesake.remote } : plan,
    );
    const strangers = follows ? [] : planned.filter(({ member, namesake }) => namesake && member.pending === 'new-branch');
    const warnings = strangers.length > 0 ? [nameWasUsed(name, branch, strangers)] : [];
    const built = await buildTree(home, { name, branch }, [top, ...members], options);
    return { ...built, problems: [...warnings, ...built.problems], focus };
  });
}
