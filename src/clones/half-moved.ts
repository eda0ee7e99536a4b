// When git cannot write a file, as on a full disk, it leaves those that it has written. They would pass for the user's changes.
import fs from 'node:fs';
import path from 'node:path';
import { listIfExists, lstatIfExists, removeEmptyFolders } from '../files/disk.js';
import type { GitDirs } from '../git/git-dir.js';
import { git, gitAnswer, gitList, tryGit } from '../git/run.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';

/** An empty file in the clone's git folder, which even a full disk takes. Its name has the two commits, and where HEAD was left. */
const MARK = /^metarepo-half-moved\.(\w+)\.(\w+)\.(\w+)$/;

const emptyTree = (folder: string): Promise<string> => git(folder, ['hash-object', '-t', 'tree', '--stdin'], { input: '' });
const headOf = async (folder: string): Promise<string> =>
  (await gitAnswer(folder, ['rev-parse', '--verify', '--quiet', 'HEAD'])) ?? emptyTree(folder);

/** Whether the file is gone, or holds all or the start of what one of `commits` has. */
async function isGitsOwn(folder: string, file: string, commits: readonly string[]): Promise<boolean> {
  const target = path.join(folder, file);
  const stats = lstatIfExists(target);
  if (!stats || stats.isDirectory()) return true;
  const content = stats.isSymbolicLink() ? fs.readlinkSync(target, 'buffer') : fs.readFileSync(target);
  for (const commit of commits) {
    const { ok, stdoutBytes } = await tryGit(folder, ['cat-file', '--filters', `${commit}:${file}`]);
    if (ok && stdoutBytes.subarray(0, content.length).equals(content)) return true;
  }
  return false;
}

async function restoreHead(folder: string, before: string, to: string, head: string): Promise<void> {
  const differing = async (...sides: string[]): Promise<Set<string>> =>
    new Set(await gitList(folder, ['diff', '-z', '--name-only', '--no-renames', '--ignore-submodules', ...sides, '--']));
  const [moved, added, changed, stagedOverBefore, stagedOverTo] = await Promise.all([
    differing(before, to),
    differing('--diff-filter=A', head, to),
    differing(head),
    differing('--cached', before),
    differing('--cached', to),
  ]);
  const suspects = [...moved].filter(
    (file) => (changed.has(file) || added.has(file)) && !(stagedOverBefore.has(file) && stagedOverTo.has(file)),
  );
  const verdicts = await mapParallel(suspects, LOCAL_JOBS, (file) => isGitsOwn(folder, file, [to, before]));
  const written = suspects.filter((_, index) => verdicts[index]);
  // Deleting first makes room for what is put back.
  for (const target of written.map((file) => path.join(folder, file))) {
    if (lstatIfExists(target)?.isDirectory() === false) fs.rmSync(target);
    removeEmptyFolders(path.dirname(target), folder);
  }
  const known = written.filter((file) => changed.has(file) && !lstatIfExists(path.join(folder, file)));
  if (known.length === 0) return;
  const restore = ['restore', `--source=${head}`, '--staged', '--worktree', '--pathspec-from-file=-', '--pathspec-file-nul'];
  await git(folder, ['--literal-pathspecs', ...restore], { input: known.join('\0'), uninterruptible: true });
}

/** Takes back what a failed move wrote, but no file that someone has edited since. False when there was no such move. */
export async function undoHalfMove(folder: string, dirs: GitDirs): Promise<boolean> {
  const marks = listIfExists(dirs.own).filter(({ name }) => MARK.test(name));
  // With the index locked, git may be at work.
  if (marks.length === 0 || fs.existsSync(path.join(dirs.own, 'index.lock'))) return false;
  for (const { name } of marks) {
    const [, before = '', to = '', head = ''] = MARK.exec(name) ?? [];
    if (head === (await headOf(folder))) await restoreHead(folder, before, to, head);
    fs.rmSync(path.join(dirs.own, name));
  }
  return true;
}

/** For when git failed to move a clean working tree. What cannot be taken back now is left to the next `undoHalfMove`. */
export async function abandonMove(folder: string, dirs: GitDirs, from: string | null, to: string): Promise<void> {
  try {
    const mark = ['metarepo-half-moved', from ?? (await emptyTree(folder)), to, await headOf(folder)].join('.');
    fs.writeFileSync(path.join(dirs.own, mark), '');
    await undoHalfMove(folder, dirs);
  } catch {
    // The caller reports why the move failed, which is also why this did.
  }
}
