import type { SideChange } from '../../../cloak/compare.js';
import { cloakStatus } from '../../../cloak/status.js';
import { plural } from '../../../support/words.js';
import { defineCommand } from '../../command.js';
import type { Cell, Tone } from '../../output.js';
import { isVerbose, printSection } from '../../sharing.js';

const TONES: Record<SideChange, Tone> = { unchanged: 'dim', added: 'good', modified: 'accent', deleted: 'bad' };
const HISTORY_SHOWN = 5;

export default defineCommand({
  name: 'status',
  summary: 'Show what changed in a cloaked folder and in the real one',
  options: {
    source: { type: 'string', value: 'dir', summary: 'The cloaked folder (default: the one you are in)' },
    dest: { type: 'string', value: 'dir', summary: 'The real folder (default: the one that was pulled from)' },
  },
  examples: ['cloak status --source ../cloaked'],
  run: (input) => cloakStatus(input),
  print({ dest, pulled, replacements, files, ignored, history, interrupted }, out, input) {
    const verbose = isVerbose(input);
    const pairs = replacements.map(({ keyword, replacement }) => `${keyword} → ${replacement}`).join(', ');
    out.line(`${plural(pulled, 'file')} from ${dest}${pairs && `, with ${pairs}`}.`);
    const side = (change: SideChange): Cell => ({ text: change === 'unchanged' ? '-' : change, tone: TONES[change] });
    const rows = files.map(({ path, cloakedPath, cloaked, real }) => [
      side(cloaked),
      side(real),
      path === cloakedPath ? path : `${path} (${cloakedPath})`,
    ]);
    if (rows.length > 0) out.table(rows, { header: ['cloaked', 'real', 'file'], indent: '  ' });
    else out.line('Nothing changed on either side.');
    printSection(
      out,
      'New, but the real folder ignores them',
      ignored.map((file) => [file]),
      verbose,
    );
    const past = history
      .slice(verbose ? 0 : -HISTORY_SHOWN)
      .map(({ at, action, files: changed, replacements: added }) => [
        `${at.slice(0, 16).replace('T', ' ')} UTC`,
        action,
        [plural(changed.length, 'file'), ...added.map(({ keyword, replacement }) => `${keyword} → ${replacement}`)].join(', '),
      ]);
    printSection(out, 'History', past, true);
    if (interrupted) out.notice('warning', 'The last pull did not finish.', 'Run it again before you push.');
  },
});
