import fs from 'node:fs';
import path from 'node:path';
import { uncommittedFiles } from '../across/git/move.js';
import { hiddenWork } from '../bridges/bridges.js';
import { readHoldings } from '../bridges/record.js';
import { listFilesBelow, listIfExists, readBytesIfExists } from '../files/disk.js';
import { ancestorsOf, joinPath, nameOf } from '../files/paths.js';
import { hashOf } from '../files/text.js';
import { findGitDirs, type GitDirs, operationInProgress } from '../git/git-dir.js';
import { gitAnswer, gitList } from '../git/run.js';
import { findUnsavedWork, innerCheckouts, overlookedEdits } from '../git/unsaved-work.js';
import { failure } from '../support/errors.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import { plural, shellWord, someOf } from '../support/words.js';
import { readProvisional } from '../sync/provisional.js';
import { LAYOUT } from '../workspace/layout.js';
import type { TreeMember, TreeRecord } from '../workspace/tree-record.js';
import { isAsCarried } from './carry.js';
import { labelOf, memberFolder, sourceFolder } from './find.js';
import { noteState } from './note.js';
import { isBeingFilled, registrationOf } from './worktree.js';

/** What programs leave at a tree's root. Any other ignored file there may be someone's notes. */
const LEFT_BY_TOOLS = [
  LAYOUT.local,
  `${LAYOUT.hooks}/_`,
  '.claude/settings.local.json',
  ...['.gitignore', 'package.json', 'package-lock.json', 'bun.lock'].map((name) => `.opencode/${name}`),
];
const JUNK_NAMES = ['node_modules', '.DS_Store', 'Thumbs.db', '.idea', '.yarn'];

const isMember = (tree: TreeRecord, folder: string): boolean => tree.members.some((member) => member.path === folder);

/** Commits that only this machine has, on the tree's branch or wherever the worktree's HEAD is. */
export async function countUnpushed(tree: TreeRecord, member: TreeMember): Promise<number> {
  const source = sourceFolder(tree, member);
  const registration = registrationOf(tree, member);
  if (!findGitDirs(source)) return 0;
  const tips = [`refs/heads/${tree.branch}`, ...(registration ? [`worktrees/${path.basename(registration)}/HEAD`] : [])];
  // A workspace need not have a remote, so for its own repo a merge is as good as a push.
  const safe = ['--remotes', member.base, ...(member.path ? [] : ['HEAD'])];
  const count = await gitAnswer(source, ['rev-list', '--count', '--ignore-missing', ...tips, '--not', ...safe, '--']);
  if (count !== undefined) return Number(count);
  throw failure('git-failed', `${labelOf(member)}: its commits could not be counted.`, `Run \`git fsck\` in ${source}.`);
}

/** Files that differ from the last commit, less those that came along from the workspace. */
export async function changedFiles(tree: TreeRecord, member: TreeMember): Promise<string[]> {
  return (await uncommittedFiles(memberFolder(tree, member))).filter((file) => {
    const fromRoot = joinPath(member.path, file.replace(/\/$/, ''));
    return !isMember(tree, fromRoot) && !isAsCarried(tree, fromRoot) && !fromRoot.startsWith(`${LAYOUT.local}/`);
  });
}

async function ignoredNotes(tree: TreeRecord): Promise<string[]> {
  const generated = { ...readProvisional(tree.path), ...noteState.read(tree.path).files };
  const isOurs = (file: string): boolean =>
    [...ancestorsOf(file), file].some(
      (step) => LEFT_BY_TOOLS.includes(step) || JUNK_NAMES.includes(nameOf(step)) || isMember(tree, step),
    ) ||
    isAsCarried(tree, file) ||
    generated[file] === hashOf(readBytesIfExists(path.join(tree.path, file)) ?? '');
  const ignored = await gitList(tree.path, ['ls-files', '-z', '--others', '--ignored', '--exclude-standard']);
  return ignored.filter((file) => !file.endsWith('/') && !isOurs(file));
}

/** Ignored files of a repo that people write: an .env, notes at its top, and what was copied in, such as by `trees.copy`. */
async function ignoredSettings(tree: TreeRecord, member: TreeMember, dirs: GitDirs): Promise<string[]> {
  const [folder, source] = [memberFolder(tree, member), sourceFolder(tree, member)];
  const { owned, made } = readHoldings(dirs);
  const entries = await gitList(folder, ['status', '--porcelain', '-z', '--no-renames', '--ignored=matching', '-uall']);
  const ignored = entries.filter((entry) => entry.startsWith('!! ') && !entry.endsWith('/')).map((entry) => entry.slice(3));
  const contentIn = (top: string, file: string): string => hashOf(readBytesIfExists(path.join(top, file)) ?? '');
  return ignored.filter((file) => {
    const fromRoot = joinPath(member.path, file);
    // A hook manager writes its `_` folder anew at each install.
    const wasCopied = Object.hasOwn(tree.carried, fromRoot) && !fromRoot.includes('/_/');
    const isPersonal = wasCopied || /(^|\/)\.env(\.[^/]+|rc)?$|^[^/]+\.md$/.test(file);
    const isBridge = Object.hasOwn(owned.files, file) || made.includes(file);
    return isPersonal && !isBridge && !isAsCarried(tree, fromRoot) && contentIn(folder, file) !== contentIn(source, file);
  });
}

async function workInFolder(tree: TreeRecord, member: TreeMember): Promise<(string | false | undefined)[]> {
  const folder = memberFolder(tree, member);
  const dirs = findGitDirs(folder);
  if (!dirs) {
    const isInner = (file: string): boolean =>
      ancestorsOf(joinPath(member.path, file)).some((step) => step.length > member.path.length && isMember(tree, step));
    const files =
      listIfExists(folder).length > 0 ? listFilesBelow(folder).filter((file) => file !== '.git' && !isInner(file)) : [];
    return [files.length > 0 && `${plural(files.length, 'file')} that git no longer knows as a worktree`];
  }
  if (dirs.own === dirs.common) return findUnsavedWork(folder);
  const [changed, notes, inner, hidden, overlooked] = await Promise.all([
    changedFiles(tree, member),
    member.path ? ignoredSettings(tree, member, dirs) : ignoredNotes(tree),
    innerCheckouts(folder),
    hiddenWork(folder),
    overlookedEdits(folder),
  ]);
  const operation = operationInProgress(dirs);
  const found = [
    changed.length > 0 && `${plural(changed.length, 'uncommitted file')} (${someOf(changed, 3)})`,
    notes.length > 0 && `${plural(notes.length, 'ignored file')} (${someOf(notes, 3)})`,
    hidden.length > 0 && `changes that its bridge hides from git (${someOf(hidden, 3)})`,
    overlooked.length > 0 && `changes that git was told to overlook (${someOf(overlooked, 3)})`,
    operation && `a ${operation} in progress`,
  ];
  for (const checkout of inner.filter((name) => !isMember(tree, joinPath(member.path, name)))) {
    found.push(...(await findUnsavedWork(path.join(folder, checkout))).map((work) => `${work} in ${checkout}`));
  }
  return found;
}

/** What removing this worktree would lose, in words. */
export async function findUnsavedIn(tree: TreeRecord, member: TreeMember): Promise<string[]> {
  if (isBeingFilled(registrationOf(tree, member))) return [];
  const [inFolder, unpushed] = await Promise.all([workInFolder(tree, member), countUnpushed(tree, member)]);
  // A branch that was there before an undone `tree new` stays, with its commits.
  const counts = unpushed > 0 && member.pending !== 'old-branch';
  return [...inFolder, counts && plural(unpushed, 'unpushed commit')].filter((work) => typeof work === 'string');
}

/** Checks every member before any is removed. A lock is someone's express wish, so not even `force` breaks it. */
export async function assertRemovable(tree: TreeRecord, members: readonly TreeMember[], force = false): Promise<void> {
  for (const member of members) {
    const registration = registrationOf(tree, member);
    if (!registration || isBeingFilled(registration) || !fs.existsSync(path.join(registration, 'locked'))) continue;
    throw failure(
      'locked',
      `The worktree of ${labelOf(member)} is locked. Nothing was removed.`,
      `Run \`git -C ${shellWord(sourceFolder(tree, member))} worktree unlock ${shellWord(memberFolder(tree, member))}\`.`,
    );
  }
  if (force) return;
  const found = await mapParallel(members, LOCAL_JOBS, async (member) => ({ member, work: await findUnsavedIn(tree, member) }));
  const lines = found.flatMap(({ member, work }) => (work.length > 0 ? `\n  ${labelOf(member)}: ${work.join(', ')}` : []));
  if (lines.length === 0) return;
  throw failure(
    'unsaved-work',
    `The tree ${tree.name} holds work that is nowhere else, so nothing was removed:${lines.join('')}`,
    `Commit it and run \`yarn metarepo tree save ${tree.name}\`. With --force, uncommitted files are lost and commits stay on their branch.`,
  );
}
