import { setup } from '../../clones/setup.js';
import { plural } from '../../support/words.js';
import { defineCommand } from '../command.js';
import { NETWORK, SELECTION } from '../options.js';
import { printHooks, printNoRepos, printOrphans, printPlan, printRepoResults, printStale, reposFailure } from '../print.js';

export default defineCommand({
  name: 'setup',
  summary: 'Install the git hooks and clone the repos that are missing',
  details:
    'With a selection it makes a partial checkout, which later runs of setup and update keep to. Each selection adds to the last, and --all returns to every repo.',
  options: { ...SELECTION, ...NETWORK },
  examples: ['setup', 'setup --group orders'],
  run: (input) => setup(input),
  print(result, out) {
    printHooks(result.hooks, out);
    printPlan({ ...result, changes: result.changes.filter((change) => !change.local) }, out);
    printRepoResults(result.repos, out, 'already here');
    if (result.repos.length + result.leftOut.length === 0) printNoRepos(out);
    if (result.leftOut.length > 0)
      out.line(
        `This is a partial checkout, without ${plural(result.leftOut.length, 'repo')}. \`yarn setup --all\` clones the rest.`,
      );
    printOrphans(result.orphans, out);
    printStale(result.stale, out);
  },
  failure: reposFailure,
});
