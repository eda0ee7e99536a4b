import type { Progress } from '../support/progress.js';
import type { Workspace } from '../workspace/workspace.js';

export interface Finding {
  /** Only an error fails `doctor`. `not-checked` is for what cannot be looked at here, such as a repo that is not cloned. */
  level: 'error' | 'warning' | 'not-checked';
  code: string;
  message: string;
  /** How to fix it. */
  hint: string;
  /** The file or folder that it is about, from the root. */
  path?: string;
  line?: number;
  /** What `doctor --fix` does about it. It must lose nothing. Findings may share one function, which then runs once. */
  fix?: (workspace: Workspace) => Promise<unknown>;
}

/** `src/<capability>/doctor-checks.ts` default-exports a list of these. */
export interface DoctorCheck {
  /** What is checked, in a word or two: "hooks". */
  name: string;
  /** Runs only with `doctor --connectors`, because it reaches other systems. */
  reachesServices?: boolean;
  /** Undefined when the workspace does not use what this checks. Changes nothing. */
  run(workspace: Workspace, progress: Progress): Promise<Finding[] | undefined>;
}

export type FindingExtras = Pick<Finding, 'path' | 'line' | 'fix'>;

export function finding(
  level: Finding['level'],
  code: string,
  message: string,
  hint: string,
  extras: FindingExtras = {},
): Finding {
  return { level, code, message, hint, ...extras };
}
