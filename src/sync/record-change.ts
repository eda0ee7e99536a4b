import type { Draft } from '../files/draft.js';
import type { PlanResult } from '../files/plan.js';
import { failure } from '../support/errors.js';
import type { Workspace } from '../workspace/workspace.js';
import { type ChangeOptions, changeWorkspace, type PlanOptions } from './change-workspace.js';

/**
 * `changeWorkspace` for a command that records something and returns it. It records all or nothing, and
 * what the sync finds wrong elsewhere is only a warning: a caller that saw a failure would record it twice.
 */
export async function recordChange<Result extends object>(
  options: ChangeOptions,
  edit: (draft: Draft, workspace: Workspace) => Result | Promise<Result>,
  planOptions?: PlanOptions,
): Promise<Result & PlanResult> {
  let result: Result | undefined;
  const plan = await changeWorkspace(
    options,
    async (draft, workspace) => {
      result = await edit(draft, workspace);
      const refused = draft.plan().problems.find(({ level }) => level === 'error');
      if (refused) throw failure(refused.code, refused.message, 'Put that right and run the command again. Nothing was changed.');
    },
    planOptions,
  );
  return { ...(result as Result), ...plan, problems: plan.problems.map((problem) => ({ ...problem, level: 'warning' })) };
}
