// Which of a few paths git tracks, or would show. Both answers are nearly always "none", and known without a process.
import path from 'node:path';
import { listIfExists, readBytesIfExists } from '../files/disk.js';
import type { GitDirs } from './git-dir.js';
import { gitList, tryGit } from './run.js';

/** The tracked files at or below `paths`, which are names at the top of the checkout. */
export async function trackedAmong(folder: string, dirs: GitDirs, paths: readonly string[]): Promise<Set<string>> {
  const index = readBytesIfExists(path.join(dirs.own, 'index'));
  if (!index) return new Set();
  // Version 4 shortens paths, and a split index keeps them elsewhere.
  const spellsPathsOut = index[7] !== 4 && !listIfExists(dirs.own).some(({ name }) => name.startsWith('sharedindex.'));
  const suspects = paths.filter((name) => !spellsPathsOut || index.includes(`${name}/`) || index.includes(`${name}\0`));
  return new Set(suspects.length > 0 ? await gitList(folder, ['--literal-pathspecs', 'ls-files', '-z', '--', ...suspects]) : []);
}

/** Those of `files` that a `!` line in a .gitignore brings back, which outranks info/exclude. */
export async function reincludedAmong(
  folder: string,
  ignoreFiles: readonly string[],
  files: readonly string[],
): Promise<string[]> {
  const hasNegation = ignoreFiles.some((file) => /^\W{0,3}!/m.test(readBytesIfExists(path.join(folder, file))?.toString() ?? ''));
  if (!hasNegation || files.length === 0) return [];
  const { stdout } = await tryGit(folder, ['check-ignore', '--no-index', '--verbose', '-z', '--stdin'], {
    input: files.join('\0'),
  });
  return [...stdout.matchAll(/[^\0]*\0[^\0]*\0([^\0]*)\0([^\0]*)\0/g)].flatMap(([, pattern, file]) =>
    pattern?.startsWith('!') && file ? file : [],
  );
}
