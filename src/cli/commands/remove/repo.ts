import { removeRepo } from '../../../manage/remove-repo.js';
import { defineCommand } from '../../command.js';
import { DRY_RUN } from '../../options.js';
import { printChange } from '../../print.js';

const FATES = {
  kept: 'Its clone was kept: add --delete to delete it.',
  deleted: 'Its clone was deleted.',
  absent: 'It was not cloned here.',
};

export default defineCommand({
  name: 'repo',
  summary: 'Take a repo out of the registry',
  details:
    'The clone stays unless you add --delete, which also works on an orphan, and refuses over uncommitted, stashed or unpushed work. Files that the repo ignores go with the clone.',
  args: { name: { summary: "The repo's name or path", value: 'repo' } },
  options: {
    delete: { type: 'boolean', summary: 'Delete the clone too' },
    force: { type: 'boolean', summary: 'Delete it even if work would be lost' },
    ...DRY_RUN,
  },
  examples: ['remove repo users-service', 'remove repo users-service --delete'],
  run: (input) => removeRepo(input),
  print(result, out) {
    if (result.dryRun && result.clone === 'deleted')
      out.line('  ', { text: 'delete', tone: 'bad' }, `  ${result.path}/ (the clone)`);
    printChange(result, out, `Removed ${result.path}. ${FATES[result.clone]}`);
  },
});
