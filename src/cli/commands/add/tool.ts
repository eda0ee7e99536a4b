import { defineCommand } from '../../command.js';
import { DRY_RUN } from '../../options.js';
import { printChange } from '../../print.js';

export default defineCommand({
  name: 'tool',
  summary: 'Generate files for another agent tool',
  args: { ids: { summary: 'The tools, such as cursor or kiro', variadic: true } },
  options: DRY_RUN,
  examples: ['add tool cursor'],
  run: async (input) =>
    (await import('../../../manage/add.js')).addTools({ ...input, ids: input.ids.flatMap((id) => id.split(',')) }),
  print: (result, out, { ids }) => printChange(result, out, `The workspace now serves ${ids.join(', ')}.`),
});
