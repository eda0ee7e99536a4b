import pLimit from 'p-limit';
import { Draft } from '../files/draft.js';
import { errorInfo } from '../support/errors.js';
import { LOCAL_JOBS } from '../support/parallel.js';
import type { RefreshResult } from '../sync/change-workspace.js';
import { findOrphans } from '../workspace/excludes.js';
import { applyToWorkspace, exclusively } from '../workspace/exclusive.js';
import { LocalState } from '../workspace/local-state.js';
import { requireRoot, type WorkspaceOptions } from '../workspace/root.js';
import { type SelectionFlags, selectRepos } from '../workspace/selection.js';
import { isCloned, openWorkspace } from '../workspace/workspace.js';
import type { AfterUpdate, Updated } from './extensions.js';
import type { RepoResult } from './outcome.js';
import { type PullContext, pullRepo } from './pull.js';
import { type NetworkFlags, visitClones } from './visit.js';
import { wantedHere } from './wanted.js';

export interface UpdateOptions extends WorkspaceOptions, SelectionFlags, NetworkFlags {
  /** A hook ignores the focus, changes no tracked file, and does not wait long for another run. */
  fromHook?: boolean;
}

export interface UpdateResult extends RefreshResult {
  repos: RepoResult[];
  /** Clones that the registry does not list. They are never deleted unasked. */
  orphans: string[];
  focus?: string[];
  notes: string[];
}

const FOLLOWERS = import.meta.glob<{ default: AfterUpdate }>('../*/after-update.ts', { eager: true });
const HOOK_WAIT_SECONDS = 30;
const fetchState = new LocalState<{ fetched: Record<string, string> }>('fetched', { fetched: {} });

async function runFollowers(updated: Updated): Promise<string[]> {
  const notes: string[] = [];
  for (const { default: follow } of Object.values(FOLLOWERS))
    notes.push(...(await follow(updated).catch((error) => [errorInfo(error).message])));
  return notes;
}

/** For when the repo begins to track a file where its bridge has one. The sync that ends the update rebuilds it. */
async function clearBridge(root: string, clone: string): Promise<boolean> {
  const draft = new Draft(root);
  const hadOne = await (await import('../bridges/bridges.js')).removeBridge(draft, clone);
  applyToWorkspace(root, draft.plan().changes);
  return hadOne;
}

/** Clones what is missing, and fast-forwards each clean repo that is on its default branch. */
export function update(options: UpdateOptions = {}): Promise<UpdateResult> {
  const { progress, fromHook } = options;
  const root = requireRoot(options);
  return exclusively(root, { progress, waitSeconds: fromHook ? HOOK_WAIT_SECONDS : undefined }, async () => {
    const workspace = openWorkspace({ root });
    const selection = selectRepos(workspace, options, { ignoreFocus: fromHook });
    const isWanted = wantedHere(workspace);
    const { fetched } = fetchState.read(root);
    const context: PullContext = {
      fetched,
      locally: pLimit(LOCAL_JOBS),
      clearOwnFiles: ({ repo }) => clearBridge(root, repo.path),
    };
    const visiting = visitClones(workspace, selection.repos, {
      ...options,
      label: 'Updating',
      isWanted: (repo) => selection.by === 'flags' || isWanted(repo) || isCloned(workspace, repo),
      existing: (clone, dirs) => pullRepo(clone, dirs, context),
    });
    // Loading the rest overlaps with waiting for the remotes.
    const [repos, { refreshWorkspace }] = await Promise.all([visiting, import('../sync/change-workspace.js')]);
    fetchState.write(root, { fetched });
    const refreshed = await refreshWorkspace({ root }, { fromHook });
    const notes = await runFollowers({ workspace, repos, progress });
    return { repos, orphans: findOrphans(new Draft(root), workspace), focus: selection.focus, notes, ...refreshed };
  });
}
