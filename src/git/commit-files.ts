// Reads a commit straight from git's objects. With no checkout, no filter runs and no link can be followed.
import { failure } from '../support/errors.js';
import { gitComplaint, gitList, tryGit } from './run.js';

/** A commit, and how to make git read the repo that holds it. */
export interface StoredCommit {
  cwd: string;
  gitArgs: readonly string[];
  commit: string;
}

export interface CommitFile {
  path: string;
  kind: 'file' | 'executable' | 'link' | 'submodule';
  id: string;
  size: number;
}

const KINDS: Record<string, CommitFile['kind']> = { '100755': 'executable', '120000': 'link', '160000': 'submodule' };
/** Git would otherwise map a whole large pack into memory. */
const LEAN = ['-c', 'core.packedGitLimit=32m', '-c', 'core.packedGitWindowSize=8m', '-c', 'core.deltaBaseCacheLimit=16m'];

/** The folder is named outright, since `safe.bareRepository` can forbid git to find it. */
export const inBareRepo = (cwd: string, commit: string): StoredCommit => ({ cwd, gitArgs: ['--git-dir=.'], commit });

export async function listCommitFiles({ cwd, gitArgs, commit }: StoredCommit): Promise<CommitFile[]> {
  return (await gitList(cwd, [...gitArgs, ...LEAN, 'ls-tree', '-r', '-l', '-z', commit])).map((line) => {
    const tab = line.indexOf('\t');
    const [mode = '', , id = '', size] = line.slice(0, tab).split(/ +/);
    return { path: line.slice(tab + 1), kind: KINDS[mode] ?? 'file', id, size: Number(size) || 0 };
  });
}

/** Groups of files that can be held in memory at once. */
export function inBatches(files: readonly CommitFile[], mostBytes: number): CommitFile[][] {
  const batches: CommitFile[][] = [];
  let bytes = Number.POSITIVE_INFINITY;
  for (const file of files) {
    bytes += file.size;
    if (bytes > mostBytes) {
      batches.push([]);
      bytes = file.size;
    }
    batches.at(-1)?.push(file);
  }
  return batches;
}

export async function readCommitFiles(
  { cwd, gitArgs }: StoredCommit,
  files: readonly CommitFile[],
): Promise<[CommitFile, Buffer][]> {
  const input = files.map(({ id }) => `${id}\n`).join('');
  const result = await tryGit(cwd, [...gitArgs, ...LEAN, 'cat-file', '--batch', '--buffer'], { input });
  let offset = 0;
  return files.map((file) => {
    const header = `${file.id} blob ${file.size}\n`;
    const start = offset + header.length;
    if (!result.ok || result.stdoutBytes.toString('latin1', offset, start) !== header)
      throw failure('git-failed', `a file could not be read: ${gitComplaint(result)}`, 'Run `git fsck` in that repo.');
    offset = start + file.size + 1;
    return [file, result.stdoutBytes.subarray(start, offset - 1)];
  });
}
