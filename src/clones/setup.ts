import path from 'node:path';
import { readTextIfExists } from '../files/disk.js';
import { Draft } from '../files/draft.js';
import { type GitDirs, knownDefaultBranch, readRefs } from '../git/git-dir.js';
import { type HooksResult, installHooks } from '../hooks/install.js';
import { findOrphans } from '../workspace/excludes.js';
import { exclusively } from '../workspace/exclusive.js';
import { requireRoot, type WorkspaceOptions } from '../workspace/root.js';
import { type SelectionFlags, selectRepos } from '../workspace/selection.js';
import { openWorkspace } from '../workspace/workspace.js';
import { type CloneOutcome, skipped } from './outcome.js';
import type { Clone } from './target.js';
import type { UpdateResult } from './update.js';
import { type NetworkFlags, visitClones } from './visit.js';
import { rememberCheckout, wantedHere } from './wanted.js';

export interface SetupOptions extends WorkspaceOptions, SelectionFlags, NetworkFlags {}

export interface SetupResult extends Omit<UpdateResult, 'focus' | 'notes'> {
  hooks: HooksResult;
  /** Repos that a partial checkout leaves out. */
  leftOut: string[];
}

/** Setup never changes the files of a clone that exists. It only says when one is not on the expected branch. */
async function inspect({ repo, folder, remote }: Clone, dirs: GitDirs): Promise<CloneOutcome> {
  const branch = /^ref: refs\/heads\/(.+)/.exec(readTextIfExists(path.join(dirs.own, 'HEAD')) ?? '')?.[1];
  const expected = repo.branch || knownDefaultBranch(await readRefs(folder, dirs), remote);
  // With the reftable backend, HEAD is a placeholder.
  const differs = branch && expected && branch !== expected && branch !== '.invalid';
  return differs ? skipped('other-branch', `on branch ${branch}, not ${expected}`) : { outcome: 'unchanged' };
}

/** Installs the hooks, clones what is missing, and syncs. A selection makes a partial checkout, which is remembered. */
export function setup(options: SetupOptions = {}): Promise<SetupResult> {
  const root = requireRoot(options);
  return exclusively(root, options, async () => {
    const workspace = openWorkspace({ root });
    const selection = selectRepos(workspace, options, { ignoreFocus: true });
    rememberCheckout(root, options);
    const isInCheckout = wantedHere(workspace);
    const isWanted = selection.by === 'flags' ? undefined : isInCheckout;
    const [repos, hooks, { refreshWorkspace }] = await Promise.all([
      visitClones(workspace, selection.repos, { ...options, label: 'Cloning', isWanted, existing: inspect }),
      installHooks(root),
      import('../sync/change-workspace.js'),
    ]);
    const refreshed = await refreshWorkspace({ root });
    const visited = new Set(repos.map((repo) => repo.path));
    const leftOut = workspace.repos.filter((repo) => !isInCheckout(repo) && !visited.has(repo.path)).map((repo) => repo.path);
    return { repos, orphans: findOrphans(new Draft(root), workspace), hooks, leftOut, ...refreshed };
  });
}
