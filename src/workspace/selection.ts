import { normalizePath } from '../files/paths.js';
import { usageError } from '../support/errors.js';
import { shellWord, suggest } from '../support/words.js';
import { LocalState } from './local-state.js';
import type { Group, Registry, Repo } from './registry.js';
import { currentTree } from './tree-record.js';
import { isCloned, type Workspace } from './workspace.js';

/** Repos, groups and tags add up; `exclude` then takes any of the three away. */
export interface SelectionFlags {
  repo?: string[];
  group?: string[];
  tag?: string[];
  exclude?: string[];
  all?: boolean;
}

export interface Selection {
  /** In registry order. */
  repos: Repo[];
  by: 'flags' | 'focus' | 'default';
  /** The focus, when it is what narrowed the selection. */
  focus?: string[];
  /** The tree that the command runs in. Only its repos can be selected. */
  tree?: string;
}

/** `current` holds names of repos, groups or tags; `recent` holds earlier focuses, newest first. */
export const focusState: LocalState<{ current: string[]; recent: string[][] }> = new LocalState('focus', {
  current: [] as string[],
  recent: [] as string[][],
});

type Kind = 'repo' | 'group' | 'tag';
const ANY_KIND: Kind[] = ['repo', 'group', 'tag'];

/** A group answers to its key and to its folder. */
export function findGroup(registry: Registry, word: string): Group | undefined {
  const { groups } = registry;
  return groups.find(({ name }) => name === word) ?? groups.find(({ folders }) => folders.includes(normalizePath(word) || '.'));
}

function match(registry: Registry, kind: Kind, word: string): Repo[] | undefined {
  if (kind === 'group') return findGroup(registry, word)?.repos;
  const path = normalizePath(word);
  const found = registry.repos.filter((repo) =>
    kind === 'tag' ? repo.tags.includes(word) : repo.name === word || repo.path === path,
  );
  return found.length > 0 ? found : undefined;
}

function namesOf(registry: Registry, kind: Kind): string[] {
  if (kind === 'tag') return registry.repos.flatMap((repo) => repo.tags);
  return (kind === 'repo' ? registry.repos : registry.groups).map(({ name }) => name);
}

/** The repos that a word names, as the first of `kinds` that knows it. Undefined when none does. */
export function lookUpRepos(registry: Registry, word: string, kinds: readonly Kind[] = ANY_KIND): Repo[] | undefined {
  return kinds.map((kind) => match(registry, kind, word)).find(Boolean);
}

/** As `lookUpRepos`, but an unknown word is an error with a suggestion. */
export function reposNamed(registry: Registry, word: string, kinds: readonly Kind[] = ANY_KIND): Repo[] {
  const found = lookUpRepos(registry, word, kinds);
  if (found) return found;
  const known = kinds.flatMap((kind) => namesOf(registry, kind));
  const [code, what] = kinds.length > 1 ? ['name', 'repo, group or tag'] : [kinds[0], kinds[0]];
  throw usageError(`unknown-${code}`, `There is no ${what} "${word}".`, suggest(word, known));
}

/** Exactly one repo, by name or path. */
export function requireRepo(registry: Registry, word: string): Repo {
  const found = reposNamed(registry, word, ['repo']);
  const only = found.length === 1 ? found[0] : found.find(({ path }) => path === word);
  if (only) return only;
  throw usageError(
    'ambiguous-repo',
    `Several repos are called "${word}".`,
    `Use its path: ${found.map(({ path }) => path).join(' or ')}.`,
  );
}

export function hasSelectors({ repo = [], group = [], tag = [] }: SelectionFlags): boolean {
  return repo.length + group.length + tag.length > 0;
}

/** Turns bare names, each of a repo, a group or a tag, into flags. */
export function withNames<Flags extends SelectionFlags>(registry: Registry, flags: Flags, names: readonly string[] = []): Flags {
  const named = names.flatMap((word) => word.split(',')).map((word) => ({ word, repos: reposNamed(registry, word) }));
  // An empty group must still count as a selection, or it would come to mean everything.
  const emptyGroups = named.filter(({ repos }) => repos.length === 0).map(({ word }) => word);
  const paths = named.flatMap(({ repos }) => repos.map((repo) => repo.path));
  return { ...flags, repo: [...(flags.repo ?? []), ...paths], group: [...(flags.group ?? []), ...emptyGroups] };
}

function selectInRegistry(workspace: Workspace, flags: SelectionFlags, ignoreFocus: boolean): Selection {
  const named = ANY_KIND.flatMap((kind) => (flags[kind] ?? []).flatMap((word) => reposNamed(workspace, word, [kind])));
  const excluded = new Set((flags.exclude ?? []).flatMap((word) => reposNamed(workspace, word)));
  const narrow = (chosen: Repo[]): Repo[] => {
    const wanted = new Set(chosen);
    return workspace.repos.filter((repo) => wanted.has(repo) && !excluded.has(repo));
  };
  if (flags.all && hasSelectors(flags)) {
    throw usageError(
      'usage',
      '--all cannot be combined with --repo, --group or --tag.',
      'Use --all with --exclude, or drop --all.',
    );
  }
  if (flags.all || hasSelectors(flags)) return { repos: narrow(flags.all ? workspace.repos : named), by: 'flags' };
  const focus = ignoreFocus ? [] : focusState.read(workspace.root).current;
  if (focus.length === 0) return { repos: narrow(workspace.repos), by: 'default' };
  // A name that has left the registry selects nothing: widening to every repo would be the dangerous guess.
  return { repos: narrow(focus.flatMap((word) => lookUpRepos(workspace, word) ?? [])), by: 'focus', focus };
}

/** The flags; else the focus; else everything. In a tree, everything is the tree's repos. */
export function selectRepos(workspace: Workspace, flags: SelectionFlags, { ignoreFocus = false } = {}): Selection {
  const selection = selectInRegistry(workspace, flags, ignoreFocus);
  const tree = currentTree(workspace.root)?.name;
  if (tree === undefined) return selection;
  const isHere = (repo: Repo): boolean => isCloned(workspace, repo);
  const absent = flags.repo?.find((word) => !reposNamed(workspace, word, ['repo']).some(isHere));
  if (absent !== undefined) {
    const hint = `Run \`yarn metarepo tree add ${tree} ${shellWord(absent)}\`.`;
    throw usageError('not-in-tree', `${absent} is not in the tree ${tree}.`, hint);
  }
  return { ...selection, repos: selection.repos.filter(isHere), tree };
}
