import fs from 'node:fs';
import path from 'node:path';
import { failure, systemCode } from '../support/errors.js';
import { readBytesIfExists, removeEmptyFolders, removeTree, writeFileAtomic } from './disk.js';
import type { Change } from './plan.js';
import { hashOf } from './text.js';

const JOURNAL = 'journal.json';
/** New files first and deletions last, so that files which refer to each other work at every moment. */
const ORDER = { create: 0, update: 1, delete: 2 };

interface Step {
  path: string;
  beforeHash: string | undefined;
  /** The name of the new content in the staging folder; none for a deletion. */
  staged: string | undefined;
}

function isUntouched(root: string, step: Step): boolean {
  const current = readBytesIfExists(path.resolve(root, step.path));
  return (current && hashOf(current)) === step.beforeHash;
}

function stage(root: string, staging: string, change: Change, index: number): Step {
  const step = { path: change.path, beforeHash: change.before && hashOf(change.before), staged: undefined };
  if (!change.after) return step;
  const file = path.join(staging, String(index));
  fs.writeFileSync(file, change.after, { mode: change.executable ? 0o777 : 0o666 });
  const existing = change.before && fs.statSync(path.resolve(root, change.path), { throwIfNoEntry: false });
  if (existing) fs.chmodSync(file, existing.mode | (change.executable ? 0o111 : 0));
  return { ...step, staged: String(index) };
}

function carryOut(root: string, staging: string, step: Step): void {
  const target = path.resolve(root, step.path);
  if (step.staged === undefined) {
    fs.rmSync(target, { force: true });
    removeEmptyFolders(path.dirname(target), root);
    return;
  }
  const staged = path.join(staging, step.staged);
  if (step.beforeHash === undefined) fs.mkdirSync(path.dirname(target), { recursive: true });
  try {
    fs.renameSync(staged, target);
  } catch (error) {
    if (systemCode(error) !== 'EXDEV') throw error;
    writeFileAtomic(target, fs.readFileSync(staged), fs.statSync(staged).mode);
  }
}

function undo(root: string, change: Change): void {
  const target = path.resolve(root, change.path);
  if (change.before) {
    writeFileAtomic(target, change.before, fs.statSync(target, { throwIfNoEntry: false })?.mode);
  } else {
    fs.rmSync(target, { force: true });
    removeEmptyFolders(path.dirname(target), root);
  }
}

/**
 * Applies all changes or none. Every file is first written to `staging`, so a full disk stops us before
 * anything is replaced; a journal then lets `finishInterruptedApply` complete a run that was killed.
 * The caller holds the lock that guards `staging`.
 */
export function applyChanges(root: string, staging: string, changes: readonly Change[]): void {
  if (changes.length === 0) return;
  const ordered = changes.toSorted((a, b) => ORDER[a.action] - ORDER[b.action]);
  let done = 0;
  try {
    fs.mkdirSync(staging, { recursive: true });
    const steps = ordered.map((change, index) => stage(root, staging, change, index));
    const edited = steps.find((step) => !isUntouched(root, step));
    if (edited) {
      throw failure('changed-meanwhile', `${edited.path} changed while the command ran.`, 'Nothing was written. Run it again.');
    }
    writeFileAtomic(path.join(staging, JOURNAL), JSON.stringify({ formatVersion: 1, steps }));
    for (const step of steps) {
      carryOut(root, staging, step);
      done++;
    }
  } catch (error) {
    for (const change of ordered.slice(0, done).reverse()) undo(root, change);
    removeTree(staging);
    throw error;
  }
  removeTree(staging);
}

/** Completes an apply that was killed. A file that someone has edited since is left alone. */
export function finishInterruptedApply(root: string, staging: string): void {
  if (!fs.existsSync(staging)) return;
  const journal = readBytesIfExists(path.join(staging, JOURNAL));
  const steps = journal?.length ? (JSON.parse(journal.toString()) as { steps: Step[] }).steps : [];
  for (const step of steps) {
    const waiting = step.staged === undefined || fs.existsSync(path.join(staging, step.staged));
    if (waiting && isUntouched(root, step)) carryOut(root, staging, step);
  }
  removeTree(staging);
}
