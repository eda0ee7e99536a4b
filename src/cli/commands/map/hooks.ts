import { defineCommand } from '../../command.js';
import { SELECTION } from '../../options.js';
import { printFocus, reposFailure } from '../../print.js';

export default defineCommand({
  name: 'hooks',
  summary: 'Install git hooks in the clones: a refresh after each commit, and a gate before each push',
  details:
    "The gate refuses a push that breaks another repo. To pass it, set METAREPO_SKIP_GATE=1 or use --no-verify. A repo's own hooks keep running.",
  options: { remove: { type: 'boolean', summary: 'Take them out again' }, ...SELECTION },
  examples: ['map hooks', 'map hooks --repo users-service --remove'],
  run: async (input) => (await import('../../../contracts/repo-hooks.js')).repoHooks(input),
  print(result, out) {
    printFocus(result, out);
    out.table(
      result.repos.map(({ path, outcome, detail, error }) => [
        { text: outcome, tone: error ? 'bad' : detail ? 'warn' : 'good' },
        path,
        error?.message ?? detail ?? '',
      ]),
      { indent: '  ' },
    );
  },
  failure: reposFailure,
});
