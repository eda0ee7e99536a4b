import { breakingFailure, diffContracts } from '../../../contracts/diff.js';
import { someOf } from '../../../support/words.js';
import { defineCommand } from '../../command.js';
import { SELECTION } from '../../options.js';
import { printFocus, reposFailure } from '../../print.js';
import { printChanges } from '../../print-changes.js';

export default defineCommand({
  name: 'diff',
  summary: 'Compare the working copies with the committed map, and name who each change breaks',
  details: 'It exits 1 on a breaking change that has a consumer. Consumers are looked for in every repo, whichever are selected.',
  options: SELECTION,
  examples: ['contracts diff', 'contracts diff --repo users-service --json'],
  run: (input) => diffContracts(input),
  print(result, out) {
    const { changes, unverified, repos } = result;
    printFocus(result, out);
    printChanges(changes, out);
    for (const { repo, subject, detail } of unverified)
      out.line({ text: 'not verified', tone: 'warn' }, `  ${repo}: ${subject}: ${detail}`);
    for (const { name, error } of repos) if (error) out.notice('warning', `${name}: ${error.message}`);
    const skipped = repos.filter(({ outcome }) => outcome === 'unmapped' || outcome === 'not-cloned').map(({ name }) => name);
    if (skipped.length > 0)
      out.line({ text: `Not compared, because not cloned or not in the map: ${someOf(skipped)}.`, tone: 'dim' });
    if (skipped.length > 0 && skipped.length === repos.length)
      out.line('Nothing was compared. Run `yarn setup`, then `yarn metarepo map`.');
    else if (changes.length + unverified.length === 0) out.line('No contract has changed.');
    else if (!breakingFailure(changes)) out.line('No change is known to break a consumer.');
  },
  failure: (result) => breakingFailure(result.changes) ?? reposFailure(result),
});
