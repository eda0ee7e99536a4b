// A checkout has only what is committed. This brings the rest of what makes the workspace work.
import fs from 'node:fs';
import path from 'node:path';
import { uncommittedFiles } from '../across/git/move.js';
import { listFilesBelow, lstatIfExists, readBytesIfExists, readTextIfExists, writeFileAtomic } from '../files/disk.js';
import { Draft } from '../files/draft.js';
import { joinPath, normalizePath, pathProblem } from '../files/paths.js';
import { hashOf } from '../files/text.js';
import { findGitDirs } from '../git/git-dir.js';
import { git, gitAnswer, gitList } from '../git/run.js';
import { unique } from '../support/collections.js';
import { LIMITS } from '../support/limits.js';
import { LAYOUT } from '../workspace/layout.js';
import { type TreeMember, type TreeRecord, writeTreeRecord } from '../workspace/tree-record.js';
import type { Workspace } from '../workspace/workspace.js';
import { sourceFolder } from './find.js';

const PERSONAL_FILES = [LAYOUT.credentials, '.claude/settings.local.json', 'CLAUDE.local.md'];

/** Whether a file, by its path from the tree's root, is still just what was copied in. */
export function isAsCarried(tree: TreeRecord, file: string): boolean {
  if (!Object.hasOwn(tree.carried, file)) return false;
  const bytes = readBytesIfExists(path.join(tree.path, file));
  return (bytes ? hashOf(bytes) : null) === tree.carried[file];
}

/** Hook managers such as husky point git at an ignored folder, which a new worktree lacks. Its hooks would silently not run. */
async function hookFiles(tree: TreeRecord, member: TreeMember): Promise<string[]> {
  const source = sourceFolder(tree, member);
  const common = findGitDirs(source)?.common;
  const config = (common && readTextIfExists(path.join(common, 'config'))) ?? '';
  if (!/hookspath/i.test(config)) return [];
  const hooks = /^\thooksPath = ([\w./-]+)$/m.exec(config)?.[1] ?? (await gitAnswer(source, ['config', 'core.hooksPath']));
  if (!hooks || pathProblem(hooks) || fs.existsSync(path.join(tree.path, member.path, hooks))) return [];
  return listFilesBelow(path.join(source, hooks), `${joinPath(member.path, normalizePath(hooks))}/`);
}

async function localFiles(home: Workspace, tree: TreeRecord, member: TreeMember): Promise<string[]> {
  const wanted = (home.config.trees?.copy ?? []).filter((file) => !pathProblem(file)).map(normalizePath);
  const files = [...(member.path ? [] : PERSONAL_FILES), ...wanted].map((file) => joinPath(member.path, file));
  const isFree = (file: string): boolean => !lstatIfExists(path.join(tree.path, file)) || isAsCarried(tree, file);
  const isPresent = (file: string): boolean => fs.existsSync(path.join(tree.workspace, file));
  return [...files.filter((file) => isPresent(file) && isFree(file)), ...(await hookFiles(tree, member))];
}

/** Copies into the tree `uncommitted` files of the workspace repo, and the ignored files that each member needs. */
export async function carryFiles(
  home: Workspace,
  tree: TreeRecord,
  members: readonly TreeMember[],
  uncommitted: readonly string[] = [],
): Promise<void> {
  const local = (await Promise.all(members.map((member) => localFiles(home, tree, member)))).flat();
  const draft = new Draft(tree.path);
  const copies = unique([...uncommitted, ...local]).flatMap((file) => {
    const source = path.join(tree.workspace, file);
    const stats = fs.statSync(source, { throwIfNoEntry: false });
    if (draft.obstacle(file) || (stats && (!stats.isFile() || stats.size > LIMITS.textFileBytes))) return [];
    return { file, mode: stats?.mode, bytes: stats && fs.readFileSync(source) };
  });
  for (const { file, bytes } of copies) tree.carried[file] = bytes ? hashOf(bytes) : null;
  writeTreeRecord(tree);
  // Not a plan, which would not keep the mode that hides a secret. A kill leaves its debris in the ignored folder.
  const staged = path.join(tree.path, LAYOUT.local, 'carrying');
  for (const { file, bytes, mode } of copies) {
    const target = path.join(tree.path, file);
    if (!bytes) {
      fs.rmSync(target, { force: true });
      continue;
    }
    writeFileAtomic(staged, bytes, mode);
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.renameSync(staged, target);
  }
}

/** Takes the workspace's uncommitted files out again, unless they were edited here, so that they cannot block a merge. */
export async function uncarryFiles(tree: TreeRecord): Promise<void> {
  const files = (await uncommittedFiles(tree.path)).filter((file) => isAsCarried(tree, file));
  if (files.length === 0) return;
  const tracked = new Set(await gitList(tree.path, ['ls-files', '-z']));
  const input = files.filter((file) => tracked.has(file)).join('\0');
  if (input) await git(tree.path, ['checkout-index', '--force', '-u', '-z', '--stdin'], { input });
  for (const file of files) {
    if (!tracked.has(file)) fs.rmSync(path.join(tree.path, file), { force: true });
    delete tree.carried[file];
  }
  writeTreeRecord(tree);
}
