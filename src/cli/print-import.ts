import type { BroughtIn } from '../import/bring-in.js';
import type { ImportFileResult } from '../import/import.js';
import type { ImportResult } from '../import/register.js';
import { plural, someOf } from '../support/words.js';
import { DRY_RUN } from './options.js';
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

export const IMPORT_OPTIONS = {
  group: { type: 'string', value: 'group', summary: 'The group for the new repos' },
  link: { type: 'boolean', summary: 'Link in clones that lie elsewhere on this machine, instead of cloning again' },
  ...DRY_RUN,
} as const;

function printCarried({ tasks, notCarried }: BroughtIn, out: Output): void {
  if (tasks.length > 0) out.line(`Tasks for \`run\`: ${someOf(tasks, 20)}.`);
  if (notCarried.length > 0) out.line({ text: 'Not carried over:', tone: 'warn' });
  for (const { what, of } of notCarried) out.line(`  ${what}`, { text: of.length > 0 ? ` (${someOf(of, 4)})` : '', tone: 'dim' });
}

export function printImportedFiles(result: ImportFileResult, out: Output): void {
  const { links, linked } = result;
  printImported(result, out, () => {
    if (linked)
      out.table(
        links.map(({ path, target }) => [{ text: result.dryRun ? 'would link' : 'linked', tone: 'good' }, path, `to ${target}`]),
        { indent: '  ' },
      );
    printCarried(result, out);
    if (!linked && links.length > 0)
      out.line(
        `${plural(links.length, 'repo is', 'repos are')} already cloned outside the workspace. Add --link to use those clones.`,
      );
  });
}
