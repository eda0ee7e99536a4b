import type { Problem } from '../files/plan.js';
import { currentSystem } from '../graph/graph.js';
import { usageError } from '../support/errors.js';
import type { WorkspaceOptions } from '../workspace/root.js';
import { hasSelectors, type SelectionFlags, selectRepos } from '../workspace/selection.js';
import { openWorkspace } from '../workspace/workspace.js';
import { type Capability, capabilitiesOf, searchCapabilities } from './capabilities.js';
import { repoLabels } from './store.js';

export interface FindOptions extends WorkspaceOptions, SelectionFlags {
  words: string;
  /** Default: 30. */
  limit?: number;
}

export interface FindResult {
  matches: Capability[];
  /** How many match in all. */
  total: number;
  /** Nothing has every word, so these have only some. */
  loose: boolean;
  problems: Problem[];
}

/** Searches what the repos offer: routes, types, tables, topics and packages. The focus does not narrow it. */
export async function findInMap(options: FindOptions): Promise<FindResult> {
  if (!/[\p{L}\p{N}]/u.test(options.words))
    throw usageError('usage', 'There is no word to look for.', 'For example: metarepo map --find "reset password"');
  const workspace = openWorkspace(options);
  const labels = repoLabels(workspace);
  const chosen = new Set(
    selectRepos(workspace, options, { ignoreFocus: !hasSelectors(options) }).repos.map((repo) => labels.get(repo)),
  );
  const { system, problems } = await currentSystem(workspace, options);
  const all = capabilitiesOf(system).filter(({ repo }) => chosen.has(repo));
  const exact = searchCapabilities(all, options.words);
  const found = exact.length > 0 ? exact : searchCapabilities(all, options.words, { any: true });
  return { matches: found.slice(0, options.limit ?? 30), total: found.length, loose: exact.length < found.length, problems };
}
