import { plural } from '../../../support/words.js';
import { defineCommand } from '../../command.js';
import { DRY_RUN } from '../../options.js';
import { printChange } from '../../print.js';

export default defineCommand({
  name: 'contract',
  summary: 'Add a contract, filled in with what the repos use of each other',
  args: { name: { summary: "The contract's name, in lowercase with hyphens" } },
  options: {
    between: { type: 'list', value: 'repo', summary: 'The repos that it binds (default: all that are linked)' },
    ...DRY_RUN,
  },
  examples: ['add contract accounts --between users-service,web-app'],
  run: async (input) => (await import('../../../contracts/scaffold.js')).addContract(input),
  print: (result, out) =>
    printChange(
      result,
      out,
      result.items === 0
        ? `None of these repos is known to use another, so ${result.path} lists nothing yet. Its first lines say what to write.`
        : `${result.path} has ${plural(result.items, 'item')}. Edit it, then run \`yarn metarepo contracts check\`.`,
    ),
});
