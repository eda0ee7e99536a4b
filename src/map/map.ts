import type { PlanResult } from '../files/plan.js';
import type { ErrorInfo } from '../support/errors.js';
import { type ChangeOptions, changeWorkspace } from '../sync/change-workspace.js';
import { type SelectionFlags, selectRepos } from '../workspace/selection.js';
import { openWorkspace } from '../workspace/workspace.js';
import type { Call, Endpoint, Skipped } from './facts.js';
import { type Edge, linkRepos } from './link/link.js';
import type { Unresolved } from './link/match.js';
import { factsOf, type Scanned, scanWorkspace } from './scan.js';
import { MAP_FILES } from './store.js';
import { writeMap } from './write.js';

export interface MapOptions extends ChangeOptions, SelectionFlags {
  /** Read every file again. */
  full?: boolean;
  /** Also write docs/map/map.html. */
  html?: boolean;
}

export interface MapResult extends PlanResult {
  repos: {
    name: string;
    path: string;
    outcome: Scanned['outcome'];
    stack?: string;
    role?: string;
    files?: number;
    /** How much of its code this run had to follow. */
    interpreted?: Scanned['interpreted'];
    error?: ErrorInfo;
  }[];
  endpoints: (Pick<Endpoint, 'kind' | 'method' | 'path' | 'file' | 'line' | 'via' | 'unmounted'> & { repo: string })[];
  /** `route` is the provider's path. Without a provider, `reason` says why. */
  calls: (Pick<Call, 'kind' | 'method' | 'path' | 'file' | 'line' | 'host'> & {
    repo: string;
    provider: string | null;
    route?: string;
    reason?: Unresolved;
  })[];
  edges: Omit<Edge, 'uses'>[];
  skipped: (Skipped & { repo: string })[];
  html?: string;
  focus?: string[];
}

/** Reads the selected repos and writes docs/map. What is known of the others is kept. */
export async function map(options: MapOptions = {}): Promise<MapResult> {
  const workspace = openWorkspace(options);
  const { repos, focus } = selectRepos(workspace, options);
  const scanned = await scanWorkspace(workspace, { ...options, repos });
  const system = linkRepos(workspace, factsOf(scanned));
  const plan = await changeWorkspace(options, (draft) => writeMap(draft, workspace, system, options));
  return {
    repos: scanned.map(({ repo, outcome, facts, interpreted, error }) => ({
      name: facts?.name ?? repo.name,
      path: repo.path,
      outcome,
      stack: facts?.stack,
      role: facts?.role,
      files: facts?.files,
      interpreted,
      error,
    })),
    endpoints: system.endpoints.map(({ repo, kind, method, path, file, line, via, unmounted }) => ({
      repo,
      kind,
      method,
      path,
      file,
      line,
      via,
      unmounted,
    })),
    calls: system.calls.map(({ repo, kind, method, path, file, line, provider, host, endpoint, reason }) => ({
      repo,
      kind,
      method,
      path,
      file,
      line,
      provider,
      host,
      route: endpoint?.path,
      reason,
    })),
    edges: system.edges.map(({ from, to, kinds }) => ({ from, to, kinds })),
    skipped: factsOf(scanned.filter(({ outcome }) => outcome === 'mapped')).flatMap(({ name, skipped }) =>
      skipped.map((each) => ({ repo: name, ...each })),
    ),
    html: options.html ? MAP_FILES.html : undefined,
    focus,
    ...plan,
  };
}
