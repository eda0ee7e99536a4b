import type { ErrorInfo } from '../support/errors.js';

/** One file to create, update or delete, as commands report it. */
export interface ChangeSummary {
  action: 'create' | 'update' | 'delete';
  path: string;
  /** State of this machine that is never committed, such as excludes and bridges. */
  local: boolean;
}

export interface Change extends ChangeSummary {
  /** What the file held when the plan was made. Applying stops if it holds something else. */
  before: Buffer | undefined;
  after: Buffer | undefined;
  executable: boolean;
}

/** Something the plan leaves undone, with the reason. An error fails the command; a warning does not. */
export interface Problem extends ErrorInfo {
  level: 'error' | 'warning';
  path: string;
}

export interface Plan {
  changes: Change[];
  problems: Problem[];
}

/** What every writing command returns. */
export interface PlanResult {
  dryRun: boolean;
  changes: ChangeSummary[];
  problems: Problem[];
}

export function summarizePlan(plan: Plan, dryRun: boolean): PlanResult {
  const changes = plan.changes.map(({ action, path, local }) => ({ action, path, local }));
  return { dryRun, changes, problems: plan.problems };
}
