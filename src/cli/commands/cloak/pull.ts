import fs from 'node:fs';
import path from 'node:path';
import { MAP_FILE } from '../../../cloak/map.js';
import type { PulledFile } from '../../../cloak/plan-pull.js';
import { type CloakPullResult, cloakPull } from '../../../cloak/pull.js';
import { groupBy } from '../../../support/collections.js';
import { usageError } from '../../../support/errors.js';
import { plural, shellWord } from '../../../support/words.js';
import { defineCommand } from '../../command.js';
import { DRY_RUN } from '../../options.js';
import type { Cell, Output, Tone } from '../../output.js';
import { isVerbose, printRedactionReport, printSection, RULES_OPTION, splitPairs } from '../../sharing.js';

const TONES: Record<PulledFile['outcome'], Tone> = {
  added: 'good',
  updated: 'accent',
  unchanged: 'dim',
  removed: 'bad',
  kept: 'warn',
};
const prompts = () => import('../../prompts.js');
/** The results whose summary was shown to confirm. */
const shown = new WeakSet<CloakPullResult>();

function printSummary(result: CloakPullResult, out: Output, verbose: boolean): void {
  const row = ({ outcome, path: file, cloakedPath, detail = '' }: PulledFile): Cell[] => [
    { text: outcome, tone: TONES[outcome] },
    file === cloakedPath ? file : `${file} → ${cloakedPath}`,
    { text: detail, tone: 'dim' },
  ];
  const news = result.files.filter(({ outcome }) => outcome !== 'unchanged');
  printSection(
    out,
    'Files',
    news.toSorted((a, b) => Number(b.outcome === 'kept') - Number(a.outcome === 'kept')).map(row),
    verbose,
  );
  const pairs = result.replacements.map(({ keyword, replacement, count }): Cell[] => [
    `${keyword} → ${replacement}`,
    { text: plural(count, 'time'), tone: count > 0 ? 'dim' : 'warn' },
  ]);
  printSection(out, 'Replaced', pairs, true);
  if (pairs.length === 0) out.line({ text: 'No name is replaced. To hide one, add --replace XCorp=Acme.', tone: 'warn' });
  printRedactionReport(result, out, verbose);
}

export default defineCommand({
  name: 'pull',
  summary: 'Copy files into a cloaked folder, with keywords replaced and secrets hidden',
  details:
    'On a terminal, with no globs, it offers a file picker. Pull again to add files or replacements, or to refresh what changed. An edited cloaked file is never overwritten.',
  args: { globs: { summary: 'Files, folders or globs, from --source', optional: true, variadic: true } },
  options: {
    source: { type: 'string', value: 'dir', summary: 'The real code: a repo, or a folder of repos' },
    dest: { type: 'string', value: 'dir', summary: 'The cloaked folder' },
    replace: { type: 'repeated', value: 'keyword=word', summary: 'Replace a keyword, in every case style' },
    all: { type: 'boolean', summary: 'Take every file that is not ignored' },
    exclude: { type: 'repeated', value: 'glob', summary: 'Do not add these files' },
    ...RULES_OPTION,
    ...DRY_RUN,
  },
  examples: ['cloak pull --source shop --dest ../cloaked --replace XCorp=Acme "src/**"', 'cloak pull --dest ../cloaked'],
  async run(input, { interactive, out, verbose }) {
    const dest = input.dest || (interactive && (await (await prompts()).askText('The cloaked folder to fill')));
    if (!dest) throw usageError('usage', '`cloak pull` needs --dest.', 'See `metarepo cloak pull --help`.');
    const { replace, globs } = splitPairs(input);
    if (!interactive) return cloakPull({ ...input, dest, replace, globs });
    const { askText, askToConfirm } = await prompts();
    const isFirst = !fs.existsSync(path.resolve(input.cwd, dest, MAP_FILE));
    const source = input.source ?? (isFirst ? await askText('The folder of the real code') : undefined);
    if (isFirst && replace.length === 0) {
      const typed = await askText('Keywords to replace, with commas between', { optional: true, placeholder: 'XCorp=Acme' });
      if (typed) replace.push(typed);
    }
    return cloakPull({
      ...input,
      source,
      dest,
      replace,
      globs,
      pick: async (available, pulled) =>
        (await import('../../tree-picker/prompt.js')).pickFiles('Files to cloak', available, pulled),
      confirm(planned) {
        printSummary(planned, out, verbose);
        shown.add(planned);
        return askToConfirm(`Write them to ${planned.dest}?`, true);
      },
    });
  },
  print(result, out, input) {
    if (!shown.has(result)) printSummary(result, out, isVerbose(input));
    const counts = [...groupBy(result.files, ({ outcome }) => outcome)].map(([outcome, { length }]) => `${length} ${outcome}`);
    out.line(`${plural(result.files.length, 'file')} in ${result.dest}${counts.length > 0 ? `: ${counts.join(', ')}` : ''}.`);
    if (result.dryRun) out.line('Nothing was written.');
    else
      out.line({
        text: `Bring edits back with \`metarepo cloak push --source ${shellWord(input.dest ?? result.dest)}\`.`,
        tone: 'dim',
      });
  },
});
