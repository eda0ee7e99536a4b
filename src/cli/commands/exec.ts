import { exec } from '../../across/exec.js';
import { defineCommand } from '../command.js';
import { liveOutput, printRuns, RUNNER, runsFailure } from '../live-output.js';
import { SELECTION } from '../options.js';

export default defineCommand({
  name: 'exec',
  summary: 'Run a command in each clone, in parallel',
  details:
    'No shell reads the command unless you add --shell. It gets METAREPO_ROOT, METAREPO_REPO, METAREPO_REPO_PATH and METAREPO_GROUP.',
  options: {
    ...SELECTION,
    ...RUNNER,
    shell: { type: 'boolean', summary: 'Run it as a line in the shell, for pipes and variables' },
  },
  rest: 'command',
  examples: ['exec -- git log -1 --oneline', "exec --tag web --shell -- 'git ls-files | wc -l'"],
  run: (input, terminal) => exec({ ...input, command: terminal.rest, watcher: liveOutput(terminal, input) }),
  print: printRuns,
  failure: runsFailure,
});
