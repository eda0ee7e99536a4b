import { type PromptAnswers, promptGenerator, promptPlaces } from '../../generators/prompt.js';
import type { PlanResult } from '../files/plan.js';
import { runGenerator } from '../generate/run.js';
import { type ChangeOptions, changeWorkspace } from '../sync/change-workspace.js';
import { stampShipped } from '../workspace/stamp.js';
import { missingForInvestigate } from './shipped.js';

/** Scaffolds a prompt for `investigate`, at the end of the base list or of a type's. */
export async function addPrompt(options: PromptAnswers & ChangeOptions): Promise<PlanResult & { path: string }> {
  const { name, description, type, context, files, keywords } = options;
  const answers = { name, description, type, context, files, keywords };
  let path = '';
  const result = await changeWorkspace(options, async (draft) => {
    stampShipped(draft, missingForInvestigate(draft), { restore: true });
    await runGenerator(draft, promptGenerator, answers);
    path = promptPlaces(draft, answers).file;
  });
  return { path, ...result };
}
