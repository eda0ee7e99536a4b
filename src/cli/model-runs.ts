// What `investigate` and `intel` have in common on the command line.
import type { ModelRunResult } from '../model/report.js';
import type { ErrorInfo } from '../support/errors.js';
import { plural } from '../support/words.js';
import type { Output } from './output.js';

export const MODEL_RUN = {
  dryRun: { type: 'boolean', summary: 'List the calls and their estimated tokens, and make none' },
  budget: { type: 'number', value: 'n', summary: 'Stop before using more than this many tokens' },
  maxCalls: { type: 'number', value: 'n', summary: 'Stop after this many calls' },
  jobs: { type: 'number', short: 'j', value: 'n', summary: 'Calls at once (default 4)' },
} as const;

export const tokens = (count: number): string => count.toLocaleString('en-US');

export function printModelRun({ model, usage, estimate, stopped, changes }: ModelRunResult, out: Output): void {
  const hits = plural(usage.cacheHits, 'cache hit');
  if (estimate) {
    const size = `: about ${tokens(estimate.inputTokens)} tokens in, and at most ${tokens(estimate.mostOutputTokens)} out`;
    out.line(
      `Would make ${plural(estimate.calls, 'call')} to ${model}${estimate.calls > 0 ? size : ''}. ${hits}. Nothing was sent or written.`,
    );
    return;
  }
  if (changes.some(({ path, action }) => action === 'create' && path.startsWith('.ai/prompts/')))
    out.line('The prompts are now in .ai/prompts/, for you to edit.');
  out.line(
    `${model}: ${plural(usage.calls, 'call')}, ${hits}, ${tokens(usage.inputTokens)} tokens in, ${tokens(usage.outputTokens)} out.`,
  );
  if (stopped?.code === 'budget') out.notice('warning', `Stopped at the budget: ${stopped.message}.`, stopped.hint);
}

/** A failure that ended the whole run says more than the list of what it hit. */
export function stopFailure({ stopped }: ModelRunResult): ErrorInfo | undefined {
  return stopped?.code === 'budget' ? undefined : stopped;
}
