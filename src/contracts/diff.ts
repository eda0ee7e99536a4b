import type { Problem } from '../files/plan.js';
import { tryGit } from '../git/run.js';
import { blindSpots } from '../graph/graph.js';
import type { RepoFacts } from '../map/facts.js';
import { noMapError } from '../map/freshness.js';
import { factsOf, type Scanned, scanWorkspace } from '../map/scan.js';
import { readObjects } from '../map/source/listing.js';
import { factsFile, MAP_FILES, parseFacts, readMapIndex, readRepoFacts } from '../map/store.js';
import { unique } from '../support/collections.js';
import type { ErrorInfo } from '../support/errors.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import { plural, someOf } from '../support/words.js';
import type { Repo } from '../workspace/registry.js';
import type { WorkspaceOptions } from '../workspace/root.js';
import { type SelectionFlags, selectRepos } from '../workspace/selection.js';
import { cloneFolder, openWorkspace, type Workspace } from '../workspace/workspace.js';
import { breaksConsumers, type Comparison, type ContractChange, compareSystems } from './changes.js';

export interface DiffResult extends Pick<Comparison, 'changes' | 'unverified'> {
  /** `unmapped` has no facts in the map to compare with. */
  repos: {
    name: string;
    path: string;
    outcome: 'unchanged' | 'changed' | 'breaking' | 'unmapped' | 'not-cloned' | 'failed';
    error?: ErrorInfo;
  }[];
  focus?: string[];
  problems: Problem[];
}

/**
 * The facts in the workspace's last commit, so that running `map` does not hide a change. Before the
 * map's first commit, those on disk.
 */
export async function committedFacts({ root }: Workspace, repos: readonly Repo[]): Promise<Map<string, RepoFacts>> {
  const [index, ...stored] = await readObjects(
    root,
    [MAP_FILES.index, ...repos.map(({ path }) => factsFile(path))].map((file) => `HEAD:./${file}`),
  );
  if (!index && !readMapIndex(root)) throw noMapError();
  return new Map(
    repos.flatMap(({ path }, at) => {
      const committed = stored[at];
      const facts = committed ? parseFacts(committed.toString(), factsFile(path)) : readRepoFacts(root, path);
      return facts ? [[path, facts]] : [];
    }),
  );
}

async function warnIfBehind(workspace: Workspace, repo: Repo, mapped: RepoFacts | undefined): Promise<Problem[]> {
  const ancestry = ['merge-base', '--is-ancestor', '--end-of-options', mapped?.commit ?? 'HEAD', 'HEAD'];
  if (!mapped?.commit || (await tryGit(cloneFolder(workspace, repo), ancestry)).ok) return [];
  const message = `${repo.name} lacks the commit that was mapped (${mapped.commit.slice(0, 7)}), so what that added looks removed.`;
  const hint = 'Run `yarn update`, or bring your branch up to date. If that commit was squashed or rebased, ignore this.';
  return [{ level: 'warning', path: '', code: 'behind-map', message, hint }];
}

/** Compares the selected working copies with the committed map. Changes no tracked file. */
export async function diffContracts(options: WorkspaceOptions & SelectionFlags = {}): Promise<DiffResult> {
  const workspace = openWorkspace(options);
  const { repos, focus } = selectRepos(workspace, options);
  const older = await committedFacts(workspace, repos);
  const scanned = await scanWorkspace(workspace, { progress: options.progress, former: older.values() });
  for (const { repo, outcome } of scanned) if (outcome !== 'mapped') older.delete(repo.path);
  const { changes, unverified } = compareSystems(workspace, older, factsOf(scanned));
  const outcomeOf = ({ repo, outcome, facts }: Scanned): DiffResult['repos'][number]['outcome'] => {
    if (outcome !== 'mapped') return outcome === 'failed' ? outcome : 'not-cloned';
    const own = changes.filter((change) => change.repo === facts?.name);
    return !older.has(repo.path) ? 'unmapped' : own.some(breaksConsumers) ? 'breaking' : own.length > 0 ? 'changed' : 'unchanged';
  };
  const breaking = scanned.filter(({ facts }) => changes.some((change) => change.breaking && change.repo === facts?.name));
  const behind = await mapParallel(breaking, LOCAL_JOBS, ({ repo }) => warnIfBehind(workspace, repo, older.get(repo.path)));
  return {
    changes,
    unverified,
    repos: scanned
      .filter(({ repo }) => repos.includes(repo))
      .map((each) => ({
        name: each.facts?.name ?? each.repo.name,
        path: each.repo.path,
        outcome: outcomeOf(each),
        error: each.error,
      })),
    focus,
    problems: breaking.length > 0 ? [...behind.flat(), ...blindSpots(scanned)] : [],
  };
}

export function breakingFailure(changes: readonly ContractChange[]): ErrorInfo | undefined {
  const breaking = changes.filter(breaksConsumers);
  if (breaking.length === 0) return undefined;
  const consumers = unique(breaking.flatMap((change) => change.consumers.map(({ repo }) => repo))).sort();
  return {
    code: 'breaking-change',
    message: `${plural(breaking.length, 'breaking change reaches', 'breaking changes reach')} ${someOf(consumers)}.`,
    hint: 'Keep the old form, or update the consumers. To accept the change, run `yarn metarepo map` and commit docs/map.',
  };
}
