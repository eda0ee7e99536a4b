import type { Draft } from '../files/draft.js';
import { buildGraph, edgesByPath } from '../graph/graph.js';
import type { Workspace } from '../workspace/workspace.js';
import { MAP_FORMAT } from './facts.js';
import type { SystemMap } from './link/link.js';
import { htmlPage } from './pages/html.js';
import { capabilitiesPage, contractsPage, graphPage, keyFilesPage, topologyPage } from './pages/overview.js';
import { repoDetailPage } from './pages/repo.js';
import { GENERATED_MARK, PageData } from './pages/writing.js';
import { type ContractSources, factsFile, formatStored, MAP_FILES, type MapIndex, repoPage } from './store.js';

function indexOf(system: SystemMap): MapIndex {
  const repos = system.repos.map(({ path, commit, uncommitted, fingerprint, contractFingerprint }) => ({
    path,
    commit,
    uncommitted,
    fingerprint,
    contractFingerprint,
  }));
  return { formatVersion: MAP_FORMAT, repos, edges: edgesByPath(system) };
}

const isOurs = (file: string, content: string): boolean =>
  content.includes(file.endsWith('.json') ? '"formatVersion"' : GENERATED_MARK);

/** Lays the map over the draft. A page that is there already is kept up to date, so `html` is needed only once. */
export function writeMap(draft: Draft, workspace: Workspace, system: SystemMap, { html = false } = {}): void {
  const data = new PageData(workspace, system, buildGraph(workspace, system));
  const sources: ContractSources = {
    formatVersion: MAP_FORMAT,
    repos: system.repos.map(({ path, contractSources }) => ({ path, files: contractSources })),
  };
  const files = new Map<string, string>([
    [MAP_FILES.topology, topologyPage(data)],
    [MAP_FILES.contracts, contractsPage(data)],
    [MAP_FILES.graph, graphPage(data)],
    [MAP_FILES.keyFiles, keyFilesPage(data)],
    [MAP_FILES.capabilities, capabilitiesPage(data)],
    [MAP_FILES.index, formatStored(indexOf(system))],
    [MAP_FILES.sources, formatStored(sources)],
  ]);
  if (html || draft.exists(MAP_FILES.html)) files.set(MAP_FILES.html, htmlPage(data));
  for (const facts of system.repos)
    files.set(factsFile(facts.path), formatStored(facts)).set(repoPage(facts.path), repoDetailPage(data, facts));

  const current = (file: string): string | undefined => draft.readBytes(file)?.toString().replaceAll('\r\n', '\n');
  for (const [file, text] of files) {
    const before = current(file);
    if (before === text) continue;
    if (before?.trim() && !isOurs(file, before)) {
      draft.report('error', file, {
        code: 'not-ours',
        message: `${file} was written by hand, so it was left as it is.`,
        hint: 'Move it, then run `yarn metarepo map` again.',
      });
    } else draft.writeBytes(file, Buffer.from(text));
  }
  for (const file of draft.filesBelow(MAP_FILES.repos))
    if (!files.has(file) && isOurs(file, current(file) ?? '')) draft.delete(file);
}
