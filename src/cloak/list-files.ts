// Git decides what is ignored, in a repo or outside one.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { lstatIfExists, relativePath, removeTree } from '../files/disk.js';
import { globMatcher } from '../files/globs.js';
import { ancestorsOf, joinPath, nameOf } from '../files/paths.js';
import { isCheckout } from '../git/git-dir.js';
import { gitList, tryGit } from '../git/run.js';
import { groupBy, unique } from '../support/collections.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import { LAYOUT } from '../workspace/layout.js';
import { findUp } from '../workspace/root.js';
import { isCloned, openWorkspace } from '../workspace/workspace.js';
import { type CloakMap, MAP_FILE } from './map.js';

const UNTRACKED = ['--others', '--exclude-standard', '--exclude=node_modules/', '--exclude=.DS_Store'];

/** Gives `work` the options that make git treat any folder as a work tree, and read no `.git` in it. */
async function withoutRepo<Result>(work: (options: string[]) => Promise<Result>): Promise<Result> {
  const gitDir = fs.mkdtempSync(path.join(os.tmpdir(), 'metarepo-list-'));
  try {
    for (const name of ['objects', 'refs']) fs.mkdirSync(path.join(gitDir, name));
    fs.writeFileSync(path.join(gitDir, 'HEAD'), 'ref: refs/heads/none\n');
    return await work([`--git-dir=${gitDir}`, '--work-tree=.']);
  } finally {
    removeTree(gitDir);
  }
}

/** Git starts elsewhere, since Windows would prefer a git.exe in the folder that it starts in. */
const listPlain = (folder: string): Promise<string[]> =>
  withoutRepo((options) => gitList(path.dirname(process.execPath), ['-C', folder, ...options, 'ls-files', '-z', ...UNTRACKED]));

/** Whether the repo around `folder` has a say in it. One that ignores all of it has none. */
async function isGoverned(folder: string): Promise<boolean> {
  if (isCheckout(folder)) return true;
  return findUp(folder, '.git') !== undefined && (await tryGit(folder, ['check-ignore', '--quiet', '--', '.'])).exitCode === 1;
}

/** Git lists an inner repo as one entry, which is then listed by itself. */
async function expand(root: string, folder: string, list: (folder: string) => Promise<string[]>): Promise<string[]> {
  const entries = (await list(path.join(root, folder))).map((entry) => joinPath(folder, entry.replace(/\/$/, '')));
  const kinds = groupBy(entries, (entry) => lstatIfExists(path.join(root, entry))?.isDirectory());
  const inner = (kinds.get(true) ?? []).filter((entry) => nameOf(entry) !== '.' && fs.existsSync(path.join(root, entry, '.git')));
  const below = await mapParallel(inner, LOCAL_JOBS, (entry) => expand(root, entry, list));
  return [...(kinds.get(false) ?? []), ...below.flat()];
}

/** A workspace hides its clones from git, and they are what one would share. */
function clonesBelow(source: string): string[] {
  const root = findUp(source, LAYOUT.registry);
  const workspace = root ? openWorkspace({ root }) : undefined;
  if (!root || !workspace) return [];
  return workspace.repos
    .filter((repo) => isCloned(workspace, repo))
    .map((repo) => relativePath(source, path.join(root, repo.path)))
    .filter((clone) => clone !== '' && !clone.startsWith('../') && clone !== '..');
}

/** The files and links below a real folder that are not ignored, in every repo there. */
export async function listRealFiles(source: string, cloaked: string): Promise<string[]> {
  const list = async (folder: string): Promise<string[]> =>
    (await isGoverned(folder)) ? gitList(folder, ['ls-files', '-z', '--cached', ...UNTRACKED]) : listPlain(folder);
  const files = await mapParallel(['', ...clonesBelow(source)], LOCAL_JOBS, (folder) => expand(source, folder, list));
  const skipped = [relativePath(source, cloaked), ...(fs.existsSync(path.join(source, LAYOUT.lock)) ? [LAYOUT.runtime] : [])];
  return unique(files.flat())
    .filter((file) => nameOf(file) !== MAP_FILE && !skipped.some((folder) => file.startsWith(`${folder}/`)))
    .sort();
}

/** The same for a cloaked folder. A repo in it is someone else's, and its configuration could run commands. */
export async function listCloakedFiles(cloaked: string): Promise<string[]> {
  if (!fs.existsSync(cloaked)) return [];
  const isLeftover = (file: string): boolean => /\.\d+-[0-9a-f]{8}\.tmp$/.test(file);
  return (await expand(cloaked, '', listPlain)).filter((file) => nameOf(file) !== MAP_FILE && !isLeftover(file)).sort();
}

/** Those of `files`, which need not exist, that the real folder's rules ignore. */
export async function ignoredAmong(real: string, files: readonly string[]): Promise<Set<string>> {
  const repoOf = (file: string): string => ancestorsOf(file).findLast((folder) => isCheckout(path.join(real, folder))) ?? '';
  const ignored = await mapParallel([...groupBy(files, repoOf)], LOCAL_JOBS, async ([repo, inRepo]) => {
    const folder = path.join(real, repo);
    const input = inRepo.map((file) => `./${file.slice(repo ? repo.length + 1 : 0)}\0`).join('');
    const ask = (options: string[]) => tryGit(folder, [...options, 'check-ignore', '-z', '--stdin'], { input });
    const { stdout } = await ((await isGoverned(folder)) ? ask([]) : withoutRepo(ask));
    return stdout.split('\0').flatMap((file) => (file ? [joinPath(repo, file.slice('./'.length))] : []));
  });
  return new Set(ignored.flat());
}

/** The real files that earlier pulls' globs take today. */
export async function listSelected({ selections }: CloakMap, real: string, cloaked: string): Promise<string[]> {
  const matchers = selections.map(({ globs, exclude }) => ({ takes: globMatcher(globs), drops: globMatcher(exclude) }));
  const files = matchers.length > 0 ? await listRealFiles(real, cloaked) : [];
  return files.filter((file) => matchers.some(({ takes, drops }) => takes(file) && !drops(file)));
}
