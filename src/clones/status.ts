import { Draft } from '../files/draft.js';
import { findGitDirs } from '../git/git-dir.js';
import { type CheckoutStatus, readStatus } from '../git/status.js';
import { type ErrorInfo, errorInfo } from '../support/errors.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import { findOrphans } from '../workspace/excludes.js';
import type { Repo } from '../workspace/registry.js';
import type { WorkspaceOptions } from '../workspace/root.js';
import { type SelectionFlags, selectRepos } from '../workspace/selection.js';
import { cloneFolder, isCloned, openWorkspace, type Workspace } from '../workspace/workspace.js';
import type { StatusNotes } from './extensions.js';

export interface RepoStatus extends Partial<CheckoutStatus> {
  name: string;
  path: string;
  group: string;
  cloned: boolean;
  outcome: 'clean' | 'dirty' | 'not-cloned' | 'failed';
  error?: ErrorInfo;
}

export interface StatusResult {
  repos: RepoStatus[];
  orphans: string[];
  focus?: string[];
  notes: string[];
}

const NOTE_WRITERS = import.meta.glob<{ default: StatusNotes }>('../*/status-notes.ts', { eager: true });

export async function readRepoStatus(workspace: Workspace, repo: Repo): Promise<RepoStatus> {
  const folder = cloneFolder(workspace, repo);
  const dirs = findGitDirs(folder);
  const identity = { name: repo.name, path: repo.path, group: repo.group, cloned: !!dirs };
  if (!dirs) return { ...identity, outcome: 'not-cloned' };
  try {
    const checkout = await readStatus(folder, dirs);
    return { ...identity, outcome: checkout.changes > 0 ? 'dirty' : 'clean', ...checkout };
  } catch (error) {
    return { ...identity, outcome: 'failed', error: errorInfo(error) };
  }
}

/** The state of each clone, without reaching any remote. */
export async function status(options: WorkspaceOptions & SelectionFlags = {}): Promise<StatusResult> {
  const workspace = openWorkspace(options);
  const { repos: selected, focus } = selectRepos(workspace, options);
  const repos = await mapParallel(selected, LOCAL_JOBS, (repo) => readRepoStatus(workspace, repo));
  const commits = new Map(repos.filter((repo) => repo.cloned).map((repo) => [repo.path, repo.commit ?? null]));
  const dirty = new Set(repos.filter((repo) => repo.outcome === 'dirty').map((repo) => repo.path));
  const notes = Object.values(NOTE_WRITERS).map((module) =>
    module.default(workspace, commits, dirty).catch((error) => [errorInfo(error).message]),
  );
  const orphans = findOrphans(new Draft(workspace.root), workspace);
  const formerClones = orphans.length > 0 ? await (await import('./relocate.js')).findFormerClones(workspace, orphans) : [];
  const moves = [...formerClones].map(
    ([repo, former]) => `${former} is the clone of ${repo.path}. \`yarn update\` moves it there.`,
  );
  return { repos, orphans, focus, notes: [...moves, ...(await Promise.all(notes)).flat()] };
}

export interface ListResult {
  repos: (Repo & { cloned: boolean; outcome: 'cloned' | 'not-cloned' })[];
  focus?: string[];
}

/** The registry's entries. */
export function list(options: WorkspaceOptions & SelectionFlags = {}): ListResult {
  const workspace = openWorkspace(options);
  const { repos, focus } = selectRepos(workspace, options);
  const described = repos.map((repo) => {
    const cloned = isCloned(workspace, repo);
    return { ...repo, cloned, outcome: cloned ? ('cloned' as const) : ('not-cloned' as const) };
  });
  return { repos: described, focus };
}
