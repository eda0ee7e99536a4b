import { taskNames } from '../../across/tasks.js';
import { readRepoStatus } from '../../clones/status.js';
import { LOCAL_JOBS, mapParallel } from '../../support/parallel.js';
import { listTrees } from '../../trees/find.js';
import type { WorkspaceOptions } from '../../workspace/root.js';
import { type SelectionFlags, selectRepos } from '../../workspace/selection.js';
import { openWorkspace } from '../../workspace/workspace.js';
import type { Snapshot } from './state.js';

/** The focus is shown, and hides nothing. With `quick` no git is run, so that the first screen is there at once. */
export async function takeSnapshot(options: WorkspaceOptions & SelectionFlags, { quick = false } = {}): Promise<Snapshot> {
  const workspace = openWorkspace(options);
  const { repos: listed, tree } = selectRepos(workspace, options, { ignoreFocus: true });
  const { repos: focused, focus = [] } = selectRepos(workspace, {});
  const inFocus = new Set(focus.length > 0 ? focused : []);
  const repos = await mapParallel(listed, LOCAL_JOBS, async (repo) => {
    const { name, path, group, tags, description } = repo;
    return {
      ...(quick ? {} : await readRepoStatus(workspace, repo)),
      name,
      path,
      group,
      tags,
      description,
      focused: inFocus.has(repo),
    };
  });
  return { workspace: workspace.config.name, tree, focus, repos, trees: listTrees(options).trees, tasks: taskNames(workspace) };
}
