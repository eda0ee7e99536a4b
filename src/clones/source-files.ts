import fs from 'node:fs';
import path from 'node:path';
import { isInside, listIfExists, lstatIfExists, relativePath } from '../files/disk.js';
import { pathProblem } from '../files/paths.js';
import { gitAnswer } from '../git/run.js';
import { unique } from '../support/collections.js';
import { usageError } from '../support/errors.js';

const NEVER = /(^|\/)(\.git|node_modules|__pycache__|\.DS_Store|\.env)(\/|$)/;
const MOST_LISTED = 200_000;
const MOST_COPIED = { files: 5_000, megabytes: 64 };

function walk(folder: string, prefix: string, found: string[]): string[] {
  for (const entry of listIfExists(path.join(folder, prefix))) {
    if (found.length > MOST_LISTED)
      throw usageError('source-too-large', `${folder} holds too many files.`, 'Name a folder in it.');
    if (NEVER.test(entry.name)) continue;
    if (entry.isDirectory()) walk(folder, `${prefix}${entry.name}/`, found);
    else found.push(prefix + entry.name);
  }
  return found;
}

/** The files in someone's folder that are meant to be shared: not those that git ignores there. */
export async function listSource(folder: string): Promise<string[]> {
  const listing = await gitAnswer(folder, ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  const files = listing ? unique(listing.split('\0')) : walk(folder, '', []);
  return files.filter((file) => file && !NEVER.test(file) && !pathProblem(file) && lstatIfExists(path.join(folder, file))).sort();
}

export interface SourceContent {
  content: Map<string, Buffer>;
  executable: string[];
  /** Links that lead out of the source or to a folder, and submodules. */
  leftOut: string[];
}

/** Reads `files` from a folder. A link is followed only to a file in that folder. */
export function readSource(folder: string, files: readonly string[]): SourceContent {
  const base = fs.realpathSync(folder);
  const result: SourceContent = { content: new Map(), executable: [], leftOut: [] };
  let size = 0;
  for (const file of files) {
    const real = fs.existsSync(path.join(base, file)) ? fs.realpathSync(path.join(base, file)) : undefined;
    const isShared = real && isInside(base, real) && !NEVER.test(relativePath(base, real));
    const stats = isShared ? fs.statSync(real) : undefined;
    if (!real || !stats?.isFile()) {
      result.leftOut.push(file);
      continue;
    }
    size += stats.size;
    if (size > MOST_COPIED.megabytes * 2 ** 20 || files.length > MOST_COPIED.files) {
      const message = `That is more than ${MOST_COPIED.files} files or ${MOST_COPIED.megabytes} MB to copy into the workspace.`;
      throw usageError('source-too-large', message, 'Check that it is the right folder or repo.');
    }
    if (stats.mode & 0o100) result.executable.push(file);
    result.content.set(file, fs.readFileSync(real));
  }
  return result;
}
