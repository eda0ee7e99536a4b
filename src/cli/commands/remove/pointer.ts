import { removePointers } from '../../../bridges/pointer.js';
import { defineCommand } from '../../command.js';
import { DRY_RUN, SELECTION } from '../../options.js';
import { printChange } from '../../print.js';

export default defineCommand({
  name: 'pointer',
  summary: "Take the workspace's block out of each repo's AGENTS.md",
  options: { ...SELECTION, ...DRY_RUN },
  examples: ['remove pointer --repo web'],
  run: (input) => removePointers(input),
  print: (result, out) =>
    printChange(result, out, result.changes.length > 0 ? 'Commit the change inside each repo.' : 'Nothing to change.'),
});
