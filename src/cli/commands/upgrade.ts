import { plural, someOf } from '../../support/words.js';
import type { FileOutcome } from '../../upgrade/merge-shipped.js';
import { type UpgradeResult, upgrade } from '../../upgrade/upgrade.js';
import { LAYOUT } from '../../workspace/layout.js';
import { fromPackage } from '../../workspace/runtime.js';
import { defineCommand } from '../command.js';
import { DRY_RUN } from '../options.js';
import type { Cell, Output, Tone } from '../output.js';

const TONES: Partial<Record<FileOutcome['outcome'], Tone>> = { conflict: 'bad', kept: 'warn', absent: 'dim' };

function printFiles({ files, changes }: UpgradeResult, out: Output): void {
  const others = changes.filter(({ path, local }) => !local && !files.some((file) => file.path === path));
  const runtime = others.filter(({ path }) => path.startsWith(`${LAYOUT.runtime}/`));
  const rest = others.filter((change) => !runtime.includes(change)).map(({ path }) => path);
  const row = (outcome: string, tone: Tone, path: string, detail = ''): Cell[] => [
    { text: outcome, tone },
    path,
    { text: detail, tone: 'dim' },
  ];
  const rows = files.map(({ path, outcome, detail }) => row(outcome, TONES[outcome] ?? 'good', path, detail));
  if (runtime.length > 0) rows.unshift(row('runtime', 'good', `${LAYOUT.runtime}/`, plural(runtime.length, 'file')));
  if (rest.length > 0) rows.push([{ text: 'synced', tone: 'good' }, someOf(rest, 4)]);
  out.table(rows, { indent: '  ' });
}

function closingLine({ adopted, from, to, changes, dryRun }: UpgradeResult): string {
  if (changes.every(({ local }) => local)) return `Nothing to change: the workspace is at ${to}.`;
  if (dryRun) return 'Nothing was written.';
  if (adopted) return 'Adopted this meta-repo. Run `yarn metarepo setup` and `yarn metarepo doctor`, then commit.';
  return `${from === to ? 'Done' : `Upgraded from ${from} to ${to}`}. Review with \`git diff\`, then commit.`;
}

export default defineCommand({
  name: 'upgrade',
  summary: 'Take a newer runtime, and merge template changes into your files',
  details: `Run it from a newer package: \`${fromPackage('latest')} upgrade\`. Your edits stay. Where you and the template changed the same lines, it writes git's conflict markers and exits 1. In a hand-made meta-repo it adds what is missing and overwrites nothing.`,
  args: { paths: { summary: 'With --restore, only these files or folders', optional: true, variadic: true } },
  options: {
    restore: { type: 'boolean', summary: 'Also put back a damaged runtime, and shipped files that were deleted' },
    template: { type: 'string', value: 'source', summary: "Follow this folder or git URL as the organisation's template" },
    offline: { type: 'boolean', summary: "Do not fetch the organisation's template" },
    ...DRY_RUN,
  },
  examples: ['upgrade --dry-run', 'upgrade --restore docs/onboarding.md'],
  run: (input) => upgrade(input),
  print(result, out, { restore }) {
    printFiles(result, out);
    if (result.conflicts.length === 0 || result.dryRun) out.line(closingLine(result));
    if (result.files.some(({ outcome }) => outcome === 'absent'))
      out.line({ text: 'To bring a deleted file back, run `yarn metarepo upgrade --restore <file>`.', tone: 'dim' });
    if (result.runtime === 'own' && !restore)
      out.line({
        text: `This was the workspace's own runtime. For a newer one, run \`${fromPackage('latest')} upgrade\`.`,
        tone: 'dim',
      });
  },
  failure: ({ conflicts, dryRun }) =>
    conflicts.length === 0
      ? undefined
      : {
          code: 'conflict',
          message: `${plural(conflicts.length, 'file')} ${dryRun ? 'would be' : 'left'} in conflict: ${conflicts.join(', ')}.`,
          hint: dryRun
            ? 'The upgrade will mark both sides for you to choose.'
            : 'The rest of the upgrade is in place. Resolve, then commit.',
        },
});
