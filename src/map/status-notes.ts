import type { StatusNotes } from '../clones/extensions.js';
import { isCloned } from '../workspace/workspace.js';
import { readMapIndex } from './store.js';

const notes: StatusNotes = async (workspace, commits, dirty) => {
  const index = readMapIndex(workspace.root);
  if (!index) return [];
  const { describeFreshness, freshnessAdvice, freshnessOf } = await import('./freshness.js');
  const shown = workspace.repos.filter((repo) => (commits.size > 0 ? commits.has(repo.path) : !isCloned(workspace, repo)));
  const result = await freshnessOf(workspace, index, shown, new Map([...commits].filter(([path]) => !dirty.has(path))));
  return [`Map: ${describeFreshness(result)}.${result.freshness === 'fresh' ? '' : ` ${freshnessAdvice(result)}`}`];
};

export default notes;
