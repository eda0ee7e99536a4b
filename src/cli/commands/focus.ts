import { focus } from '../../across/focus.js';
import { plural, someOf } from '../../support/words.js';
import { defineCommand } from '../command.js';
import { SELECTION } from '../options.js';

export default defineCommand({
  name: 'focus',
  summary: 'Narrow every command to some repos, or show the focus',
  details:
    'It lasts on this machine until you clear it. A selection flag overrides it for one command, and the git hooks ignore it.',
  args: { names: { summary: 'Repos, groups or tags', optional: true, variadic: true, value: 'repo|group|tag' } },
  options: {
    clear: { type: 'boolean', summary: 'Go back to every repo' },
    back: { type: 'boolean', summary: 'Return to the focus before this one' },
    recent: { type: 'boolean', summary: 'List the earlier ones' },
    ...SELECTION,
  },
  examples: ['focus backend web', 'focus --back', 'focus --clear'],
  run: (input) => focus(input),
  print({ focus: words, repos, unknown, recent }, out, input) {
    const paths = repos.map(({ path }) => path);
    if (words.length === 0) out.line('There is no focus: commands act on every repo.');
    else out.line('Focused on ', { text: words.join(', '), tone: 'accent' }, `: ${plural(repos.length, 'repo')}.`);
    if (paths.length > 0) out.line({ text: `  ${someOf(paths, 20)}`, tone: 'dim' });
    if (unknown.length > 0)
      out.notice('warning', `The registry no longer has ${someOf(unknown)}.`, 'Set the focus again, or --clear it.');
    if (!input.recent) return;
    out.line(recent.length > 0 ? 'Before that, newest first:' : 'There is no earlier one.');
    for (const earlier of recent) out.line(`  ${earlier.join(' ')}`);
  },
});
