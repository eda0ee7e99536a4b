import { removeAgent } from '../../../manage/remove.js';
import { defineCommand } from '../../command.js';
import { DRY_RUN } from '../../options.js';
import { printChange } from '../../print.js';

export default defineCommand({
  name: 'agent',
  summary: 'Delete a subagent and its generated files',
  args: { name: { summary: 'The subagent to delete', optional: true } },
  options: {
    team: { type: 'boolean', summary: 'Stop generating the team' },
    force: { type: 'boolean', summary: 'Delete it even if it has uncommitted content' },
    ...DRY_RUN,
  },
  examples: ['remove agent migration-checker', 'remove agent --team'],
  run: (input) => removeAgent(input),
  print: (result, out, { name }) => printChange(result, out, name ? `Removed the subagent ${name}.` : 'Removed the team.'),
});
