import type { ImportResult } from '../import/register.js';
import type { Output } from './output.js';
import { printCounts, printOutcomes } from './print-outcomes.js';

/** What every source of repos prints. `between` prints what else it has to say, before the last lines. */
export function printImported({ repos, dryRun, changes }: ImportResult, out: Output, between?: () => void): void {
  printOutcomes(
    repos.filter(({ outcome }) => outcome !== 'unchanged'),
    out,
    { fold: false },
  );
  between?.();
  if (repos.length > 0) printCounts(repos, out);
  else out.line('No repos were found.');
  if (dryRun) out.line('Nothing was written.');
  else if (repos.some(({ outcome }) => outcome === 'added')) out.line('Run `yarn setup` to clone what is missing, and commit.');
  else if (!changes.some(({ local }) => !local)) out.line('The registry is as it was.');
}
