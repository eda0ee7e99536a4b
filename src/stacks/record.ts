import type { Draft } from '../files/draft.js';
import type { PlanResult } from '../files/plan.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import { type ChangeOptions, changeWorkspace } from '../sync/change-workspace.js';
import type { Repo } from '../workspace/registry.js';
import { setRegistryFields } from '../workspace/registry-edit.js';
import { type SelectionFlags, selectRepos } from '../workspace/selection.js';
import { cloneFolder, isCloned, type Workspace } from '../workspace/workspace.js';
import { detectStack, GENERIC } from './detect.js';

export interface RepoStack extends Pick<Repo, 'name' | 'path' | 'stack' | 'languages' | 'commands'> {
  outcome: 'recorded' | 'unchanged' | 'not-cloned';
}

export interface AddStacksOptions extends ChangeOptions, SelectionFlags {
  /** Replace the stack, languages and detected commands that the registry already has. */
  force?: boolean;
}

/** Fills in what the registry lacks about each cloned repo. What a person wrote stays, unless `force` is set. */
export async function recordStacks(
  draft: Draft,
  workspace: Workspace,
  repos: readonly Repo[],
  force = false,
): Promise<RepoStack[]> {
  const detected = await mapParallel(repos, LOCAL_JOBS, async (repo) =>
    isCloned(workspace, repo) ? detectStack(cloneFolder(workspace, repo)) : undefined,
  );
  return repos.map((repo, index) => {
    const { name, path } = repo;
    const found = detected[index];
    if (!found) return { name, path, outcome: 'not-cloned' };
    const facts = {
      stack: force || !repo.stack || repo.stack === GENERIC ? found.stack : repo.stack,
      languages: force || !repo.languages?.length ? found.languages : repo.languages,
      commands: { ...repo.commands, ...found.commands, ...(force ? {} : repo.commands) },
    };
    const wanted = Object.entries({ ...facts, description: repo.description || found.description || '' });
    const news = wanted.filter(
      ([key, value]) => Object.keys(value).length > 0 && JSON.stringify(value) !== JSON.stringify(Reflect.get(repo, key)),
    );
    if (news.length > 0) setRegistryFields(draft, repo, Object.fromEntries(news));
    return { name, path, outcome: news.length > 0 ? 'recorded' : 'unchanged', ...facts };
  });
}

/** Detects and records the stacks of repos that are already in the registry. */
export async function addStacks(options: AddStacksOptions = {}): Promise<PlanResult & { repos: RepoStack[]; focus?: string[] }> {
  let repos: RepoStack[] = [];
  let focus: string[] | undefined;
  const result = await changeWorkspace(options, async (draft, workspace) => {
    const selection = selectRepos(workspace, options);
    focus = selection.focus;
    repos = await recordStacks(draft, workspace, selection.repos, options.force);
  });
  return { repos, focus, ...result };
}
