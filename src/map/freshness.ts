// Whether the stored map still describes the repos. It compares git's blob ids, and parses nothing.
import path from 'node:path';
import { lstatIfExists } from '../files/disk.js';
import { gitAnswer } from '../git/run.js';
import { groupBy } from '../support/collections.js';
import { type ErrorInfo, usageError } from '../support/errors.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import { someOf } from '../support/words.js';
import type { Repo } from '../workspace/registry.js';
import type { WorkspaceOptions } from '../workspace/root.js';
import { type SelectionFlags, selectRepos } from '../workspace/selection.js';
import { cloneFolder, isCloned, openWorkspace, type Workspace } from '../workspace/workspace.js';
import { fingerprintOf, listWorkingCopy } from './source/listing.js';
import { factsFile, type MapIndex, readContractSources, readMapIndex } from './store.js';

/** From best to worst. */
const STATES = ['fresh', 'stale', 'outdated', 'drifted'] as const;
export type Freshness = (typeof STATES)[number];

const WEEK_MS = 7 * 24 * 60 * 60 * 1000;

export interface RepoFreshness {
  name: string;
  path: string;
  outcome: Freshness | 'not-cloned';
}

export interface FreshnessResult {
  /** That of the worst repo. */
  freshness: Freshness;
  repos: RepoFreshness[];
}

export const noMapError = (): Error =>
  usageError('no-map', 'There is no map yet.', 'Run `yarn metarepo map`, and commit docs/map.');

/** Tracked files hold no timestamps, so a map is as old as its commit, or as its file while that is uncommitted. */
async function isOverAWeekOld(root: string, file: string): Promise<boolean> {
  const [committed, edited] = await Promise.all([
    gitAnswer(root, ['--literal-pathspecs', 'log', '-1', '--format=%ct', '--no-show-signature', '--', file]),
    gitAnswer(root, ['--literal-pathspecs', '--no-optional-locks', 'status', '--porcelain', '--', file]),
  ]);
  const written = committed && !edited ? Number(committed) * 1000 : (lstatIfExists(path.join(root, file))?.mtimeMs ?? Date.now());
  return Date.now() - written > WEEK_MS;
}

/** `isUnchanged` spares the git calls for a repo that the caller knows to be as it was mapped. */
export async function freshnessOf(
  workspace: Workspace,
  index: MapIndex,
  repos: readonly Repo[],
  isUnchanged: (repo: Repo, mapped: MapIndex['repos'][number]) => boolean = () => false,
): Promise<FreshnessResult> {
  const { root } = workspace;
  const mappedRepos = new Map(index.repos.map((entry) => [entry.path, entry]));
  let sources: Map<string, string[]> | undefined;
  const outcomeOf = async (repo: Repo): Promise<RepoFreshness['outcome']> => {
    const mapped = mappedRepos.get(repo.path);
    if (mapped && isUnchanged(repo, mapped)) return 'fresh';
    if (!isCloned(workspace, repo)) return 'not-cloned';
    if (!mapped) return 'stale';
    const listing = await listWorkingCopy(cloneFolder(workspace, repo));
    if (fingerprintOf(listing) === mapped.fingerprint) return 'fresh';
    sources ??= new Map(readContractSources(root)?.repos.map((entry) => [entry.path, entry.files]));
    if (fingerprintOf(listing, sources.get(repo.path) ?? []) !== mapped.contractFingerprint) return 'drifted';
    return (await isOverAWeekOld(root, factsFile(repo.path))) ? 'outdated' : 'stale';
  };
  const found = await mapParallel(repos, LOCAL_JOBS, async (repo) => ({
    name: repo.name,
    path: repo.path,
    outcome: await outcomeOf(repo),
  }));
  return { freshness: STATES.findLast((state) => found.some(({ outcome }) => outcome === state)) ?? 'fresh', repos: found };
}

/** "drifted in users; stale in web", worst first. */
export function describeFreshness({ freshness, repos }: FreshnessResult): string {
  const byState = groupBy(repos, ({ outcome }) => outcome);
  const parts = STATES.slice(1).flatMap((state) =>
    byState.has(state) ? [`${state} in ${someOf(byState.get(state)?.map(({ name }) => name) ?? [])}`] : [],
  );
  return freshness === 'fresh' ? 'fresh' : parts.reverse().join('; ');
}

export function freshnessAdvice({ freshness }: FreshnessResult): string {
  const refresh = 'Run `yarn metarepo map` and commit docs/map.';
  return freshness === 'drifted' ? `See what changed with \`yarn metarepo contracts diff\`. Then r${refresh.slice(1)}` : refresh;
}

export function freshnessFailure(result: FreshnessResult): ErrorInfo | undefined {
  if (result.freshness === 'fresh') return undefined;
  return { code: `map-${result.freshness}`, message: `The map is ${describeFreshness(result)}.`, hint: freshnessAdvice(result) };
}

/** Compares the selected working copies with docs/map. Changes nothing. */
export async function checkMap(options: WorkspaceOptions & SelectionFlags = {}): Promise<FreshnessResult & { focus?: string[] }> {
  const workspace = openWorkspace(options);
  const { repos, focus } = selectRepos(workspace, options);
  const index = readMapIndex(workspace.root);
  if (!index) throw noMapError();
  return { ...(await freshnessOf(workspace, index, repos)), focus };
}
