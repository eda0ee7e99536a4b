import { type UpdateResult, update } from '../../clones/update.js';
import { defineCommand } from '../command.js';
import { NETWORK, SELECTION } from '../options.js';
import type { Output } from '../output.js';
import { printFocus, printNoRepos, printOrphans, printPlan, printRepoResults, printStale, reposFailure } from '../print.js';

export function printUpdate(result: UpdateResult, out: Output): void {
  printFocus(result, out);
  printPlan({ ...result, changes: result.changes.filter((change) => !change.local) }, out);
  printRepoResults(result.repos, out);
  printOrphans(result.orphans, out);
  printStale(result.stale, out);
  for (const note of result.notes) out.line(note);
}

export default defineCommand({
  name: 'update',
  summary: 'Clone what is missing and fast-forward every clean clone',
  details:
    'A repo that is dirty, on another branch, diverged, detached or mid-rebase is fetched, left as it is, and reported. That is not a failure.',
  options: { ...SELECTION, ...NETWORK },
  examples: ['update', 'update --group backend'],
  run: (input) => update(input),
  print(result, out) {
    printUpdate(result, out);
    if (result.repos.length === 0) printNoRepos(out);
  },
  failure: reposFailure,
});
