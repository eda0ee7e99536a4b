// The refresh after a pull or a commit. It changes no tracked file, so it cannot block the next pull.
import { edgesByPath } from '../graph/graph.js';
import { rememberEdges } from '../map/refreshed.js';
import { factsOf, hasBeenScanned, scanWorkspace } from '../map/scan.js';
import { readMapIndex, readStoredFacts } from '../map/store.js';
import { groupBy, unique } from '../support/collections.js';
import type { Progress } from '../support/progress.js';
import { plural, someOf } from '../support/words.js';
import type { Repo } from '../workspace/registry.js';
import type { Workspace } from '../workspace/workspace.js';
import { breaksConsumers, compareSystems } from './changes.js';

/** Returns a line for each repo whose contracts now differ from docs/map. */
export async function refreshRepos(workspace: Workspace, moved: readonly Repo[], progress?: Progress): Promise<string[]> {
  const index = readMapIndex(workspace.root);
  // Nobody should wait for a first reading, or for the parsers to install, because they pulled.
  const known = workspace.repos.filter((repo) => hasBeenScanned(workspace, repo));
  if (!index || !moved.some((repo) => known.includes(repo))) return [];
  const scanned = await scanWorkspace(workspace, {
    repos: known,
    trusted: known.filter((repo) => !moved.includes(repo)),
    progress,
  });
  const older = readStoredFacts(workspace).filter(({ path }) => moved.some((repo) => repo.path === path));
  const { changes, current } = compareSystems(workspace, new Map(older.map((facts) => [facts.path, facts])), factsOf(scanned));
  rememberEdges(workspace.root, index, edgesByPath(current));
  const lines = [...groupBy(changes, ({ repo }) => repo)].map(([repo, own]) => {
    const broken = unique(own.filter(breaksConsumers).flatMap(({ consumers }) => consumers.map((consumer) => consumer.repo)));
    return `${repo} has ${plural(own.length, 'contract change')} since it was mapped${broken.length > 0 ? `, breaking ${someOf(broken)}` : ''}.`;
  });
  return lines.length > 0
    ? [...lines, 'See them with `yarn metarepo contracts diff`. Record them with `yarn metarepo map`.']
    : [];
}
