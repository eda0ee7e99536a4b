// The facts of the working copies as they are now. Only what changed since the last run is read.
import { hashOf } from '../files/text.js';
import { type ErrorInfo, errorInfo } from '../support/errors.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import { type Progress, SILENT } from '../support/progress.js';
import type { Repo } from '../workspace/registry.js';
import { currentTree } from '../workspace/tree-record.js';
import { cloneFolder, isCloned, type Workspace } from '../workspace/workspace.js';
import type { CodeFile } from './code/ir.js';
import { loadParsers } from './code/parsers.js';
import type { RepoFacts } from './facts.js';
import type { Interpreted } from './rerun/interpret.js';
import { buildOf, pack, RepoCache, unpack } from './source/cache.js';
import { fingerprintOf, type Listing, listCommit, listWorkingCopy } from './source/listing.js';
import type { Published, RepoFiles } from './source/read-repo.js';
import type { FilesHead } from './source/repo-files.js';
import { readRepoFacts, repoLabels } from './store.js';

export interface Scanned {
  repo: Repo;
  /** `kept` has the stored facts of a repo that was not read here. */
  outcome: 'mapped' | 'kept' | 'not-cloned' | 'failed';
  facts?: RepoFacts;
  listing?: Listing;
  /** How much of a mapped repo's code this run had to follow. */
  interpreted?: Interpreted;
  error?: ErrorInfo;
}

export interface ScanOptions {
  /** The repos to read. Default: all that are cloned. */
  repos?: readonly Repo[];
  /** Of those, the ones that are taken to be as they were last read, without asking git. Not in a tree, which may have read none. */
  trusted?: readonly Repo[];
  /** Earlier facts, so that the users of a package that has since been renamed are still seen. */
  former?: Iterable<RepoFacts>;
  /** Use nothing that was remembered. */
  full?: boolean;
  progress?: Progress;
}

const BUILD = buildOf(import.meta.url);
const reader = () => import('./source/read-repo.js');
const factsCache = ({ root }: Workspace, repo: Repo): RepoCache<{ published: string; fingerprint: string }, RepoFacts> =>
  new RepoCache(root, repo.path, 'facts', BUILD);
const filesCache = ({ root }: Workspace, repo: Repo): RepoCache<FilesHead, CodeFile> =>
  new RepoCache(root, repo.path, 'files', BUILD);

async function openFiles(workspace: Workspace, repo: Repo, listing: Listing, full = false): Promise<RepoFiles> {
  return new (await reader()).RepoFiles(listing, full ? undefined : filesCache(workspace, repo).read());
}

export const hasBeenScanned = (workspace: Workspace, repo: Repo): boolean => filesCache(workspace, repo).exists();

const publishedBy = (all: readonly Published[]): Published[] => all.map(({ ecosystem, name }) => ({ ecosystem, name }));

/** The facts of a scanned repo at one of its commits. */
export async function scanCommit(
  workspace: Workspace,
  { repo, listing, facts }: Scanned,
  commit: string,
  all: readonly Scanned[],
): Promise<{ facts: RepoFacts; listing: Listing } | undefined> {
  if (!listing || !facts) return undefined;
  const older = await listCommit(cloneFolder(workspace, repo), commit, listing);
  if (fingerprintOf(older) === facts.fingerprint) return { facts, listing: older };
  const { facts: read } = await (await reader()).readRepo({
    name: facts.name,
    path: repo.path,
    listing: older,
    files: await openFiles(workspace, repo, older),
    published: publishedBy(factsOf(all).flatMap(({ packages }) => packages)),
    loadParsers: () => loadParsers(workspace.root),
  });
  return { facts: read, listing: older };
}

/** Every repo of the registry, in its order. */
export async function scanWorkspace(
  workspace: Workspace,
  { repos = workspace.repos, trusted = [], former = [], full, progress = SILENT }: ScanOptions = {},
): Promise<Scanned[]> {
  const [chosen, labels] = [new Set(repos), repoLabels(workspace)];
  const stored = (repo: Repo): RepoFacts | undefined => readRepoFacts(workspace.root, repo.path);
  const all = await mapParallel(workspace.repos, LOCAL_JOBS, async (repo): Promise<Scanned & { published?: string }> => {
    if (!chosen.has(repo) || !isCloned(workspace, repo)) {
      const facts = stored(repo);
      return { repo, outcome: facts ? 'kept' : 'not-cloned', facts };
    }
    const last =
      trusted.includes(repo) && !currentTree(workspace.root)
        ? unpack(factsCache(workspace, repo).read()?.parts.get('facts'))
        : undefined;
    if (last) return { repo, outcome: 'kept', facts: last };
    try {
      const listing = await listWorkingCopy(cloneFolder(workspace, repo));
      const cached = full ? undefined : factsCache(workspace, repo).read();
      const facts = cached?.head.fingerprint === fingerprintOf(listing) ? unpack(cached.parts.get('facts')) : undefined;
      return { repo, outcome: 'mapped', listing, interpreted: 'none', facts, published: facts && cached?.head.published };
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
  const names = new Set(published.map(({ name }) => name));
  for (const { packages } of former) published.push(...publishedBy(packages.filter(({ name }) => !names.has(name))));
  const key = hashOf(JSON.stringify(published));
  const outdated = all.filter((entry) => entry.listing && entry.published !== key);
  if (outdated.length > 0) progress.begin('Mapping', outdated.length);
  for (const entry of outdated) {
    const { repo, listing } = entry;
    if (!listing) continue;
    const files = opened.get(repo) ?? (await openFiles(workspace, repo, listing));
    opened.delete(repo);
    const parsers = () => loadParsers(workspace.root, progress);
    const { facts, reading, interpreted } = await (await reader()).readRepo({
      name: repo.name,
      path: repo.path,
      listing,
      files,
      published,
      loadParsers: parsers,
    });
    Object.assign(entry, { facts, interpreted });
    if (files.isChanged || interpreted !== 'none') filesCache(workspace, repo).write(files.toCache(reading));
    const head = { published: key, fingerprint: facts.fingerprint };
    factsCache(workspace, repo).write({ head, parts: new Map([['facts', pack(facts)]]) });
    progress.advance(repo.name);
  }
  return all.map(({ repo, outcome, facts, listing, interpreted, error }) => ({
    repo,
    outcome,
    listing,
    interpreted,
    error,
    facts: facts && {
      ...facts,
      name: labels.get(repo) ?? repo.name,
      commit: (listing ?? facts).commit,
      uncommitted: (listing ?? facts).uncommitted,
    },
  }));
}

export const factsOf = (scanned: readonly Scanned[]): RepoFacts[] => scanned.flatMap(({ facts }) => facts ?? []);
