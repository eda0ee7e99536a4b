import fs from 'node:fs';
import path from 'node:path';
import { listIfExists, lstatIfExists, readTextIfExists, removeTree, uniqueSuffix } from '../files/disk.js';
import { findGitDirs, readRefs } from '../git/git-dir.js';
import type { Network } from '../git/network.js';
import { git } from '../git/run.js';
import { failure } from '../support/errors.js';
import { PARTIAL_MARK } from '../workspace/excludes.js';
import type { Repo } from '../workspace/registry.js';
import { cloneFolder, remoteUrl, type Workspace } from '../workspace/workspace.js';
import { type Clone, fetchPin, likelyDefault, looksLikeCommit, recordPin, updateSubmodules } from './target.js';

/** A hidden name beside `folder`, for a clone that is not complete. */
export function partialFolder(folder: string): string {
  return path.join(path.dirname(folder), `.${path.basename(folder).slice(0, 100)}${PARTIAL_MARK}${uniqueSuffix()}`);
}

/** Removes what killed runs left. The caller holds the workspace's lock, so none of it is in use. */
export function removePartialClones(workspace: Workspace): void {
  for (const parent of new Set(workspace.repos.map((repo) => path.dirname(cloneFolder(workspace, repo))))) {
    for (const { name } of listIfExists(parent)) {
      if (name.startsWith('.') && name.includes(PARTIAL_MARK)) removeTree(path.join(parent, name));
    }
  }
}

function cloneArguments({ repo, url, folder }: Clone): string[] {
  const { branch, depth, filter } = repo;
  return [
    ...['clone', '--progress', '--origin=origin', '--no-recurse-submodules'],
    ...(branch && !looksLikeCommit(branch) ? [`--branch=${branch}`] : []),
    // From a local path git would copy everything and ignore both.
    ...(depth || filter ? ['--no-local'] : []),
    ...(depth ? [`--depth=${depth}`] : []),
    ...(filter ? [`--filter=${filter}`] : []),
    ...['--', url, folder],
  ];
}

/** Covers what `git clone` cannot: a pinned commit, and a remote whose HEAD names no branch. */
async function settle(clone: Clone): Promise<void> {
  const { repo, folder } = clone;
  const dirs = findGitDirs(folder);
  const refs = dirs ? await readRefs(folder, dirs) : new Map<string, string>();
  const prefix = 'refs/remotes/origin/';
  const branches = [...refs.keys()].filter((ref) => ref.startsWith(prefix)).map((ref) => ref.slice(prefix.length));
  const hasLocalBranch = [...refs.keys()].some((ref) => ref.startsWith('refs/heads/'));
  const wanted = repo.branch || (hasLocalBranch ? undefined : likelyDefault(branches));
  if (!wanted) return;
  const head = readTextIfExists(path.join(folder, '.git/HEAD'))?.trim();
  if (branches.includes(wanted)) {
    if (head !== `ref: refs/heads/${wanted}`)
      await git(folder, ['checkout', '--quiet', '-B', wanted, '--track', prefix + wanted]);
    return;
  }
  if (looksLikeCommit(wanted)) await git(folder, ['checkout', '--quiet', '--detach', await fetchPin(clone, wanted)]);
  await recordPin(folder);
}

/** Makes sure that a clone can be renamed to the repo's folder, and returns that. */
export function clearPlace(workspace: Workspace, repo: Repo): string {
  const target = cloneFolder(workspace, repo);
  const existing = lstatIfExists(target);
  if (existing && (!existing.isDirectory() || listIfExists(target).length > 0)) {
    throw failure(
      'not-a-repo',
      'something that is not a git repo is in its place',
      `Move ${repo.path} out of the way, then run \`yarn setup\`.`,
    );
  }
  if (existing) fs.rmdirSync(target);
  fs.mkdirSync(path.dirname(target), { recursive: true });
  return target;
}

/** Clones beside the target and renames at the end, so that a folder with the repo's name is always complete. */
export async function cloneRepo(workspace: Workspace, repo: Repo, network: Network): Promise<void> {
  const target = clearPlace(workspace, repo);
  const clone: Clone = { repo, folder: partialFolder(target), url: remoteUrl(workspace, repo), remote: 'origin', network };
  try {
    await network.git({
      cwd: workspace.root,
      url: clone.url,
      args: cloneArguments(clone),
      beforeRetry: () => removeTree(clone.folder),
    });
    await settle(clone);
    await updateSubmodules(clone);
    fs.renameSync(clone.folder, target);
  } catch (error) {
    removeTree(clone.folder);
    throw error;
  }
}
