import { groupBy, unique } from '../support/collections.js';
import type { Group, Registry, Repo } from '../workspace/registry.js';
import { findGroup, lookUpRepos, reposNamed, requireRepo } from '../workspace/selection.js';
import { type MemoryEntry, wordingKey } from './entry.js';

export interface Reach {
  isWorkspace: boolean;
  groups: Group[];
  repos: Repo[];
  /** Scopes that name nothing in the registry. They reach no one. */
  unknown: string[];
}

/** What `applies_to` names. People may leave off `repo:` and `group:`. */
export function reachOf(registry: Registry, scopes: readonly string[]): Reach {
  const reach: Reach = { isWorkspace: false, groups: [], repos: [], unknown: [] };
  for (const scope of scopes) {
    const [, kind, name = ''] = /^(?:(repo|group): ?)?(.*)$/s.exec(scope) ?? [];
    const repos = kind === 'group' ? undefined : lookUpRepos(registry, name, ['repo']);
    const group = kind === 'repo' ? undefined : findGroup(registry, name);
    if (scope === 'workspace') reach.isWorkspace = true;
    else if (repos) reach.repos.push(...repos);
    else if (group) reach.groups.push(group);
    else reach.unknown.push(scope);
  }
  return reach;
}

function reposReached({ groups, repos }: Reach): Repo[] {
  return unique([...groups.flatMap((group) => group.repos), ...repos]);
}

/** Whether `scopes` hold for the workspace or for any of `repos`. */
export function appliesToAny(registry: Registry, scopes: readonly string[], repos: readonly Repo[]): boolean {
  const reach = reachOf(registry, scopes);
  return reach.isWorkspace || reposReached(reach).some(({ path }) => repos.some((repo) => repo.path === path));
}

/** `developer` takes in `backend-developer`. With no agent named, only what is for everyone counts. */
export function isForRole(roles: readonly string[], agent: string | undefined): boolean {
  return roles.length === 0 || roles.some((role) => agent === role || agent?.endsWith(`-${role}`));
}

/** The shortest word that means this repo alone. */
function repoLabel(registry: Registry, repo: Repo): string {
  return lookUpRepos(registry, repo.name, ['repo'])?.length === 1 ? repo.name : repo.path;
}

export const repoScope = (registry: Registry, repo: Repo): string => `repo:${repoLabel(registry, repo)}`;

/** The scopes for --group and --repo. An unknown name is an error. */
export function scopesOf(registry: Registry, { repo = [], group = [] }: { repo?: string[]; group?: string[] }): string[] {
  for (const name of group) reposNamed(registry, name, ['group']);
  const scopes = [
    ...group.map((name) => `group:${findGroup(registry, name)?.name}`),
    ...repo.map((name) => repoScope(registry, requireRepo(registry, name))),
  ];
  return scopes.length > 0 ? unique(scopes) : ['workspace'];
}

/** A convention that two or more repos hold, and the workspace does not yet. */
export interface Offer {
  id: string;
  text: string;
  repos: string[];
}

export function workspaceOffers(registry: Registry, entries: readonly MemoryEntry[]): Offer[] {
  const held = entries.filter(({ kind, status }) => kind === 'convention' && status === 'confirmed');
  return [...groupBy(held, ({ text }) => wordingKey(text)).values()].flatMap((same) => {
    const reach = reachOf(
      registry,
      same.flatMap((entry) => entry.appliesTo),
    );
    // Whoever gave a rule to one group meant that group, so a group counts as one holder.
    const holders = unique([
      ...reach.groups,
      ...reach.repos.filter((repo) => !reach.groups.some(({ name }) => name === repo.group)),
    ]);
    if (!same[0] || reach.isWorkspace || holders.length < 2) return [];
    return [{ id: same[0].id, text: same[0].text, repos: reposReached(reach).map((repo) => repoLabel(registry, repo)) }];
  });
}
