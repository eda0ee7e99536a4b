import type { Repo } from '../workspace/registry.js';
import { lookUpRepos } from '../workspace/selection.js';
import type { Workspace } from '../workspace/workspace.js';

/** For each repo, those that must be built or changed before it. */
export function repoDependencies(workspace: Workspace): Map<Repo, Repo[]> {
  const declared = (repo: Repo): Repo[] => (repo.dependsOn ?? []).flatMap((name) => lookUpRepos(workspace, name, ['repo']) ?? []);
  return new Map(workspace.repos.map((repo) => [repo, declared(repo)]));
}
