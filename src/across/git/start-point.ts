import { likelyDefault, PIN_REF } from '../../clones/target.js';
import { findGitDirs, findRemote, type GitDirs, knownDefaultBranch, readRefs } from '../../git/git-dir.js';
import { gitAnswer } from '../../git/run.js';
import { failure } from '../../support/errors.js';
import type { Repo } from '../../workspace/registry.js';
import { cloneFolder, remoteUrl, type Workspace } from '../../workspace/workspace.js';

/** A user's clone, read without starting git. */
export interface Source {
  folder: string;
  dirs: GitDirs;
  remote: string;
  url: string;
  refs: Map<string, string>;
}

export interface StartPoint {
  /** A full ref name where there is one. */
  from: string;
  base: string;
}

export async function readSource(workspace: Workspace, repo: Repo): Promise<Source> {
  const folder = cloneFolder(workspace, repo);
  const dirs = findGitDirs(folder);
  if (!dirs) throw failure('not-cloned', `${repo.path} is not cloned.`, `Run \`yarn setup --repo ${repo.path}\`.`);
  const url = remoteUrl(workspace, repo);
  const remote = (await findRemote(folder, dirs, url)).name ?? 'origin';
  return { folder, dirs, remote, url, refs: await readRefs(folder, dirs) };
}

/** The same for a member of a tree, whose repo may since have left the registry. */
export function readMemberSource(home: Workspace, { path }: { path: string }): Promise<Source> {
  const unlisted: Repo = { name: path, path, git: path, group: '', description: '', tags: [] };
  return readSource(home, home.repos.find((repo) => repo.path === path) ?? unlisted);
}

export const commitOf = (folder: string, ref: string): Promise<string | undefined> =>
  gitAnswer(folder, ['rev-parse', '--verify', '--quiet', `${ref}^{commit}`]);

/** The first of `names` that is a branch, else `ref` as git reads it. */
async function resolve({ folder, refs }: Source, names: string[], ref: string): Promise<StartPoint | undefined> {
  const from = names.find((name) => /^[0-9a-f]+$/.test(refs.get(name) ?? ''));
  const base = from ? refs.get(from) : await commitOf(folder, ref);
  // HEAD~1 and the like would mean something else later, and in another worktree.
  return base ? { from: from ?? (refs.has(`refs/tags/${ref}`) ? `refs/tags/${ref}` : base), base } : undefined;
}

/** What a user's `--from` means in this repo: their own branch, else the remote's, else a tag or commit. */
export function namedStart(source: Source, ref: string): Promise<StartPoint | undefined> {
  return resolve(source, [`refs/heads/${ref}`, `refs/remotes/${source.remote}/${ref}`, `refs/remotes/${ref}`, ref], ref);
}

/** The branch that the repo follows, or its pin. */
export function defaultBranchOf({ refs, remote }: Source, repo: Pick<Repo, 'branch'>): string | undefined {
  const prefix = `refs/remotes/${remote}/`;
  const branches = [...refs.keys()].filter((ref) => ref.startsWith(prefix)).map((ref) => ref.slice(prefix.length));
  return repo.branch || knownDefaultBranch(refs, remote) || likelyDefault(branches);
}

/** The default branch as last fetched, so that nothing of the user's own work comes along. */
export async function defaultStart(source: Source, repo: Repo): Promise<StartPoint | undefined> {
  const name = defaultBranchOf(source, repo);
  if (name === undefined) return resolve(source, [], 'HEAD');
  const start = await resolve(source, [`refs/remotes/${source.remote}/${name}`, `refs/heads/${name}`], name);
  return start ?? resolve(source, [], source.refs.has(PIN_REF) ? PIN_REF : 'HEAD');
}

export function shortRef(ref: string): string {
  return /^[0-9a-f]{40,}$/.test(ref) ? ref.slice(0, 7) : ref.replace(/^refs\/(heads|remotes|tags)\//, '');
}
