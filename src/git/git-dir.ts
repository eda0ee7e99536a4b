// Reads from .git what would otherwise cost a process per repo.
import fs from 'node:fs';
import path from 'node:path';
import { listIfExists, lstatIfExists, readBytesIfExists } from '../files/disk.js';
import { git, gitAnswer } from './run.js';
import { isSameRemote } from './url.js';

export interface GitDirs {
  /** Holds this checkout's HEAD and index. */
  own: string;
  /** Holds config, refs and info/exclude. It differs from `own` in a linked worktree. */
  common: string;
}

export type Operation = 'rebase' | 'merge' | 'cherry-pick' | 'revert' | 'bisect';

const OPERATION_FILES: [string, Operation][] = [
  ['rebase-merge', 'rebase'],
  ['rebase-apply', 'rebase'],
  ['MERGE_HEAD', 'merge'],
  ['CHERRY_PICK_HEAD', 'cherry-pick'],
  ['REVERT_HEAD', 'revert'],
  ['BISECT_LOG', 'bisect'],
];

const readLine = (file: string): string | undefined => readBytesIfExists(file)?.toString().trim();

/** Undefined unless `folder` is itself the top of a checkout. Without this check git would act on the repo around it. */
export function findGitDirs(folder: string): GitDirs | undefined {
  const dotGit = path.join(folder, '.git');
  const stats = lstatIfExists(dotGit);
  if (!stats) return undefined;
  const own = stats.isFile() ? path.resolve(folder, readLine(dotGit)?.replace(/^gitdir: /, '') ?? '') : dotGit;
  if (!fs.existsSync(path.join(own, 'HEAD'))) return undefined;
  const common = path.resolve(own, readLine(path.join(own, 'commondir')) ?? '');
  return ['objects', 'refs'].every((name) => fs.existsSync(path.join(common, name))) ? { own, common } : undefined;
}

export function isCheckout(folder: string): boolean {
  return findGitDirs(folder) !== undefined;
}

export function operationInProgress(dirs: GitDirs): Operation | undefined {
  return OPERATION_FILES.find(([file]) => fs.existsSync(path.join(dirs.own, file)))?.[1];
}

function readLooseRefs(folder: string, prefix: string, refs: Map<string, string>): void {
  for (const entry of listIfExists(folder)) {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory()) readLooseRefs(file, `${prefix}${entry.name}/`, refs);
    else refs.set(prefix + entry.name, readLine(file) ?? '');
  }
}

/** Every ref by its full name: a commit id, or `ref: <target>` for a symbolic one. */
export async function readRefs(folder: string, dirs: GitDirs): Promise<Map<string, string>> {
  const inFiles = !fs.existsSync(path.join(dirs.common, 'reftable'));
  const listing = inFiles
    ? (readLine(path.join(dirs.common, 'packed-refs')) ?? '')
    : await git(folder, ['for-each-ref', '--format=%(if)%(symref)%(then)ref: %(symref)%(else)%(objectname)%(end) %(refname)']);
  const refs = new Map<string, string>();
  for (const [, value = '', name = ''] of listing.matchAll(/^(ref: \S+|[0-9a-f]+) (\S+)$/gm)) refs.set(name, value);
  if (inFiles) readLooseRefs(path.join(dirs.common, 'refs'), 'refs/', refs);
  return refs;
}

export async function listRemotes(folder: string): Promise<{ name: string; address: string }[]> {
  const listing = (await gitAnswer(folder, ['config', '-z', '--get-regexp', '^remote\\..*\\.url$'])) ?? '';
  return [...listing.matchAll(/remote\.([^\n]+)\.url\n([^\0]*)/g)].map(([, name = '', address = '']) => ({ name, address }));
}

export interface RemoteMatch {
  /** The remote that points at the wanted repo, if one does. */
  name: string | undefined;
  /** Otherwise, where `origin` points. */
  originUrl: string | undefined;
}

/** Finds the remote for `url`. It need not be `origin`, which may be someone's fork. */
export async function findRemote(folder: string, dirs: GitDirs, url: string): Promise<RemoteMatch> {
  const config = readLine(path.join(dirs.common, 'config')) ?? '';
  if (config.includes(`[remote "origin"]\n\turl = ${url}\n`)) return { name: 'origin', originUrl: url };
  const remotes = await listRemotes(folder);
  const origin = remotes.find(({ name }) => name === 'origin');
  const match = (origin ? [origin, ...remotes] : remotes).find(({ address }) => isSameRemote(address, url));
  return { name: match?.name, originUrl: origin?.address };
}

/** The remote's default branch as last seen, without asking the remote. */
export function knownDefaultBranch(refs: ReadonlyMap<string, string>, remote = 'origin'): string | undefined {
  const prefix = `ref: refs/remotes/${remote}/`;
  const head = refs.get(`refs/remotes/${remote}/HEAD`);
  return head?.startsWith(prefix) ? head.slice(prefix.length) : undefined;
}
