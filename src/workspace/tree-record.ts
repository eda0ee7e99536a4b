// Trees are recorded in the workspace's git folder, which every tree shares and `git clean` leaves alone.
import fs from 'node:fs';
import path from 'node:path';
import { listIfExists, readTextIfExists, relativePath, writeFileAtomic } from '../files/disk.js';
import { formatJson, parseJson } from '../files/json.js';
import { findGitDirs } from '../git/git-dir.js';
import { isRecord } from '../support/collections.js';
import { failure } from '../support/errors.js';
import { compareText } from '../support/words.js';
import { assertKnownFormat } from './format-version.js';

const RECORD_FORMAT = 1;

/** One worktree of a tree. */
export interface TreeMember {
  /** The repo's path, or '' for the workspace repo itself. */
  path: string;
  /** The ref that its branch started from, and that ref's commit when it was last followed. */
  from: string;
  base: string;
  /** Set until the worktree is complete, so that a killed run can be undone. It says whose the branch is. */
  pending?: 'new-branch' | 'old-branch';
}

export interface TreeRecord {
  name: string;
  branch: string;
  /** The tree's root and the workspace's. Absolute here, and relative on disk so that both can move. */
  path: string;
  workspace: string;
  members: TreeMember[];
  /** Uncommitted files copied in from the workspace, with their hash, or null for a deletion. */
  carried: Record<string, string | null>;
}

function recordsFolder(root: string): string | undefined {
  const common = findGitDirs(root)?.common;
  return common && path.join(fs.realpathSync.native(common), 'metarepo-trees');
}

function readRecord(folder: string, name: string): TreeRecord {
  const file = path.join(folder, name);
  const stored = parseJson(readTextIfExists(file) ?? '', file);
  assertKnownFormat(stored, file, RECORD_FORMAT);
  const texts = isRecord(stored) && ['name', 'branch', 'path', 'workspace'].every((key) => typeof stored[key] === 'string');
  if (!texts || !Array.isArray(stored.members) || !isRecord(stored.carried)) {
    throw failure('damaged-tree', `${file} is not the record of a tree.`, 'Delete it. The worktrees and branches stay.');
  }
  const { formatVersion: _, ...record } = stored as unknown as TreeRecord & { formatVersion: number };
  return { ...record, path: path.resolve(folder, record.path), workspace: path.resolve(folder, record.workspace) };
}

/** Every tree of the workspace. `root` is the workspace's or any tree's. */
export function readTreeRecords(root: string): TreeRecord[] {
  const folder = recordsFolder(root);
  if (!folder) return [];
  const names = listIfExists(folder).flatMap(({ name }) => (name.endsWith('.json') ? name : []));
  return names.sort(compareText).map((name) => readRecord(folder, name));
}

/** The tree whose root this is. Undefined at a workspace's own root. */
export function currentTree(root: string): TreeRecord | undefined {
  if (!fs.statSync(path.join(root, '.git'), { throwIfNoEntry: false })?.isFile()) return undefined;
  const real = fs.realpathSync.native(root);
  return readTreeRecords(root).find((tree) => path.relative(tree.path, real) === '');
}

function recordFile(tree: TreeRecord): string {
  const folder = recordsFolder(tree.workspace);
  if (!folder) throw failure('not-a-repo', `${tree.workspace} is not a git repo.`, 'Run `git init` there, and commit.');
  return path.join(folder, `${tree.name}.json`);
}

export function writeTreeRecord(tree: TreeRecord): void {
  const file = recordFile(tree);
  const [treePath, workspace] = [tree.path, tree.workspace].map((folder) => relativePath(path.dirname(file), folder));
  writeFileAtomic(file, formatJson({ formatVersion: RECORD_FORMAT, ...tree, path: treePath, workspace }));
}

export function deleteTreeRecord(tree: TreeRecord): void {
  fs.rmSync(recordFile(tree), { force: true });
}
