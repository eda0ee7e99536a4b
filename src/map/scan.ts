// The facts of the working copies as they are now. Only what changed since the last run is read.
import { hashOf } from '../files/text.js';
import { type ErrorInfo, errorInfo } from '../support/errors.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import { type Progress, SILENT } from '../support/progress.js';
import type { Repo } from '../workspace/registry.js';
import { cloneFolder, isCloned, type Workspace } from '../workspace/workspace.js';
import { loadParsers } from './code/parsers.js';
import type { RepoFacts } from './facts.js';
import { buildOf, RepoCache } from './source/cache.js';
import { fingerprintOf, type Listing, listWorkingCopy } from './source/listing.js';
import type { Published, RepoFiles } from './source/read-repo.js';
import type { Survey } from './source/survey.js';
import { readRepoFacts, repoLabels } from './store.js';

export interface Scanned {
  repo: Repo;
  /** `kept` has the stored facts of a repo that was not read here. */
  outcome: 'mapped' | 'kept' | 'not-cloned' | 'failed';
  facts?: RepoFacts;
  listing?: Listing;
  error?: ErrorInfo;
}

export interface ScanOptions {
  /** The repos to read. Default: all that are cloned. */
  repos?: readonly Repo[];
  /** Use nothing that was remembered. */
  full?: boolean;
  progress?: Progress;
}

const BUILD = buildOf(import.meta.url);
const reader = () => import('./source/read-repo.js');
const factsCache = ({ root }: Workspace, repo: Repo): RepoCache<{ published: string; facts: RepoFacts }> =>
  new RepoCache(root, repo.path, 'facts', BUILD);
const filesCache = ({ root }: Workspace, repo: Repo): RepoCache<[string, Survey][]> =>
  new RepoCache(root, repo.path, 'files', BUILD);

async function openFiles(workspace: Workspace, repo: Repo, listing: Listing, full = false): Promise<RepoFiles> {
  return new (await reader()).RepoFiles(listing, new Map(full ? [] : filesCache(workspace, repo).read()));
}

const publishedBy = (all: readonly Published[]): Published[] => all.map(({ ecosystem, name }) => ({ ecosystem, name }));

/** The facts of one repo as another listing has it, such as an older commit. `others` is the rest of the workspace. */
export async function scanListing(
  workspace: Workspace,
  repo: Repo,
  listing: Listing,
  others: readonly RepoFacts[],
): Promise<RepoFacts> {
  return (await reader()).readRepo({
    name: repoLabels(workspace).get(repo) ?? repo.name,
    path: repo.path,
    listing,
    files: await openFiles(workspace, repo, listing),
    published: publishedBy(others.flatMap(({ packages }) => packages)),
    loadParsers: () => loadParsers(workspace.root),
  });
}

/** Every repo of the registry, in its order. */
export async function scanWorkspace(
  workspace: Workspace,
  { repos = workspace.repos, full, progress = SILENT }: ScanOptions = {},
): Promise<Scanned[]> {
  const [chosen, labels] = [new Set(repos), repoLabels(workspace)];
  const stored = (repo: Repo): RepoFacts | undefined => readRepoFacts(workspace.root, repo.path);
  const all = await mapParallel(workspace.repos, LOCAL_JOBS, async (repo): Promise<Scanned & { published?: string }> => {
    if (!chosen.has(repo) || !isCloned(workspace, repo)) {
      const facts = stored(repo);
      return { repo, outcome: facts ? 'kept' : 'not-cloned', facts };
    }
    try {
      const listing = await listWorkingCopy(cloneFolder(workspace, repo));
      const cached = full ? undefined : factsCache(workspace, repo).read();
      return { repo, outcome: 'mapped', listing, ...(cached?.facts.fingerprint === fingerprintOf(listing) && cached) };
    } catch (error) {
      return { repo, outcome: 'failed', facts: stored(repo), error: errorInfo(error) };
    }
  });

  // Which imports matter depends on what every repo publishes, so manifests come first.
  const opened = new Map<Repo, RepoFiles>();
  const published: Published[] = [];
  for (const { repo, facts, listing } of all) {
    const files = listing && !facts ? await openFiles(workspace, repo, listing, full) : undefined;
    if (files) opened.set(repo, files);
    published.push(...publishedBy(files ? (await reader()).readManifests(files).packages : (facts?.packages ?? [])));
  }
  const key = hashOf(JSON.stringify(published));
  const outdated = all.filter((entry) => entry.listing && entry.published !== key);
  if (outdated.length > 0) progress.begin('Mapping', outdated.length);
  for (const entry of outdated) {
    const { repo, listing } = entry;
    if (!listing) continue;
    const files = opened.get(repo) ?? (await openFiles(workspace, repo, listing));
    opened.delete(repo);
    const parsers = () => loadParsers(workspace.root, progress);
    entry.facts = await (await reader()).readRepo({
      name: repo.name,
      path: repo.path,
      listing,
      files,
      published,
      loadParsers: parsers,
    });
    if (files.isChanged) filesCache(workspace, repo).write([...files.surveys]);
    factsCache(workspace, repo).write({ published: key, facts: entry.facts });
    progress.advance(repo.name);
  }
  return all.map(({ repo, outcome, facts, listing, error }) => ({
    repo,
    outcome,
    listing,
    error,
    facts: facts && { ...facts, name: labels.get(repo) ?? repo.name, commit: listing ? listing.commit : facts.commit },
  }));
}

export const factsOf = (scanned: readonly Scanned[]): RepoFacts[] => scanned.flatMap(({ facts }) => facts ?? []);
