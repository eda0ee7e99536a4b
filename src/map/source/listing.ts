// A repo's files and their content, as git lists them: in the working copy, or at a commit.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { lstatIfExists } from '../../files/disk.js';
import { hashOf } from '../../files/text.js';
import { gitList, tryGit } from '../../git/run.js';
import { compareText } from '../../support/words.js';
import { installedFolders, kindOfFile } from './classify.js';

export interface Listing {
  commit: string | null;
  /** A file that the map reads differs from the commit. */
  uncommitted: boolean;
  /** Every file's path. */
  paths: string[];
  /** The git blob id of each file that the map reads, in order of path. */
  blobs: Map<string, string>;
  /** Undefined when the file has gone, and a number, its size, when it is over `most` bytes. */
  read(file: string, most: number): Buffer | number | undefined;
}

const LARGEST_HASHED = 32 * 1024 * 1024;

function sorted(blobs: Iterable<[string, string]>): Map<string, string> {
  const all = [...blobs];
  const installed = installedFolders(all.map(([file]) => file));
  const isRead = (file: string): boolean => !!kindOfFile(file) && !installed.some((folder) => file.startsWith(folder));
  return new Map(all.filter(([file]) => isRead(file)).sort(([a], [b]) => compareText(a, b)));
}

/** A link could lead to any file on this machine, so only regular files are read. */
function readFile(folder: string, file: string, most: number): Buffer | number | undefined {
  const stats = lstatIfExists(path.join(folder, file));
  if (!stats?.isFile()) return undefined;
  return stats.size > most ? stats.size : fs.readFileSync(path.join(folder, file));
}

async function listIndex(folder: string): Promise<Map<string, string>> {
  const blobs = new Map<string, string>();
  for (const entry of await gitList(folder, ['ls-files', '-z', '--stage']))
    if (entry.startsWith('100')) blobs.set(entry.slice(entry.indexOf('\t') + 1), entry.slice(7, entry.indexOf(' ', 7)));
  // Kinds are remembered, and this is time that would be spent waiting for `git status`.
  for (const file of blobs.keys()) kindOfFile(file);
  return blobs;
}

/** Tracked files and new ones that are not ignored. */
export async function listWorkingCopy(folder: string): Promise<Listing> {
  const [blobs, status] = await Promise.all([
    listIndex(folder),
    gitList(folder, [
      '--no-optional-locks',
      'status',
      '--porcelain=v2',
      '-z',
      '--branch',
      '--no-ahead-behind',
      '--no-renames',
      '--untracked-files=all',
      '--ignore-submodules=all',
    ]),
  ]);
  const algorithm = blobs.values().next().value?.length === 64 ? 'sha256' : 'sha1';
  for (const record of status) {
    const file = /^(?:1 .[^.](?: \S+){6}|u(?: \S+){9}|\?) (.*)$/s.exec(record)?.[1];
    if (!file) continue;
    const content = readFile(folder, file, kindOfFile(file) ? LARGEST_HASHED : -1);
    if (content === undefined) blobs.delete(file);
    else if (typeof content === 'number') blobs.set(file, `size ${content}`);
    else blobs.set(file, createHash(algorithm).update(`blob ${content.length}\0`).update(content).digest('hex'));
  }
  const commit = status.map((record) => /^# branch\.oid ([0-9a-f]+)$/.exec(record)?.[1]).find(Boolean) ?? null;
  const uncommitted = status.some((record) => kindOfFile(/^(?:1(?: \S+){7}|u(?: \S+){9}|\?) (.*)$/s.exec(record)?.[1] ?? ''));
  return {
    commit,
    uncommitted,
    paths: [...blobs.keys()].sort(),
    blobs: sorted(blobs),
    read: (file, most) => readFile(folder, file, most),
  };
}

/** The content of several objects, each given as an id or as `commit:path`. */
export async function readObjects(folder: string, names: readonly string[]): Promise<(Buffer | undefined)[]> {
  if (names.length === 0) return [];
  const { stdoutBytes: output } = await tryGit(folder, ['cat-file', '--batch'], { input: `${names.join('\n')}\n` });
  let offset = 0;
  return names.map(() => {
    const end = output.indexOf(10, offset);
    const size = /^[0-9a-f]+ blob (\d+)$/.exec(output.toString('utf8', offset, Math.max(offset, end)))?.[1];
    offset = end + 1 + (size ? Number(size) + 1 : 0);
    return size ? output.subarray(end + 1, offset - 1) : undefined;
  });
}

/** The files at a commit. Those that are the same in the working copy are read from there. */
export async function listCommit(folder: string, commit: string, working: Listing): Promise<Listing> {
  const entries = (await gitList(folder, ['ls-tree', '-r', '-z', commit])).filter((entry) => entry.startsWith('100'));
  const all = entries.map((entry): [string, string] => [
    entry.slice(entry.indexOf('\t') + 1),
    entry.slice(12, entry.indexOf('\t')),
  ]);
  const blobs = sorted(all);
  const differing = [...blobs].filter(([file, blob]) => working.blobs.get(file) !== blob);
  const contents = await readObjects(
    folder,
    differing.map(([, blob]) => blob),
  );
  const older = new Map(differing.map(([file], at) => [file, contents[at]]));
  const read = (file: string, most: number): Buffer | number | undefined => {
    const content = older.get(file);
    if (!older.has(file)) return working.read(file, most);
    return content && content.length > most ? content.length : content;
  };
  return { commit, uncommitted: false, paths: all.map(([file]) => file).sort(), blobs, read };
}

/** Changes when one of the files does. */
export function fingerprintOf({ blobs }: Pick<Listing, 'blobs'>, files: Iterable<string> = blobs.keys()): string {
  return hashOf([...files].map((file) => `${blobs.get(file)} ${file}`).join('\n'));
}
