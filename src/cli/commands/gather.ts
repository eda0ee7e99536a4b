import { type GatheredRepo, gather } from '../../gather/gather.js';
import { groupBy } from '../../support/collections.js';
import { usageError } from '../../support/errors.js';
import { plural } from '../../support/words.js';
import { defineCommand, type Terminal } from '../command.js';
import { DRY_RUN, NETWORK, SELECTION } from '../options.js';
import type { Cell, Tone } from '../output.js';
import { printFocus, reposFailure } from '../print.js';
import { isVerbose, printRedactionReport, printSection, RULES_OPTION } from '../sharing.js';

const TONES: Record<GatheredRepo['outcome'], Tone> = { gathered: 'good', refreshed: 'good', unchanged: 'dim', failed: 'bad' };
const PLANNED = { gathered: 'to gather', refreshed: 'to replace', unchanged: 'unchanged', failed: 'failed' };

async function confirm(folders: string[], { out, yes }: Terminal): Promise<boolean> {
  printSection(
    out,
    'These folders will be replaced, with any edits in them',
    folders.map((folder) => [folder]),
    true,
  );
  return yes || (await import('../prompts.js')).askToConfirm(`Replace ${plural(folders.length, 'folder')}?`);
}

function detailOf({ error, reason, branch, commit, files }: GatheredRepo): string {
  if (error) return error.message;
  const facts = files === undefined ? [] : [commit ? `${branch} at ${commit.slice(0, 7)}` : 'empty', plural(files, 'file')];
  return [...facts, ...(reason === 'rules-changed' ? ['the rules changed'] : [])].join(', ');
}

export default defineCommand({
  name: 'gather',
  summary: 'Put a sanitised copy of each repo in one folder, to share',
  details:
    "Takes each repo's default branch from its remote, without history, and replaces secrets, email addresses and internal hosts with placeholders. Only repos that changed are refreshed. Outside a workspace, give --url or a JSON list in REPOS_TO_CLONE_JSON.",
  options: {
    out: { type: 'string', value: 'dir', summary: 'The folder to fill' },
    url: { type: 'repeated', value: 'url', summary: "Gather this repo, in place of the workspace's" },
    ...SELECTION,
    ...RULES_OPTION,
    textOnly: { type: 'boolean', summary: 'Leave out binary files, which cannot be scanned' },
    state: { type: 'string', value: 'dir', summary: 'Keep state and the placeholder key here' },
    ...DRY_RUN,
    ...NETWORK,
  },
  args: { moreUrls: { summary: 'More URLs, after --url', optional: true, variadic: true } },
  examples: ['gather --out ../bundle --group backend', 'gather --out bundle --url git@example.com:acme/shop.git --yes'],
  async run(input, terminal) {
    if (input.moreUrls.length > 0 && input.url.length === 0)
      throw usageError('usage', '`gather` takes repos by flag.', 'Put --url before a URL, or --repo before a name.');
    const out = input.out || (terminal.interactive && (await (await import('../prompts.js')).askText('The folder to fill')));
    if (!out) throw usageError('usage', '`gather` needs --out.', 'For example: metarepo gather --out ../bundle');
    const mayConfirm = terminal.yes || terminal.interactive;
    const url = [...input.url, ...input.moreUrls];
    return gather({ ...input, out, url, confirm: mayConfirm ? (folders) => confirm(folders, terminal) : undefined });
  },
  print(result, out, input) {
    const verbose = isVerbose(input);
    const label = ({ outcome }: GatheredRepo): string => (result.dryRun ? PLANNED[outcome] : outcome);
    const news = result.repos.filter(({ outcome }) => verbose || outcome !== 'unchanged');
    printFocus(result, out);
    printRedactionReport(
      {
        findings: news.flatMap(({ path, findings = [] }) => findings.map((one) => ({ ...one, file: `${path}/${one.file}` }))),
        leftOut: news.flatMap(({ path, leftOut = [] }) => leftOut.map((one) => ({ ...one, file: `${path}/${one.file}` }))),
        unscanned: news.flatMap(({ path, unscanned = [] }) => unscanned.map((file) => `${path}/${file}`)),
      },
      out,
      verbose,
    );
    printSection(
      out,
      'Repos',
      news.map((repo): Cell[] => [{ text: label(repo), tone: TONES[repo.outcome] }, repo.path, detailOf(repo)]),
      true,
    );
    for (const [hint] of groupBy(news, ({ error }) => error?.hint)) if (hint) out.line({ text: `  ${hint}`, tone: 'dim' });
    const counts = [...groupBy(result.repos, label)].map(([outcome, { length }]) => `${length} ${outcome}`);
    out.line(
      counts.length > 0
        ? `${plural(result.repos.length, 'repo')} in ${result.out}: ${counts.join(', ')}.`
        : 'There are no repos to gather.',
    );
    if (result.dryRun) out.line('Nothing was written.');
  },
  failure: reposFailure,
});
