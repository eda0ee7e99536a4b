import type { InvestigatedRepo, InvestigateResult } from '../../investigate/investigate.js';
import type { ScheduleResult } from '../../investigate/queue/schedule.js';
import { usageError } from '../../support/errors.js';
import { plural } from '../../support/words.js';
import { defineCommand } from '../command.js';
import { MODEL_RUN, printModelRun, stopFailure, tokens } from '../model-runs.js';
import { flagOf, SELECTION } from '../options.js';
import type { Output } from '../output.js';
import { printFocus, printRepoResults, reposFailure } from '../print.js';

function printInvestigation(result: InvestigateResult, out: Output): void {
  const { repos, hub, dryRun } = result;
  printFocus(result, out);
  if (repos.length === 0) out.line('There are no repos to investigate.');
  const calls = repos.flatMap(({ path, prompts }) =>
    prompts.flatMap(({ name, estimatedTokens }) => (estimatedTokens ? [[path, name, tokens(estimatedTokens)]] : [])),
  );
  if (calls.length > 0) out.table(calls, { header: ['REPO', 'PROMPT', 'TOKENS'] });
  // What stopped the whole run is said once, at the end.
  const isNews = ({ outcome, error }: InvestigatedRepo): boolean =>
    stopFailure(result) ? outcome !== 'skipped' && error?.code !== result.stopped?.code : !dryRun || outcome !== 'unchanged';
  printRepoResults(
    repos.filter(isNews).flatMap(({ outcome, ...repo }) => (outcome === 'planned' ? [] : { ...repo, outcome })),
    out,
  );
  printModelRun(result, out);
  if (hub?.pushed) out.line('The hub is pushed.');
  else if (hub?.commit) out.line(`Committed to the hub in ${hub.folder}.${hub.error ? '' : ' Add --push to push it.'}`);
  else if (!hub && repos.some(({ outcome }) => outcome === 'updated'))
    out.line('The pages are in docs/architecture/. Read them, and commit.');
}

/** The first signal lets the jobs under way finish. The second ends the process. */
function untilInterrupted(): AbortSignal {
  const controller = new AbortController();
  const stop = (): void => (controller.signal.aborted ? process.exit(130) : controller.abort());
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, stop);
  return controller.signal;
}

const NOT_FOR_WORKERS = [
  'repo',
  'group',
  'tag',
  'exclude',
  'all',
  'dryRun',
  'budget',
  'maxCalls',
  'hub',
  'push',
  'schedule',
  'refresh',
] as const;

export default defineCommand({
  name: 'investigate',
  summary: 'Have a model write architecture notes for each repo, and keep them current',
  details:
    'It runs the prompts in .ai/prompts/ on the default branch of each repo, with the model set in configs/workspace.json, and writes docs/architecture/. Only a prompt whose inputs changed costs a call.',
  options: {
    ...SELECTION,
    ...MODEL_RUN,
    refresh: { type: 'boolean', summary: 'Ask every prompt again, although nothing changed' },
    hub: { type: 'string', value: 'url or folder', summary: 'Commit the pages to this repo instead' },
    push: { type: 'boolean', summary: 'Push the hub' },
    queue: { type: 'string', value: 'redis URL', summary: 'Hand the repos to the workers of this queue' },
    worker: { type: 'boolean', summary: 'Work for the queue until stopped' },
    schedule: { type: 'string', value: 'cron', summary: 'Have the workers repeat this run, in UTC. "off" removes it' },
  },
  examples: [
    'investigate --dry-run',
    'investigate --group backend --budget 500000',
    'investigate --hub git@example.com:acme/architecture.git --push',
    'investigate --worker --queue redis://localhost:6379',
  ],
  async run(input): Promise<InvestigateResult | ScheduleResult | { jobs: number }> {
    const { queue, worker, schedule } = input;
    if (!worker && schedule === undefined) return (await import('../../investigate/investigate.js')).investigate(input);
    if (!queue)
      throw usageError('usage', `${worker ? '--worker' : '--schedule'} needs --queue.`, 'Add --queue redis://localhost:6379.');
    if (!worker && schedule !== undefined)
      return (await import('../../investigate/queue/schedule.js')).scheduleInvestigation({ ...input, queue, schedule });
    const stray = NOT_FOR_WORKERS.find((key) => [input[key]].flat().some(Boolean));
    if (stray)
      throw usageError(
        'usage',
        `--worker cannot be combined with --${flagOf(stray)}.`,
        'Give it to the command that queues the work.',
      );
    return (await import('../../investigate/queue/worker.js')).runWorker({ ...input, queue, signal: untilInterrupted() });
  },
  print(result, out) {
    if ('repos' in result) printInvestigation(result, out);
    else if ('jobs' in result) out.line(`Stopped after ${plural(result.jobs, 'job')}.`);
    else if (result.dryRun)
      out.line(`Would ${result.schedule ? `first run at ${result.next}` : 'remove the schedule'}. Nothing was changed.`);
    else out.line(result.schedule ? `Scheduled. The workers first run it at ${result.next}.` : 'There is no schedule now.');
  },
  failure: (result) => ('repos' in result ? (stopFailure(result) ?? result.hub?.error ?? reposFailure(result)) : undefined),
});
