// Reads a commit straight from git's objects. With no checkout, no filter runs and no link can be followed.
import { git, gitComplaint, gitList, tryGit } from '../git/run.js';
import { failure } from '../support/errors.js';

export interface TreeEntry {
  file: string;
  kind: 'file' | 'executable' | 'link' | 'submodule';
  id: string;
  size: number;
}

const KINDS: Record<string, TreeEntry['kind']> = { '100755': 'executable', '120000': 'link', '160000': 'submodule' };
const BATCH_BYTES = 1024 * 1024;
/** Naming the folder also satisfies `safe.bareRepository`. Git would otherwise map a whole large pack into memory. */
const HERE = [
  '--git-dir=.',
  '-c',
  'core.packedGitLimit=32m',
  '-c',
  'core.packedGitWindowSize=8m',
  '-c',
  'core.deltaBaseCacheLimit=16m',
];

export async function readCommit(gitDir: string, revision: string): Promise<{ commit: string; commitTime: string }> {
  const line = await git(gitDir, [...HERE, 'log', '-1', '--no-show-signature', '--format=%H %ct', revision, '--']);
  const [commit = '', seconds] = line.split(' ');
  return { commit, commitTime: new Date(Number(seconds) * 1000).toISOString() };
}

export async function listTree(gitDir: string, revision: string): Promise<TreeEntry[]> {
  return (await gitList(gitDir, [...HERE, 'ls-tree', '-r', '-l', '-z', revision])).map((line) => {
    const tab = line.indexOf('\t');
    const [mode = '', , id = '', size] = line.slice(0, tab).split(/ +/);
    return { file: line.slice(tab + 1), kind: KINDS[mode] ?? 'file', id, size: Number(size) || 0 };
  });
}

function inBatches(entries: readonly TreeEntry[]): TreeEntry[][] {
  const batches: TreeEntry[][] = [];
  let bytes = Number.POSITIVE_INFINITY;
  for (const entry of entries) {
    bytes += entry.size;
    if (bytes > BATCH_BYTES) {
      batches.push([]);
      bytes = entry.size;
    }
    batches.at(-1)?.push(entry);
  }
  return batches;
}

/** Visits each entry with its content, holding a few megabytes at a time. */
export async function readBlobs(
  gitDir: string,
  entries: readonly TreeEntry[],
  visit: (entry: TreeEntry, bytes: Buffer) => void,
): Promise<void> {
  for (const batch of inBatches(entries)) {
    const input = batch.map(({ id }) => `${id}\n`).join('');
    const result = await tryGit(gitDir, [...HERE, 'cat-file', '--batch', '--buffer'], { input });
    let offset = 0;
    for (const entry of batch) {
      const header = `${entry.id} blob ${entry.size}\n`;
      const start = offset + header.length;
      if (!result.ok || result.stdoutBytes.toString('latin1', offset, start) !== header)
        throw failure('git-failed', `a file could not be read: ${gitComplaint(result)}`, 'Run `git fsck` on the remote.');
      visit(entry, result.stdoutBytes.subarray(start, start + entry.size));
      offset = start + entry.size + 1;
    }
  }
}
