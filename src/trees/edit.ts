import { ancestorsOf } from '../files/paths.js';
import { isCheckout } from '../git/git-dir.js';
import { failure, usageError } from '../support/errors.js';
import { hasSelectors, lookUpRepos, type SelectionFlags, selectRepos, withNames } from '../workspace/selection.js';
import type { TreeRecord } from '../workspace/tree-record.js';
import { openWorkspace, type Workspace } from '../workspace/workspace.js';
import { assemble, furnish, planRepos, type StartFlags, withOuterRepos } from './assemble.js';
import type { TreeResult } from './create.js';
import { dismantle, type RemovedRepo, settle, undoUnfinished } from './dismantle.js';
import { identify, repoMembers, type TreeOptions, withTree } from './find.js';
import { assertRemovable } from './unsaved.js';

export interface TreeReposOptions extends TreeOptions, SelectionFlags {
  /** Repos, groups or tags, beside those of the flags. */
  names?: string[];
}

export interface RemovalResult {
  name: string;
  path: string;
  branch: string;
  repos: RemovedRepo[];
}

/** For commands that work in a tree: it must be whole. */
export async function requireReady(tree: TreeRecord): Promise<void> {
  if (tree.members.some((member) => member.path === '' && member.pending))
    throw failure(
      'incomplete',
      `The tree ${tree.name} was never finished.`,
      `Run \`yarn metarepo tree new ${tree.name}\` again.`,
    );
  if (!isCheckout(tree.path))
    throw failure(
      'folder-missing',
      `${tree.path} is not a worktree any more.`,
      `Run \`yarn metarepo tree refresh ${tree.name}\`.`,
    );
  await undoUnfinished(tree);
}

function namedPaths(home: Workspace, options: TreeReposOptions, verb: string): string[] {
  const flags = withNames(home, options, options.names);
  if (hasSelectors(flags) || flags.all) return selectRepos(home, flags).repos.map((repo) => repo.path);
  throw usageError(
    'usage',
    `Name the repos to ${verb}.`,
    `For example: metarepo tree ${verb} ${options.name ?? 'fix-login'} api${verb === 'remove' ? '. For the whole tree, use `tree down`.' : ''}`,
  );
}

export function addToTree(options: TreeReposOptions & StartFlags): Promise<TreeResult> {
  return withTree(options, async (tree) => {
    const home = openWorkspace({ root: tree.workspace });
    const paths = namedPaths(home, options, 'add');
    await requireReady(tree);
    const wanted = withOuterRepos(
      home,
      home.repos.filter((repo) => paths.includes(repo.path)),
    );
    const repos = wanted.filter((repo) => !tree.members.some((member) => member.path === repo.path));
    const built = await assemble(home, tree, await planRepos(home, repos, tree.branch, options), options);
    return { name: tree.name, path: tree.path, branch: tree.branch, ...built, carried: [] };
  });
}

export function removeFromTree(options: TreeReposOptions & { force?: boolean }): Promise<RemovalResult> {
  return withTree(options, async (tree) => {
    const home = openWorkspace({ root: tree.workspace });
    // A repo may have left the registry since the tree was made.
    const dropped = (word: string): string[] =>
      lookUpRepos(home, word)
        ? []
        : repoMembers(tree).flatMap((member) => (Object.values(identify(member)).includes(word) ? member.path : []));
    const unlisted = (options.names ?? []).flatMap(dropped);
    const names = options.names?.filter((word) => dropped(word).length === 0);
    const isOnlyUnlisted = unlisted.length > 0 && !names?.length && !hasSelectors(options);
    const paths = [...unlisted, ...(isOnlyUnlisted ? [] : namedPaths(home, { ...options, names }, 'remove'))];
    await requireReady(tree);
    const leaving = repoMembers(tree).filter((member) => paths.includes(member.path));
    if (leaving.length === 0)
      throw usageError(
        'not-in-tree',
        `None of those is in the tree ${tree.name}.`,
        `See \`yarn metarepo tree status ${tree.name}\`.`,
      );
    const inner = tree.members.find(
      (member) => !leaving.includes(member) && leaving.some((outer) => ancestorsOf(member.path).includes(outer.path)),
    );
    if (inner) throw failure('holds-repo', `${inner.path} lies inside a repo that would go.`, 'Remove that one too.');
    await assertRemovable(tree, leaving, options.force);
    const repos = await dismantle(tree, leaving);
    await furnish(tree);
    return { name: tree.name, path: tree.path, branch: tree.branch, repos };
  });
}

/** Removes a tree, after checking every worktree for work that would be lost. */
export function takeDownTree(options: TreeOptions & { force?: boolean }): Promise<RemovalResult> {
  return withTree(options, async (tree) => {
    await settle(tree);
    await assertRemovable(tree, tree.members, options.force);
    const removed = await dismantle(tree, tree.members);
    const repos = removed.filter((repo) => repo.path !== '.' || repo.keptBranches.length > 0);
    return { name: tree.name, path: tree.path, branch: tree.branch, repos };
  });
}
