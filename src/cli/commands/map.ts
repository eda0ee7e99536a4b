import type { FindResult } from '../../map/find.js';
import { checkMap, describeFreshness, type FreshnessResult, freshnessFailure } from '../../map/freshness.js';
import type { MapResult } from '../../map/map.js';
import { MAP_FILES, MAP_FOLDER } from '../../map/store.js';
import { groupBy } from '../../support/collections.js';
import { usageError } from '../../support/errors.js';
import { plural } from '../../support/words.js';
import { type Command, commandsIn, defineCommand } from '../command.js';
import { DRY_RUN, SELECTION } from '../options.js';
import type { Cell, Output, Tone } from '../output.js';
import { printFocus, printPlan, reposFailure } from '../print.js';

const SKIPPED_SHOWN = 10;
const TONES: Record<string, Tone> = { fresh: 'good', stale: 'warn', outdated: 'warn', drifted: 'bad', 'not-cloned': 'dim' };

function printSkipped(skipped: MapResult['skipped'], out: Output): void {
  const groups = [...groupBy(skipped, ({ repo, reason }) => `${repo}\0${reason}`).values()];
  for (const [first, ...alike] of groups.slice(0, SKIPPED_SHOWN)) {
    if (!first) continue;
    const reason = first.reason.replace(/\.$/, '');
    const fate = reason.startsWith('it was read') ? reason.slice('it '.length) : `was skipped: ${reason}`;
    const more = alike.length > 0 ? ` The same goes for ${plural(alike.length, 'more file')}.` : '';
    out.notice('warning', `${first.repo}: ${first.file} ${fate}.${more}`);
  }
  const rest = groups.slice(SKIPPED_SHOWN).flat().length;
  if (rest > 0) out.line(`${MAP_FILES.repos}/ lists ${plural(rest, 'more such file')}.`);
}

function printMap(result: MapResult, out: Output): void {
  const { repos, endpoints, calls, edges, skipped, changes } = result;
  const [served, made] = [groupBy(endpoints, ({ repo }) => repo), groupBy(calls, ({ repo }) => repo)];
  const row = ({ name, outcome, stack = '', role = '', files, error }: MapResult['repos'][number]): Cell[] => {
    if (error || files === undefined) return [name, { text: error?.message ?? 'not cloned', tone: error ? 'bad' : 'dim' }];
    const own = made.get(name) ?? [];
    const counts = [files, served.get(name)?.length ?? 0, own.length, own.filter(({ provider }) => !provider).length];
    return [
      name,
      stack,
      role,
      ...counts.map((count) => String(count || '-')),
      { text: outcome === 'kept' ? 'as last mapped' : '', tone: 'dim' },
    ];
  };
  printFocus(result, out);
  if (repos.length > 0)
    out.table(repos.map(row), { header: ['REPO', 'STACK', 'ROLE', 'FILES', 'ENDPOINTS', 'CALLS', 'UNRESOLVED', ''] });
  printSkipped(skipped, out);
  out.line(
    `${plural(endpoints.length, 'endpoint')}, ${plural(calls.length, 'call')} and ${plural(edges.length, 'dependency', 'dependencies')} between repos.`,
  );
  if (result.dryRun) printPlan(result, out);
  else if (changes.every(({ local }) => local)) out.line(`${MAP_FOLDER} is up to date.`);
  else out.line(`Wrote ${MAP_FOLDER}. Start at ${MAP_FILES.topology}, and commit the changes.`);
  if (result.html && !result.dryRun) out.line(`Open ${result.html} in a browser.`);
}

function printMatches({ matches, total, loose }: FindResult, out: Output): void {
  if (loose) out.line('Nothing has all of these words. These have some:');
  out.table(
    matches.map(({ kind, name, repo, file, line }) => [
      { text: kind, tone: 'dim' },
      name,
      { text: repo, tone: 'accent' },
      `${file}:${line}`,
    ]),
  );
  if (total === 0) out.line('Nothing in the map matches. `yarn metarepo grep` searches the code itself.');
  if (total > matches.length)
    out.line({ text: `${total - matches.length} more match. Add a word, or raise --limit.`, tone: 'dim' });
}

function printFreshness(result: FreshnessResult, out: Output): void {
  const { freshness, repos } = result;
  out.table(
    repos
      .filter(({ outcome }) => outcome !== 'fresh')
      .map(({ path, outcome }) => [{ text: outcome.replace('-', ' '), tone: TONES[outcome] }, path]),
    { indent: '  ' },
  );
  if (freshness === 'fresh') out.line(`The map is ${describeFreshness(result)}.`);
}

export default defineCommand({
  name: 'map',
  summary: 'Map what each repo provides and consumes, from its source',
  details:
    'It writes docs/map, with a file and line for every fact. It runs no code from the repos and calls no model. What is known of repos that are not cloned or not selected is kept.',
  args: { words: { summary: 'More words for --find', optional: true, variadic: true } },
  options: {
    find: { type: 'string', value: 'words', summary: 'Search the routes, types, tables, topics and packages, and write nothing' },
    limit: { type: 'number', value: 'n', summary: 'Show at most this many matches (default 30)' },
    check: { type: 'boolean', summary: 'Write nothing, and exit 1 unless the map is fresh' },
    html: { type: 'boolean', summary: `Also write ${MAP_FILES.html}, a page to explore` },
    full: { type: 'boolean', summary: 'Read every file again, not only those that changed' },
    ...SELECTION,
    ...DRY_RUN,
  },
  subcommands: commandsIn(import.meta.glob<{ default: Command }>('./map/*.ts', { eager: true })),
  examples: ['map', 'map --find reset password', 'map --check', 'map --html'],
  async run(input): Promise<MapResult | FindResult | FreshnessResult> {
    const { find, words, check, html } = input;
    if ([find !== undefined, check, html].filter(Boolean).length > 1)
      throw usageError('usage', '--find, --check and --html each do a different job.', 'Give one of them.');
    if (find !== undefined) return (await import('../../map/find.js')).findInMap({ ...input, words: [find, ...words].join(' ') });
    if (words[0])
      throw usageError('usage', `\`map\` does not take "${words[0]}".`, 'Select repos with --repo, or search with --find.');
    return check ? checkMap(input) : (await import('../../map/map.js')).map(input);
  },
  print(result, out) {
    if ('matches' in result) printMatches(result, out);
    else if ('freshness' in result) printFreshness(result, out);
    else printMap(result, out);
  },
  failure: (result) =>
    'matches' in result ? undefined : 'freshness' in result ? freshnessFailure(result) : reposFailure(result),
});
