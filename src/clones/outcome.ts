import type { ErrorInfo } from '../support/errors.js';
import type { Repo } from '../workspace/registry.js';

/** Why a clone was left as it is. None of these is a failure. */
export type SkipReason = 'dirty' | 'other-branch' | 'diverged' | 'detached' | 'in-progress' | 'url-changed' | 'path-changed';

export interface CloneOutcome {
  outcome: 'cloned' | 'moved' | 'updated' | 'unchanged' | 'skipped' | 'failed';
  reason?: SkipReason;
  /** What happened, in words. */
  detail?: string;
  hint?: string;
  /** The commits before and after an update. */
  from?: string;
  to?: string;
  /** Where the clone was until now, if the registry gave it another folder. */
  movedFrom?: string;
  error?: ErrorInfo;
}

export interface RepoResult extends CloneOutcome {
  name: string;
  path: string;
}

export function skipped(reason: SkipReason, detail: string, hint?: string): CloneOutcome {
  return { outcome: 'skipped', reason, detail, hint };
}

export function resultOf({ name, path }: Repo, outcome: CloneOutcome): RepoResult {
  return { name, path, ...outcome };
}
