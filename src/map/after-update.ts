import type { AfterUpdate } from '../clones/extensions.js';
import { readMapIndex } from './store.js';

const refresh: AfterUpdate = async ({ workspace, repos, progress }) => {
  const moved = new Set(repos.filter(({ outcome }) => outcome === 'updated').map(({ path }) => path));
  if (moved.size === 0 || !readMapIndex(workspace.root)) return [];
  const { refreshRepos } = await import('../contracts/refresh.js');
  return refreshRepos(
    workspace,
    workspace.repos.filter(({ path }) => moved.has(path)),
    progress,
  );
};

export default refresh;
