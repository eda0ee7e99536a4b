import { defineCommand } from '../../command.js';
import { DRY_RUN, SELECTION } from '../../options.js';
import { printChange } from '../../print.js';

export default defineCommand({
  name: 'pointer',
  summary: "Write a block that points to the workspace into each repo's tracked AGENTS.md",
  details: 'It is for agents that get a repo alone, such as those in the cloud. Tools on this machine need only the bridges.',
  options: { ...SELECTION, ...DRY_RUN },
  examples: ['add pointer --group backend'],
  run: async (input) => (await import('../../../bridges/pointer.js')).addPointers(input),
  print: (result, out) =>
    printChange(result, out, result.changes.length > 0 ? 'Commit the change inside each repo.' : 'Nothing to change.'),
});
