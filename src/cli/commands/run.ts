import { listTasks, runTask } from '../../across/tasks.js';
import { oneLine, plural } from '../../support/words.js';
import { defineCommand } from '../command.js';
import { liveOutput, printRuns, RUNNER, runsFailure } from '../live-output.js';
import { SELECTION } from '../options.js';
import { printFocus } from '../print.js';

export default defineCommand({
  name: 'run',
  summary: 'Run a task in each clone that has it, or list the tasks',
  details:
    'A task is a shell line: the repo\'s own "commands.<task>" in the registry, else "tasks.<task>" in configs/workspace.json.',
  args: { task: { summary: 'Such as build or test', optional: true, value: 'task' } },
  options: {
    ...SELECTION,
    ordered: { type: 'boolean', summary: 'Go in waves, each repo after those that it depends on' },
    ...RUNNER,
  },
  rest: 'arguments',
  examples: ['run test --group backend', 'run build --ordered', 'run test -- --coverage'],
  run: async ({ task, ...input }, terminal) =>
    task === undefined
      ? listTasks(input)
      : runTask({ ...input, task, args: terminal.rest, watcher: liveOutput(terminal, input) }),
  print(result, out) {
    if ('repos' in result) return printRuns(result, out);
    printFocus(result, out);
    const rows = result.tasks.map(({ name, repos, description }) => [
      name,
      plural(repos.length, 'repo'),
      oneLine(description, 100),
    ]);
    if (rows.length > 0) out.table(rows, { header: ['TASK', 'IN', ''] });
    else out.line('There are no tasks. Add "tasks" to configs/workspace.json, or "commands" to a repo in the registry.');
  },
  failure: (result) => ('repos' in result ? runsFailure(result) : undefined),
});
