import type { PushOutcome } from '../../../cloak/plan-push.js';
import { type Approval, cloakPush, type PushedFile } from '../../../cloak/push.js';
import { groupBy } from '../../../support/collections.js';
import { plural, someOf } from '../../../support/words.js';
import { defineCommand, type Terminal } from '../../command.js';
import { DRY_RUN } from '../../options.js';
import type { Cell, Output, Tone } from '../../output.js';
import { isVerbose, printSection, RULES_OPTION, splitPairs } from '../../sharing.js';

const LOOKS: Record<PushOutcome, [planned: string, Tone]> = {
  created: ['to create', 'good'],
  updated: ['to update', 'accent'],
  merged: ['to merge', 'accent'],
  deleted: ['to delete', 'bad'],
  unchanged: ['unchanged', 'dim'],
  kept: ['kept', 'warn'],
  conflict: ['conflict', 'bad'],
  refused: ['refused', 'bad'],
};
const DIFF_TONES: Record<string, Tone> = { '+': 'good', '-': 'bad', '@': 'accent' };

/** Where the files were listed already, to confirm. */
const listed = new WeakSet<Output>();

const labelOf = ({ outcome }: PushedFile, isDone: boolean): string => (isDone ? outcome : LOOKS[outcome][0]);

function printDiffs(files: readonly PushedFile[], out: Output): void {
  for (const { diff } of files) {
    for (const [index, text] of (diff?.split('\n') ?? []).entries())
      out.line({ text, tone: index < 2 ? 'bold' : DIFF_TONES[text.charAt(0)] });
  }
}

function printFiles(files: readonly PushedFile[], out: Output, isDone: boolean): void {
  const row = (file: PushedFile): Cell[] => [
    { text: labelOf(file, isDone), tone: LOOKS[file.outcome][1] },
    file.path,
    file.detail ?? '',
  ];
  printSection(out, 'Files', files.map(row), true);
}

async function confirm(files: PushedFile[], dest: string, { out, yes, json }: Terminal, noDelete: boolean): Promise<Approval> {
  const deletions = noDelete ? [] : files.filter(({ outcome }) => outcome === 'deleted').map(({ path }) => path);
  if (!json) printDiffs(noDelete ? files.filter(({ outcome }) => outcome !== 'deleted') : files, out);
  if (yes) return { edits: true, deletions: !noDelete };
  printFiles(files, out, false);
  listed.add(out);
  const { askToConfirm } = await import('../../prompts.js');
  const edited = files.filter(({ diff, outcome }) => diff && outcome !== 'deleted');
  const edits = edited.length === 0 || (await askToConfirm(`Write ${plural(edited.length, 'file')} to ${dest}?`, true));
  return { edits, deletions: edits && deletions.length > 0 && (await askToConfirm(`Delete ${someOf(deletions)} in ${dest}?`)) };
}

export default defineCommand({
  name: 'push',
  summary: 'Bring the edits in a cloaked folder back, under their real names',
  details:
    'It shows a diff and asks first. If a real file changed too, the two are merged, and a file with a conflict is left as it is. Deleted files are backed up in your config folder.',
  args: { globs: { summary: 'Push only these files', optional: true, variadic: true } },
  options: {
    source: { type: 'string', value: 'dir', summary: 'The cloaked folder (default: the one you are in)' },
    dest: { type: 'string', value: 'dir', summary: 'The real folder (default: the one that was pulled from)' },
    noDelete: { type: 'boolean', summary: 'Delete no real file' },
    conflictMarkers: { type: 'boolean', summary: 'Write both sides of a conflict into the real file' },
    force: { type: 'boolean', summary: 'In a conflict, take the cloaked file and back up the real one' },
    replace: { type: 'repeated', value: 'keyword=word', summary: 'The pairs of the pull, if the key or the map is lost' },
    ...RULES_OPTION,
    ...DRY_RUN,
  },
  examples: ['cloak push --source ../cloaked --dry-run', 'cloak push --source ../cloaked --yes --no-delete'],
  run: (input, terminal) =>
    cloakPush({
      ...input,
      ...splitPairs(input),
      confirm: terminal.yes || terminal.interactive ? (files, dest) => confirm(files, dest, terminal, input.noDelete) : undefined,
    }),
  print({ files, ignored, applied, dest, backup }, out, input) {
    if (!applied) printDiffs(files, out);
    printSection(
      out,
      'Not pushed, because the real folder ignores them',
      ignored.map((file) => [file]),
      isVerbose(input),
    );
    if (!listed.has(out)) printFiles(files, out, applied);
    const counts = [...groupBy(files, (file) => labelOf(file, applied))].map(([label, { length }]) => `${length} ${label}`);
    out.line(files.length > 0 ? `${plural(files.length, 'file')} in ${dest}: ${counts.join(', ')}.` : 'Nothing to push.');
    if (backup) out.line({ text: `What was deleted or overruled is kept in ${backup}.`, tone: 'dim' });
    if (input.dryRun && files.length > 0) out.line('Nothing was written.');
  },
  failure({ files, applied, dryRun }) {
    if (!applied && !dryRun)
      return { code: 'needs-confirmation', message: 'Nothing was written.', hint: 'Add --yes to write these changes.' };
    const having = (wanted: PushOutcome): string =>
      someOf(files.filter(({ outcome }) => outcome === wanted).map(({ path }) => path));
    const hint = files.some(({ outcome, diff }) => outcome === 'conflict' && diff)
      ? 'Resolve the markers in the real files, then pull again.'
      : '--conflict-markers writes clashing lines into the real file, and --force takes the cloaked one. To drop a cloaked edit, delete the file and pull it by name.';
    if (having('conflict')) return { code: 'conflict', message: `There is a conflict in ${having('conflict')}.`, hint };
    const refused = having('refused');
    return refused
      ? {
          code: 'refused',
          message: `Not pushed: ${refused}.`,
          hint: 'Each has its cause. Put that right, or make the edit in the real file.',
        }
      : undefined;
  },
});
