import { removeTools } from '../../../manage/remove.js';
import { defineCommand } from '../../command.js';
import { DRY_RUN } from '../../options.js';
import { printChange } from '../../print.js';

export default defineCommand({
  name: 'tool',
  summary: "Stop generating an agent tool's files, and remove them",
  args: { ids: { summary: 'The tools to drop', variadic: true } },
  options: DRY_RUN,
  examples: ['remove tool gemini'],
  run: (input) => removeTools({ ...input, ids: input.ids.flatMap((id) => id.split(',')) }),
  print: (result, out, { ids }) => printChange(result, out, `Removed ${ids.join(', ')}.`),
});
