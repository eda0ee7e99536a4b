import { defineCommand } from '../../command.js';
import { DRY_RUN } from '../../options.js';
import { printChange } from '../../print.js';

export default defineCommand({
  name: 'ci',
  summary: 'Add a CI job for GitHub Actions or GitLab',
  details:
    'The default job, `check`, runs `sync --check` and `doctor`. `map` checks the contracts and maps every week, and `investigate` keeps the architecture notes current. The files are yours to edit, and `upgrade` merges later versions in.',
  args: { provider: { summary: 'github or gitlab' } },
  options: { job: { type: 'list', value: 'job', summary: 'The jobs to add: check (the default), map, investigate' }, ...DRY_RUN },
  examples: ['add ci github', 'add ci gitlab --job check,map'],
  run: async (input) => (await import('../../../ci/add-ci.js')).addCi(input),
  print(result, out) {
    const files = result.jobs.map(({ path }) => path).join(' and ');
    printChange(result, out, result.changes.length > 0 ? `Read ${files}, then commit and push.` : `Already there: ${files}.`);
  },
});
