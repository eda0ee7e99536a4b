import { defineCommand } from '../../command.js';
import { DRY_RUN, SELECTION } from '../../options.js';
import { printFocus, printNoRepos, printPlan } from '../../print.js';

export default defineCommand({
  name: 'stack',
  summary: "Detect cloned repos' stacks and commands, and record them in the registry",
  details: '`add repo` does this by itself. Use this for repos that were imported or written into the registry by hand.',
  options: {
    ...SELECTION,
    force: { type: 'boolean', summary: 'Replace what the registry already says' },
    ...DRY_RUN,
  },
  examples: ['add stack', 'add stack --repo users-service --force'],
  run: async (input) => (await import('../../../stacks/record.js')).addStacks(input),
  print(result, out) {
    printFocus(result, out);
    out.table(
      result.repos.map(({ path, outcome, stack = '', commands = {} }) => [
        { text: outcome.replace('-', ' '), tone: outcome === 'recorded' ? 'good' : 'dim' },
        path,
        stack,
        Object.values(commands).join(', '),
      ]),
      { indent: '  ' },
    );
    if (result.repos.length === 0) printNoRepos(out);
    printPlan(result, out);
  },
});
