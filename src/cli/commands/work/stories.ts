import type { ErrorInfo } from '../../../support/errors.js';
import { plural, someOf } from '../../../support/words.js';
import { gateFailure } from '../../../work/gate/verdict.js';
import type { ProgressResult } from '../../../work/stories/progress.js';
import { type Command, defineCommand } from '../../command.js';
import { DRY_RUN } from '../../options.js';
import type { Output } from '../../output.js';
import { ID, OPTIONAL_ID, OVERRIDE, printChecks, printHint, shifted } from './common.js';

const TARGET = { ...ID, target: { summary: "A story's id, or a repo for all of its stories", optional: true } } as const;

const solve = defineCommand({
  name: 'solve',
  summary: 'Check plan.yaml, and write its epics and self-contained stories',
  details: 'A story that is done is never rewritten. One that has left the plan is marked deprecated.',
  args: OPTIONAL_ID,
  options: DRY_RUN,
  examples: ['work solve gift-cards'],
  run: async (input) => (await import('../../../work/stories/write.js')).solveWork(input),
  print({ faults, stories, dryRun }, out) {
    for (const fault of faults) out.line(`  ${fault}`);
    out.table(
      stories.map(({ outcome, path }) => [outcome === 'kept' ? 'done, so kept' : outcome, path]),
      { indent: '  ' },
    );
    if (dryRun) out.line('Nothing was written.');
  },
  failure: ({ faults }) =>
    faults.length === 0
      ? undefined
      : {
          code: 'unsound-plan',
          message: `The plan has ${plural(faults.length, 'fault')}.`,
          hint: 'Correct plan.yaml. No story was written.',
        },
});

const named = ({ stories, repo }: ProgressResult): string => (stories.length > 0 ? `${stories.join(', ')} in ${repo}` : repo);
const failureOf = (command: string, result: ProgressResult): ErrorInfo | undefined =>
  result.recorded ? undefined : gateFailure(`The checks for ${named(result)}`, command, result);

function printBegun(result: ProgressResult, out: Output): void {
  const { id, stories, repo } = result;
  printChecks(result, out);
  if (!result.recorded) return;
  out.line(`Began ${named(result)}, in wave ${result.wave}.`);
  printHint(
    `Its brief: \`yarn metarepo work prompt ${id} ${stories.length === 1 ? `--story ${stories[0]}` : `--repo ${repo}`}\`.`,
    out,
  );
}

const begin = defineCommand({
  name: 'begin',
  summary: 'Begin a story or a repo, once the waves before it are complete',
  args: TARGET,
  options: OVERRIDE,
  examples: ['work begin gift-cards S2'],
  async run(input) {
    const [id, target] = shifted(input.id, input.target);
    return (await import('../../../work/stories/progress.js')).beginStory({ ...input, id, target });
  },
  print: printBegun,
  failure: (result) => failureOf('begin', result),
});

const finish = defineCommand({
  name: 'finish',
  summary: "Finish a story or a repo, checking ownership and, at a wave's end, contracts",
  args: TARGET,
  options: { hours: { type: 'number', value: 'hours', summary: 'How long the story took, to calibrate estimates' }, ...OVERRIDE },
  examples: ['work finish gift-cards S2 --hours 3'],
  async run(input) {
    const [id, target] = shifted(input.id, input.target);
    return (await import('../../../work/stories/progress.js')).finishStory({ ...input, id, target });
  },
  print(result, out) {
    printChecks(result, out);
    if (result.recorded)
      out.line(`Finished ${named(result)}.${result.ready.length > 0 ? ` Ready to begin: ${someOf(result.ready)}.` : ''}`);
  },
  failure: (result) => failureOf('finish', result),
});

export const STORY_COMMANDS: Command[] = [solve, begin, finish];
