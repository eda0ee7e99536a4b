// Whether the stored map still describes the repos. It compares git's blob ids, and parses nothing.
import path from 'node:path';
import { lstatIfExists, readTextIfExists } from '../files/disk.js';
import { findGitDirs, readRefs } from '../git/git-dir.js';
import { gitAnswer } from '../git/run.js';
import { groupBy } from '../support/collections.js';
import { type ErrorInfo, usageError } from '../support/errors.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import { someOf } from '../support/words.js';
import { LocalState } from '../workspace/local-state.js';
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
  /** That of the worst repo, or `unknown` when none is cloned. */
  freshness: Freshness | 'unknown';
  repos: RepoFreshness[];
}

export const noMapError = (): Error =>
  usageError('no-map', 'There is no map yet.', 'Run `yarn metarepo map`, and commit docs/map.');

/** Tracked files hold no timestamps, so a map is as old as its commit, or as its file while that is uncommitted. */
async function writtenAt(root: string, file: string): Promise<number> {
  const [committed, edited] = await Promise.all([
    gitAnswer(root, ['--literal-pathspecs', 'log', '-1', '--format=%ct', '--no-show-signature', '--', file]),
    gitAnswer(root, ['--literal-pathspecs', '--no-optional-locks', 'status', '--porcelain', '--', file]),
  ]);
  return committed && !edited ? Number(committed) * 1000 : (lstatIfExists(path.join(root, file))?.mtimeMs ?? Date.now());
}

interface Verdict {
  /** The repo's commit and the map's fingerprint, for which it holds. */
  key: string;
  outcome: Freshness;
  mappedAt?: number;
}

const verdicts = new LocalState<{ repos: Record<string, Verdict> }>('map-freshness', { repos: {} });

/** `cleanCommits` gives the commit of each repo that has no edits. Those cost no git call twice. */
export async function freshnessOf(
  workspace: Workspace,
  index: MapIndex,
  repos: readonly Repo[],
  cleanCommits: ReadonlyMap<string, string | null> = new Map(),
): Promise<FreshnessResult> {
  const { root } = workspace;
  const mappedRepos = new Map(index.repos.map((entry) => [entry.path, entry]));
  const remembered = new Map(Object.entries(verdicts.read(root).repos));
  let [sources, hasLearnt]: [Map<string, string[]> | undefined, boolean] = [undefined, false];
  const judge = async (repo: Repo, mapped: MapIndex['repos'][number], key: string): Promise<Verdict> => {
    const listing = await listWorkingCopy(cloneFolder(workspace, repo));
    sources ??= new Map(readContractSources(root)?.repos.map((entry) => [entry.path, entry.files]));
    const isSame = fingerprintOf(listing) === mapped.fingerprint;
    const outcome = isSame
      ? 'fresh'
      : fingerprintOf(listing, sources.get(repo.path) ?? []) === mapped.contractFingerprint
        ? 'stale'
        : 'drifted';
    const verdict: Verdict = {
      key,
      outcome,
      mappedAt: outcome === 'stale' ? await writtenAt(root, factsFile(repo.path)) : undefined,
    };
    if (cleanCommits.has(repo.path) && !listing.uncommitted) {
      remembered.set(repo.path, verdict);
      hasLearnt = true;
    }
    return verdict;
  };
  const outcomeOf = async (repo: Repo): Promise<RepoFreshness['outcome']> => {
    const [mapped, commit] = [mappedRepos.get(repo.path), cleanCommits.get(repo.path)];
    if (mapped && commit === mapped.commit && !mapped.uncommitted) return 'fresh';
    if (!commit && !isCloned(workspace, repo)) return 'not-cloned';
    if (!mapped) return 'stale';
    const [key, known] = [`${commit} ${mapped.fingerprint}`, remembered.get(repo.path)];
    const { outcome, mappedAt } = known?.key === key ? known : await judge(repo, mapped, key);
    return mappedAt && Date.now() - mappedAt > WEEK_MS ? 'outdated' : outcome;
  };
  const found = await mapParallel(repos, LOCAL_JOBS, async (repo) => ({
    name: repo.name,
    path: repo.path,
    outcome: await outcomeOf(repo),
  }));
  if (hasLearnt) verdicts.write(root, { repos: Object.fromEntries(remembered) });
  // The pages still describe a repo that has left the registry.
  const gone =
    repos.length < workspace.repos.length ? [] : index.repos.filter((mapped) => !repos.some((repo) => repo.path === mapped.path));
  const all: RepoFreshness[] = [
    ...found,
    ...gone.map((mapped) => ({ name: mapped.path, path: mapped.path, outcome: 'stale' as const })),
  ];
  const worst = STATES.findLast((state) => all.some(({ outcome }) => outcome === state));
  return { freshness: worst ?? (all.length > 0 ? 'unknown' : 'fresh'), repos: all };
}

/** A line for an agent that starts, when the map no longer describes the repos' last commits. */
export async function mapAdvisory(options: WorkspaceOptions = {}): Promise<string | undefined> {
  const workspace = openWorkspace(options);
  const index = readMapIndex(workspace.root);
  if (!index) return undefined;
  const { repos } = selectRepos(workspace, {});
  const commits = await mapParallel(repos, LOCAL_JOBS, async (repo): Promise<[string, string][]> => {
    const folder = cloneFolder(workspace, repo);
    const dirs = findGitDirs(folder);
    const head = (dirs && readTextIfExists(path.join(dirs.own, 'HEAD'))?.trim()) ?? '';
    const commit = dirs && head.startsWith('ref: ') ? (await readRefs(folder, dirs)).get(head.slice('ref: '.length)) : head;
    return commit ? [[repo.path, commit]] : [];
  });
  const result = await freshnessOf(workspace, index, repos, new Map(commits.flat()));
  if (result.freshness === 'fresh' || result.freshness === 'unknown') return undefined;
  return `The map in docs/map is ${describeFreshness(result)}. For those repos trust the code, or ask \`yarn metarepo map --find <words>\` and \`yarn metarepo affected <repo>\`, which read the working copies.`;
}

/** "drifted in users; stale in web", worst first. */
export function describeFreshness({ freshness, repos }: FreshnessResult): string {
  const byState = groupBy(repos, ({ outcome }) => outcome);
  const parts = STATES.slice(1).flatMap((state) =>
    byState.has(state) ? [`${state} in ${someOf(byState.get(state)?.map(({ name }) => name) ?? [])}`] : [],
  );
  if (freshness === 'unknown') return 'not checked, because none of these repos is cloned';
  if (freshness === 'fresh') return byState.has('not-cloned') ? 'fresh for the repos that are cloned' : 'fresh';
  return parts.reverse().join('; ');
}

export function freshnessAdvice({ freshness }: FreshnessResult): string {
  if (freshness === 'unknown') return 'Run `yarn setup`.';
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
