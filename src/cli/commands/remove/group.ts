import { removeGroup } from '../../../manage/remove.js';
import { defineCommand } from '../../command.js';
import { DRY_RUN } from '../../options.js';
import { printChange } from '../../print.js';

export default defineCommand({
  name: 'group',
  summary: 'Remove an empty group, keeping what people wrote in its folder',
  args: { name: { summary: 'The group to remove', value: 'group' } },
  options: DRY_RUN,
  examples: ['remove group mobile'],
  run: (input) => removeGroup(input),
  print: (result, out, { name }) => printChange(result, out, `Removed the group ${name}.`),
});
