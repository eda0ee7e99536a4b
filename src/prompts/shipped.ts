import { Draft } from '../files/draft.js';
import type { PlanResult } from '../files/plan.js';
import { type ChangeOptions, changeWorkspace } from '../sync/change-workspace.js';
import { findBaseList } from './lists.js';
import { PROMPTS_FOLDER } from './prompt.js';

const FOR_INVESTIGATE = ['base_prompts.json', 'shared', 'backend', 'frontend', 'mobile', 'library', 'infrastructure'];

/** What `investigate` lacks. A team that brought its own lists gets none of ours. */
export function missingForInvestigate(draft: Draft): string[] {
  return findBaseList(draft) ? [] : FOR_INVESTIGATE.map((name) => `${PROMPTS_FOLDER}/${name}`);
}

/** Stamps shipped prompts on first use. The draft holds them in a dry run too. */
export async function stampPrompts(
  root: string,
  assets: string[],
  options: ChangeOptions,
): Promise<{ draft: Draft; stamped?: PlanResult }> {
  if (assets.length === 0) return { draft: new Draft(root) };
  const { stampShipped } = await import('../workspace/stamp.js');
  const stamp = (draft: Draft): void => stampShipped(draft, assets, { restore: true });
  const stamped = await changeWorkspace(options, stamp);
  const draft = new Draft(root);
  if (options.dryRun) stamp(draft);
  return { draft, stamped };
}
