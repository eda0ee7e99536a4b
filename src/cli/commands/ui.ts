import { usageError } from '../../support/errors.js';
import { requireRoot } from '../../workspace/root.js';
import { defineCommand } from '../command.js';
import { SELECTION } from '../options.js';

export default defineCommand({
  name: 'ui',
  summary: 'Open a keyboard-driven dashboard of repos and trees',
  details:
    'Filter and mark repos, then focus, update, run a task or make a tree. The keys are on the screen. With --json it prints what it would show.',
  options: SELECTION,
  examples: ['ui'],
  async run(input, { json }): Promise<object> {
    const options = { ...input, root: requireRoot(input) };
    if (json) return (await import('../ui/snapshot.js')).takeSnapshot(options);
    if (!process.stdin.isTTY || !process.stdout.isTTY || process.env.TERM === 'dumb')
      throw usageError('no-terminal', '`ui` needs a terminal.', 'Use `status` and `tree list`, or add --json.');
    await (await import('../ui/dashboard.js')).runDashboard(options);
    return {};
  },
});
