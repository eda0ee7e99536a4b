// From a read manifest, or a scan, to the registry and the settings.
import path from 'node:path';
import type { TaskSetting } from '../across/tasks.js';
import { isInside, relativePath, withLinksResolved } from '../files/disk.js';
import type { Draft } from '../files/draft.js';
import { isCheckout } from '../git/git-dir.js';
import { repoNameFromUrl, resolveRemote, urlProblem } from '../git/url.js';
import { cleanRepoText } from '../stacks/repo-text.js';
import { groupBy } from '../support/collections.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import { oneLine } from '../support/words.js';
import { readConfig, setSetting } from '../workspace/config.js';
import { setRegistryFields } from '../workspace/registry-edit.js';
import { readWorkspace } from '../workspace/workspace.js';
import { remoteOfClone, withoutLogin } from './clone-facts.js';
import type { Manifest, ManifestRepo } from './manifest.js';
import { addFoundRepos, type FoundRepo, type ImportedRepo, isReservedFolder, nameProblem } from './register.js';

export interface NotCarried {
  what: string;
  /** The repos or tasks that had it. Empty for the file as a whole. */
  of: string[];
}

export interface BroughtIn {
  repos: ImportedRepo[];
  /** The tasks that were added. */
  tasks: string[];
  notCarried: NotCarried[];
}

/** Where a manifest's folders are, and where they go. */
export interface Layout {
  /** What they are relative to. */
  base: string;
  /** The folder that stands for the workspace's root: the root itself, unless the manifest lies elsewhere. */
  top: string;
  group?: string;
  /** The folders were never a layout, so those at the top go into a group's folder. */
  isLoose?: boolean;
}

/** A folder written on another system, such as C:\code on Linux, must not be taken for a relative one. */
export function cloneOf({ base }: Layout, { folder }: ManifestRepo): string {
  const isForeign = /^[a-z]:[\\/]/i.test(folder) && !path.isAbsolute(folder);
  return path.resolve(isForeign ? path.sep : base, folder.replaceAll('\\', '/'));
}

/** A relative local remote is stored from the root. */
function storedUrl(url: string, base: string, root: string): string {
  const resolved = urlProblem(url) ? url : resolveRemote(url, base);
  return resolved === url ? url : relativePath(withLinksResolved(root), resolved);
}

/** Why a repo cannot keep its folder, if there is a reason. */
function whyMoved(layout: Layout, clone: string): string | undefined {
  if (!isInside(layout.top, clone)) return 'lies outside the workspace';
  return isReservedFolder(relativePath(layout.top, clone)) ? 'the workspace itself uses' : undefined;
}

async function toFound(manifest: Manifest, layout: Layout, root: string, repo: ManifestRepo): Promise<FoundRepo> {
  const { name, folder: _, url: written, skip, description, dependsOn: __, group, ...fields } = repo;
  const clone = cloneOf(layout, repo);
  const folder = relativePath(layout.top, clone) || '.';
  const unusable = nameProblem(clone);
  if (unusable) return { folder, entry: { git: '' }, skip: unusable };
  const url = written ?? (skip ? undefined : await remoteOfClone(clone));
  const git = storedUrl(withoutLogin(url ?? ''), layout.base, root);
  const noUrl = isCheckout(clone) ? 'its clone has no remote' : 'it has no URL, and no clone to read one from';
  const why = isInside(clone, layout.top) ? 'it is the folder that holds the others' : (skip ?? (url ? undefined : noUrl));
  if (why) return { folder, entry: { git }, skip: why };

  const moved = whyMoved(layout, clone);
  if (url !== withoutLogin(url ?? '')) manifest.lose('the login in the URL: let a credential helper supply it', name);
  if (moved) manifest.lose(`a folder that ${moved}`, name);
  const isPlacedByUs = !!moved || (layout.isLoose && (!folder.includes('/') || layout.group !== undefined));
  // Some layouts end every folder in the same word, such as /main.
  const own = path.basename(clone);
  const isShared = isPlacedByUs && manifest.repos.some((other) => other !== repo && path.basename(other.folder) === own);
  const entry = {
    name: isShared ? repoNameFromUrl(git) : own,
    git,
    description: description && cleanRepoText(description, 500),
    ...fields,
  };
  return { folder: isPlacedByUs ? undefined : folder, group: layout.group ?? group, entry };
}

function addTasks(draft: Draft, manifest: Manifest, referTo: (name: string) => string | undefined): string[] {
  const known = readConfig(draft).tasks ?? {};
  return [...manifest.tasks].flatMap(([name, { command, description, repos }]) => {
    const setting: TaskSetting = { command, description, repos: repos?.flatMap((repo) => referTo(repo) ?? []) };
    if (Object.hasOwn(known, name)) {
      const existing = known[name];
      if ((typeof existing === 'string' ? existing : existing?.command) !== command)
        manifest.lose('tasks whose name the workspace already uses', name);
      return [];
    }
    setSetting(draft, ['tasks', name], description || repos ? setting : command);
    return name;
  });
}

/** Adds the manifest's repos and tasks to a draft that already is a workspace. */
export async function bringIn(draft: Draft, manifest: Manifest, layout: Layout): Promise<BroughtIn> {
  const found = await mapParallel(manifest.repos, LOCAL_JOBS, (repo) => toFound(manifest, layout, draft.root, repo));
  const repos = addFoundRepos(draft, found);
  const registered = readWorkspace(draft).repos;
  const named = groupBy(registered, (repo) => repo.name);
  const places = new Map(manifest.repos.map(({ name }, index) => [name, repos[index]]));
  // The registry knows a repo by its folder's name, or by its path where names repeat.
  const referTo = (word: string): string | undefined => {
    const place = places.get(word);
    if (!place || place.outcome === 'skipped')
      return named.has(word) || registered.some((repo) => repo.path === word) ? word : undefined;
    return named.get(place.name)?.length === 1 ? place.name : place.path;
  };
  for (const [index, { name, dependsOn = [] }] of manifest.repos.entries()) {
    const repo =
      dependsOn.length > 0 && repos[index]?.outcome === 'added' && registered.find((known) => known.path === repos[index]?.path);
    if (!repo) continue;
    for (const unknown of dependsOn.filter((word) => !referTo(word)))
      manifest.lose(`a dependency on ${unknown}, which is no repo here`, name);
    const known = dependsOn.flatMap((word) => referTo(word) ?? []);
    if (known.length > 0) setRegistryFields(draft, repo, { dependsOn: known });
  }
  const tasks = addTasks(draft, manifest, referTo);
  const notCarried = [...manifest.lost].map(([what, whose]) => ({ what: oneLine(what, 200), of: [...whose].filter(Boolean) }));
  return { repos, tasks, notCarried };
}
