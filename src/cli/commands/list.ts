import { list } from '../../clones/status.js';
import { oneLine } from '../../support/words.js';
import { defineCommand } from '../command.js';
import { SELECTION } from '../options.js';
import { printFocus, printNoRepos } from '../print.js';

export default defineCommand({
  name: 'list',
  summary: 'Show the registry',
  options: SELECTION,
  examples: ['list --group backend'],
  run: (input) => list(input),
  print(result, out) {
    printFocus(result, out);
    const rows = result.repos.map((repo) => [
      repo.path,
      repo.group,
      repo.cloned ? 'yes' : 'no',
      repo.tags.join(','),
      oneLine(repo.description, 100),
    ]);
    if (rows.length === 0) printNoRepos(out);
    else out.table(rows, { header: ['REPO', 'GROUP', 'CLONED', 'TAGS', 'DESCRIPTION'] });
  },
});
