import fs from 'node:fs';
import path from 'node:path';
import { applyChanges, finishInterruptedApply } from '../files/apply.js';
import type { Change } from '../files/plan.js';
import { type LockOptions, withLock } from '../files/run-lock.js';
import { LAYOUT } from './layout.js';

const stagingFolder = (root: string): string => path.join(root, LAYOUT.local, 'staging');

/** Runs `work` while no other command writes to the workspace, after finishing what a killed one began. Calls may nest. */
export function exclusively<Result>(root: string, options: LockOptions, work: () => Promise<Result>): Promise<Result> {
  return withLock(path.join(root, LAYOUT.local, 'running'), options, (isOutermost) => {
    if (isOutermost) {
      // The folder hides itself, so it stays out of git even on a branch whose .gitignore does not know it.
      const ignore = path.join(root, LAYOUT.local, '.gitignore');
      if (!fs.statSync(ignore, { throwIfNoEntry: false })?.size) fs.writeFileSync(ignore, '*\n');
      finishInterruptedApply(root, stagingFolder(root));
    }
    return work();
  });
}

/** Applies all of the changes or none. Call it within `exclusively`. */
export function applyToWorkspace(root: string, changes: readonly Change[]): void {
  applyChanges(root, stagingFolder(root), changes);
}
