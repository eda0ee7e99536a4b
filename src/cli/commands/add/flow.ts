import { defineCommand } from '../../command.js';
import { DRY_RUN } from '../../options.js';
import { printChange } from '../../print.js';

export default defineCommand({
  name: 'flow',
  summary: 'Add the protocols, checklists, roles and the flow skill that drives them',
  details: 'The first `work start --protocol` does this too. Run it again to restore files that were deleted.',
  options: {
    stopHook: { type: 'boolean', summary: 'Also send Claude Code back to work when it stops with a failing gate' },
    ...DRY_RUN,
  },
  examples: ['add flow', 'add flow --stop-hook'],
  run: async (input) => (await import('../../../work/protocols/shipped.js')).addFlow(input),
  print: (result, out) =>
    printChange(result, out, 'Ask your agent to use the flow skill, or see `yarn metarepo work protocols`.'),
});
