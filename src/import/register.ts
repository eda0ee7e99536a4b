// The one way that found repos get into the registry, whatever found them.
import type { Draft } from '../files/draft.js';
import { setJsonValue } from '../files/json-edit.js';
import { ancestorsOf, collisionKey, joinPath, nameOf, normalizePath, parentOf, pathProblem } from '../files/paths.js';
import type { PlanResult } from '../files/plan.js';
import { hideCredentials, isSameRemote, repoNameFromUrl, resolveRemote } from '../git/url.js';
import { groupBy } from '../support/collections.js';
import { errorInfo } from '../support/errors.js';
import { oneLine } from '../support/words.js';
import { type ChangeOptions, changeWorkspace } from '../sync/change-workspace.js';
import { LAYOUT } from '../workspace/layout.js';
import { parseRegistry, type Registry, type RegistryEntry, type Repo } from '../workspace/registry.js';
import { addRegistryEntry } from '../workspace/registry-edit.js';

const DEFAULT_GROUP = 'repos';

export interface FoundRepo {
  /** Where its clone goes, from the workspace root. Default: in its group's folder, named as git would name it. */
  folder?: string;
  /** Default: the group that has that folder, else one named after its first step. */
  group?: string;
  entry: Omit<RegistryEntry, 'name' | 'path'> & { name?: string };
  /** Why it must be left out, when the finder already knows. */
  skip?: string;
}

export interface ImportedRepo {
  name: string;
  path: string;
  /** `unchanged`: the registry has it already, at `path`. */
  outcome: 'added' | 'unchanged' | 'skipped';
  detail?: string;
}

export interface ImportResult extends PlanResult {
  /** In the order in which they were given. */
  repos: ImportedRepo[];
}

function place({ groups }: Registry, { folder, group, entry }: FoundRepo): { group: string; path: string } {
  if (folder === undefined) {
    const word = group ?? DEFAULT_GROUP;
    const known = groups.find(({ name }) => name === word) ?? groups.find(({ folders }) => folders.includes(word));
    const name = entry.name ?? repoNameFromUrl(entry.git);
    const usual = joinPath(known?.folders[0] ?? word, name);
    return { group: known?.name ?? word, path: isReservedFolder(usual) ? `${word}/${name}` : usual };
  }
  const path = pathProblem(folder) ? folder : normalizePath(folder);
  const holder = groups.find(({ folders }) => folders.includes(parentOf(path)))?.name;
  return { group: group ?? holder ?? (ancestorsOf(path)[0]?.replace(/^[$@]+/, '') || DEFAULT_GROUP), path };
}

/** Why no system could have a folder of this name, if there is a reason. */
export function nameProblem(folder: string): string | undefined {
  if (/\p{Cc}/u.test(folder)) return 'its folder holds a control character';
  const isLong = folder.length > 1_000 || folder.split(/[\\/]/).some((step) => Buffer.byteLength(step) > 255);
  return isLong ? "its folder's name is too long" : undefined;
}

/** Lets the registry's own reader judge the entry, so that one bad repo cannot spoil the rest. */
function entryProblem(group: string, path: string, entry: RegistryEntry): string | undefined {
  if (pathProblem(path)) return `its folder ${pathProblem(path)}`;
  if (group.startsWith('$')) return 'its group starts with "$"';
  try {
    parseRegistry(JSON.stringify({ [group]: [entry] }), '');
    return undefined;
  } catch (error) {
    return errorInfo(error).message.replace(/^:1: (repo ".*?":? )?(.*)\.$/s, 'it $2');
  }
}

export function isReservedFolder(path: string): boolean {
  return !!entryProblem(DEFAULT_GROUP, path, { name: path, path: '.', git: 'x' })?.includes('workspace itself uses');
}

function appendEntries(draft: Draft, registry: Registry, added: readonly [string, RegistryEntry][]): void {
  for (const [group, pairs] of groupBy(added, ([name]) => name)) {
    const entries = pairs.map(([, entry]) => entry);
    if (registry.groups.some(({ name, repos }) => name === group && repos.length > 0)) {
      for (const entry of entries) addRegistryEntry(draft, group, entry);
      continue;
    }
    // A whole group at once: a thousand single edits would each parse the file again.
    draft.writeText(LAYOUT.registry, setJsonValue(draft.readText(LAYOUT.registry) ?? '{}\n', LAYOUT.registry, [group], entries));
  }
}

/** Adds to the draft's registry those that it lacks. What it has is never changed, so a second import does nothing. */
export function addFoundRepos(draft: Draft, found: readonly FoundRepo[]): ImportedRepo[] {
  const registry = parseRegistry(draft.readText(LAYOUT.registry) ?? '{}');
  const places = found.map((repo) => place(registry, repo));
  const isSame = (a: string, b: string): boolean => isSameRemote(resolveRemote(a, draft.root), resolveRemote(b, draft.root));
  const taken = new Map<string, Pick<Repo, 'path' | 'git'>>(registry.repos.map((repo) => [collisionKey(repo.path), repo]));
  const spellings = new Map(
    registry.repos.flatMap(({ path }) => [...ancestorsOf(path), path].map((step) => [collisionKey(step), step])),
  );
  // One remote may be checked out in several folders, so an entry that stands for one found repo cannot stand for another.
  const claimed = new Set(
    found.flatMap(({ entry }, index) =>
      isSame(taken.get(collisionKey(places[index]?.path ?? ''))?.git ?? '\0', entry.git) ? (places[index]?.path ?? []) : [],
    ),
  );
  const elsewhere = groupBy(
    registry.repos.filter(({ path }) => !claimed.has(path)),
    (repo) => repoNameFromUrl(repo.git).toLowerCase(),
  );
  const added: [string, RegistryEntry][] = [];
  const results = found.map(({ entry: { name: _, git, description, ...fields }, skip }, index): ImportedRepo => {
    const { group, path } = places[index] as { group: string; path: string };
    const result = (outcome: ImportedRepo['outcome'], detail?: string, where = path): ImportedRepo => {
      const shown = oneLine(hideCredentials(where), 300) || '.';
      return { name: nameOf(shown), path: shown, outcome, detail };
    };
    if (skip) return result('skipped', skip);
    const holder = taken.get(collisionKey(path));
    const moved = elsewhere.get(repoNameFromUrl(git).toLowerCase())?.find((repo) => isSame(repo.git, git));
    const known = holder && isSame(holder.git, git) ? holder : moved;
    if (known) return result('unchanged', undefined, known.path);
    if (holder) return result('skipped', `its folder is that of ${holder.git}`);
    const steps = [...ancestorsOf(path), path];
    const rival = steps.map((step) => spellings.get(collisionKey(step)) ?? step).find((spelled, at) => spelled !== steps[at]);
    if (rival) return result('skipped', `its folder differs from ${rival} only in case`);
    const entry = { name: nameOf(path), description: description || undefined, git, path: `./${parentOf(path)}`, ...fields };
    const problem = nameProblem(path) ?? entryProblem(group, path, entry);
    if (problem) return result('skipped', problem);
    const file = steps.find((step) => draft.kind(step) === 'file');
    if (file) return result('skipped', `the file ${file} is in the way`);
    taken.set(collisionKey(path), { path, git });
    for (const step of steps) spellings.set(collisionKey(step), step);
    added.push([group, entry]);
    return result('added');
  });
  appendEntries(draft, registry, added);
  return results;
}

/** Writes the registry and syncs. It clones nothing. */
export async function importRepos(options: ChangeOptions, found: readonly FoundRepo[]): Promise<ImportResult> {
  let repos: ImportedRepo[] = [];
  const plan = await changeWorkspace(options, (draft) => {
    repos = addFoundRepos(draft, found);
  });
  return { repos, ...plan };
}
