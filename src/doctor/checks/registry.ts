import { isSameRemote, repoNameFromUrl } from '../../git/url.js';
import { groupBy } from '../../support/collections.js';
import { suggest } from '../../support/words.js';
import { LAYOUT } from '../../workspace/layout.js';
import type { Repo } from '../../workspace/registry.js';
import { lookUpRepos } from '../../workspace/selection.js';
import type { Workspace } from '../../workspace/workspace.js';
import { type Finding, finding } from '../check.js';

const AT_REGISTRY = { path: LAYOUT.registry };

function unknownDependencies(workspace: Workspace, repo: Repo): Finding[] {
  return (repo.dependsOn ?? [])
    .filter((name) => !lookUpRepos(workspace, name, ['repo']))
    .map((name) => {
      const hint = `Correct "dependsOn" in ${LAYOUT.registry}. ${suggest(
        name,
        workspace.repos.map((known) => known.name),
      )}`;
      return finding(
        'error',
        'unknown-dependency',
        `${repo.path} depends on "${name}", which is not in the registry.`,
        hint,
        AT_REGISTRY,
      );
    });
}

function repeatedEntries(namesakes: Repo[]): Finding[] {
  return namesakes.flatMap((repo, index) => {
    const twin = namesakes.slice(0, index).find((other) => other.branch === repo.branch && isSameRemote(other.git, repo.git));
    const hint = `If that is not meant, run \`yarn metarepo remove repo ${repo.path}\`.`;
    return twin ? finding('warning', 'listed-twice', `${repo.path} and ${twin.path} are the same repo.`, hint, AT_REGISTRY) : [];
  });
}

/** What the schema cannot say. A registry that does not load never gets this far. */
export async function checkRegistry(workspace: Workspace): Promise<Finding[]> {
  const byRemoteName = groupBy(workspace.repos, (repo) => repoNameFromUrl(repo.git).toLowerCase());
  return [
    ...workspace.repos.flatMap((repo) => unknownDependencies(workspace, repo)),
    ...[...byRemoteName.values()].flatMap(repeatedEntries),
  ];
}
