import { removeSkill } from '../../../manage/remove.js';
import { defineCommand } from '../../command.js';
import { DRY_RUN } from '../../options.js';
import { printChange } from '../../print.js';

export default defineCommand({
  name: 'skill',
  summary: 'Delete a skill and its wrappers',
  args: { name: { summary: 'The skill to delete' } },
  options: { force: { type: 'boolean', summary: 'Delete it even if it has uncommitted content' }, ...DRY_RUN },
  examples: ['remove skill release-notes'],
  run: (input) => removeSkill(input),
  print: (result, out, { name }) => printChange(result, out, `Removed the skill ${name}.`),
});
