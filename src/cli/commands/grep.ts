import { grep } from '../../across/grep.js';
import { plural } from '../../support/words.js';
import { defineCommand } from '../command.js';
import { SELECTION } from '../options.js';
import { Output } from '../output.js';
import { printFocus, reposFailure } from '../print.js';
import { printOutcomes } from '../print-outcomes.js';

export default defineCommand({
  name: 'grep',
  summary: 'Search every clone',
  details: 'It searches tracked and new files, and prints paths from the workspace root. Finding nothing is not a failure.',
  args: {
    pattern: { summary: 'An extended regular expression. Put one that starts with "-" after `--`' },
    paths: { summary: 'Folders, files or globs to search in', optional: true, variadic: true },
  },
  options: {
    ignoreCase: { type: 'boolean', short: 'i', summary: 'Ignore case' },
    fixedStrings: { type: 'boolean', short: 'F', summary: 'The pattern is plain text' },
    perlRegexp: { type: 'boolean', short: 'P', summary: "The pattern is in Perl's syntax, with \\d and look-ahead" },
    wordRegexp: { type: 'boolean', short: 'w', summary: 'Match whole words' },
    filesWithMatches: { type: 'boolean', short: 'l', summary: 'Print only the files' },
    limit: { type: 'number', value: 'n', summary: 'Print at most this many matches' },
    ...SELECTION,
  },
  examples: ['grep createUser', "grep -i 'todo|fixme' '*.ts' --group backend"],
  run: (input) => grep(input),
  print(result, out) {
    const { matches, repos, truncated } = result;
    for (const { path, line, text = '' } of matches)
      out.line({ text: path, tone: 'accent' }, { text: line ? `:${line}:` : '', tone: 'dim' }, text);
    // Only matches go to stdout, so that it can be piped.
    const aside = new Output(process.stderr);
    const unsearched = repos.filter(({ outcome }) => outcome === 'not-cloned').length;
    printFocus(result, aside);
    printOutcomes(
      repos.filter(({ error }) => error),
      aside,
    );
    if (matches.length === 0) aside.line(`No match in ${plural(repos.length - unsearched, 'repo')}.`);
    if (truncated)
      aside.line({ text: `There are ${repos.reduce((sum, { count }) => sum + count, 0)} matches in all.`, tone: 'dim' });
    if (unsearched > 0) aside.line({ text: `Not cloned, so not searched: ${plural(unsearched, 'repo')}.`, tone: 'dim' });
  },
  failure: reposFailure,
});
