import type { PlanResult } from '../files/plan.js';
import { type ChangeOptions, changeWorkspace } from './change-workspace.js';

export interface SyncOptions extends ChangeOptions {
  /** Write nothing, and say whether committed files would change. */
  check?: boolean;
  /** Overwrite generated files that were edited by hand. */
  force?: boolean;
}

export interface SyncResult extends PlanResult {
  /** With `check`, the files that are out of date. This machine's own files never count. */
  stale: string[];
}

/** Regenerates every derived file, and removes the stale ones that we own. */
export async function sync(options: SyncOptions = {}): Promise<SyncResult> {
  const result = await changeWorkspace({ ...options, dryRun: options.dryRun || options.check }, () => {}, {
    overwrite: options.force,
  });
  return { ...result, stale: options.check ? result.changes.filter((change) => !change.local).map((change) => change.path) : [] };
}
