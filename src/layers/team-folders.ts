import { ancestorsOf, parentOf } from '../files/paths.js';
import { groupBy } from '../support/collections.js';
import type { Group, Repo } from '../workspace/registry.js';
import type { Workspace } from '../workspace/workspace.js';

/** A folder that holds clones, and so a team layer. Usually it is one group's. */
export interface TeamFolder {
  folder: string;
  groups: Group[];
  repos: Repo[];
  description: string;
}

/** Repos inside another repo count as the outer one's neighbours, since we write nothing tracked into a clone. */
export function teamFolders({ groups, repos, config }: Workspace): TeamFolder[] {
  const clones = new Set(repos.map((repo) => repo.path));
  const outsideClones = (folder: string): string => {
    const clone = [...ancestorsOf(folder), folder].find((outer) => clones.has(outer));
    return clone === undefined ? folder : parentOf(clone);
  };
  const reposIn = groupBy(repos, (repo) => outsideClones(parentOf(repo.path)));
  const places = groups.flatMap((group) => group.folders.map((folder) => ({ group, folder: outsideClones(folder) })));
  return [...groupBy(places, (place) => place.folder)].map(([folder, here]) => {
    const owners = [...new Set(here.map((place) => place.group))];
    const description = owners.flatMap(({ name }) => config.groups?.[name]?.description || []).join('; ');
    return { folder, groups: owners, repos: reposIn.get(folder) ?? [], description };
  });
}
