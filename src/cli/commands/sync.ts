import { plural, someOf } from '../../support/words.js';
import { sync } from '../../sync/sync.js';
import { defineCommand } from '../command.js';
import { DRY_RUN } from '../options.js';
import { printPlan } from '../print.js';

export default defineCommand({
  name: 'sync',
  summary: 'Regenerate the derived files, and remove stale ones',
  options: {
    check: { type: 'boolean', summary: 'Change nothing, and exit 1 if committed files are out of date' },
    ...DRY_RUN,
    force: { type: 'boolean', summary: 'Overwrite generated files that were edited by hand' },
  },
  examples: ['sync', 'sync --check'],
  run: (input) => sync(input),
  print(result, out, { check }) {
    const changes = result.changes.filter((change) => !check || !change.local);
    if (changes.length > 0) printPlan({ ...result, changes }, out);
    else if (result.problems.every(({ level }) => level !== 'error')) out.line('Everything is up to date.');
  },
  failure: ({ stale }) =>
    stale.length === 0
      ? undefined
      : {
          code: 'stale',
          message: `${plural(stale.length, 'generated file is', 'generated files are')} out of date: ${someOf(stale)}.`,
          hint: 'Run `yarn metarepo sync` and commit.',
        },
});
