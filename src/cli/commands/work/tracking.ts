import { usageError } from '../../../support/errors.js';
import { oneLine, plural, shellWord } from '../../../support/words.js';
import { briefingText, describeRepo, describeStanding } from '../../../work/briefing.js';
import type { WorkSummary } from '../../../work/list.js';
import type { WorkStatus } from '../../../work/overview.js';
import { type Command, defineCommand, type Place } from '../../command.js';
import { DRY_RUN, SELECTION } from '../../options.js';
import type { Cell, Output } from '../../output.js';
import { printChange, printFocus, printPlan } from '../../print.js';
import { ID, OPTIONAL_ID, printHint, REASON, shifted } from './common.js';

const start = defineCommand({
  name: 'start',
  summary: 'Start a tracking document, with a protocol if you want gates',
  args: { title: { summary: 'What the work is' } },
  options: {
    ticket: { type: 'string', value: 'key', summary: 'The ticket that it belongs to' },
    overview: { type: 'string', value: 'text', summary: 'What it is for' },
    protocol: { type: 'string', value: 'name', summary: 'The phases to go through. See `work protocols`' },
    pack: { type: 'list', value: 'name', summary: 'Domain packs for its briefs and gates' },
    scope: { type: 'repeated', value: 'folder', summary: 'Confine it to a folder of a repo' },
    ...SELECTION,
    tree: { type: 'boolean', summary: 'Do it in a new tree of its repos' },
    ...DRY_RUN,
  },
  examples: [
    'work start "Fix login timeout" --ticket AUTH-12',
    'work start "Add gift cards" --protocol feature --repo api,web --tree',
  ],
  run: async (input) => (await import('../../../work/start.js')).startWork(input),
  print(result, out) {
    const { id, path, protocol, phase, outputs, tree, changes } = result;
    printFocus(result, out);
    if (result.dryRun) return printPlan(result, out);
    out.line('Started ', { text: id, tone: 'bold' }, protocol ? `, in the ${phase} phase of ${protocol}.` : '.');
    if (tree) out.line(`It is in its tree, on ${tree.branch}: cd ${shellWord(tree.path)}`);
    for (const file of [path, ...outputs]) out.line(`  ${file}`);
    if (changes.some((change) => change.path.startsWith('.ai/protocols/')))
      printHint('Added the protocols, checklists, roles and the flow skill to .ai/. They are yours to edit and commit.', out);
    const next = protocol
      ? `See what to do with \`yarn metarepo work resume ${id}\`.`
      : `Log progress with \`yarn metarepo work log ${id} "<text>"\`.`;
    printHint(next, out);
  },
});

/** An id alone is a slip, not a text for the only active item. */
async function idAndText(
  input: Place & { id: string; text: string | undefined },
  needsText: boolean,
): Promise<{ id?: string; text?: string }> {
  const [id, text] = shifted(input.id, input.text);
  if (id !== undefined || /\s/.test(text)) return { id, text };
  if (!needsText) return { id: text, text: undefined };
  const { items } = (await import('../../../work/list.js')).listWork(input);
  if (!items.some((item) => `-${item.id}-`.includes(`-${text.toLowerCase()}-`))) return { id, text };
  throw usageError('usage', `"${text}" names an item, so the text is missing.`, 'Give it after the id, in quotes.');
}

const log = defineCommand({
  name: 'log',
  summary: 'Add to the progress log and the next steps',
  args: { ...OPTIONAL_ID, text: { summary: 'What happened', optional: true } },
  options: {
    next: { type: 'repeated', value: 'text', summary: 'Add a next step' },
    done: { type: 'repeated', value: 'step', summary: 'Tick off a next step, by its number or some of its words' },
    ...DRY_RUN,
  },
  examples: ['work log gift-cards "Added the endpoint" --done 1 --next "Call it from the checkout"'],
  async run(input) {
    const words =
      input.id === undefined ? {} : await idAndText({ ...input, id: input.id }, input.next.length + input.done.length === 0);
    return (await import('../../../work/journal.js')).logWork({ ...input, ...words });
  },
  print(result, out) {
    if (result.dryRun) return printPlan(result, out);
    out.line(`Logged in ${result.path}.`);
    for (const [index, step] of result.next.entries()) printHint(`  next ${index + 1}: ${oneLine(step, 100)}`, out);
  },
});

const decide = defineCommand({
  name: 'decide',
  summary: 'Record a decision, with its reason',
  args: { ...ID, text: { summary: 'What was decided', optional: true } },
  options: { ...REASON, ...DRY_RUN },
  examples: ['work decide gift-cards "Cards never expire" --reason "The law in two of our markets"'],
  async run(input) {
    const { id, text = '' } = await idAndText(input, true);
    return (await import('../../../work/journal.js')).decideWork({ ...input, id, text });
  },
  print: (result, out) => (result.dryRun ? printPlan(result, out) : out.line(`Recorded in ${result.path}.`)),
});

function printItems(items: readonly WorkSummary[], out: Output, none: string): void {
  const row = ({ id, protocol, phase, updated, title, tree, archived }: WorkSummary): Cell[] => [
    id,
    protocol ? `${protocol}${archived ? '' : `: ${phase ?? 'finished'}`}` : { text: '-', tone: 'dim' },
    updated ?? '',
    oneLine(title, 80) + (tree ? ' (in its tree)' : ''),
  ];
  if (items.length === 0) out.line(none);
  else out.table(items.map(row), { header: ['ID', 'PHASE', 'UPDATED', 'TITLE'] });
}

const NONE_ACTIVE = 'No work is active. Start some with `yarn metarepo work start "<title>"`.';

const list = defineCommand({
  name: 'list',
  summary: 'List the active items',
  options: { archived: { type: 'boolean', summary: 'List those that are done instead' } },
  examples: ['work list'],
  run: async (input) => (await import('../../../work/list.js')).listWork(input),
  print: ({ items }, out, { archived }) => printItems(items, out, archived ? 'Nothing has been archived.' : NONE_ACTIVE),
});

function printStatus(status: WorkStatus, out: Output): void {
  const table = (header: string[], rows: Cell[][]): void => {
    if (rows.length === 0) return;
    out.line();
    out.table(rows, { header });
  };
  const time = (stamp: string | undefined): string => String(stamp ?? '').replace(/T(.{5}).*/, ' $1');
  out.line({ text: status.title, tone: 'bold' }, { text: `  ${status.path}`, tone: 'dim' });
  out.line(describeStanding(status));
  if (status.nextStep) out.line(`Next: ${oneLine(status.nextStep, 120)}`);
  table(
    ['PHASE', 'STARTED (UTC)', 'ENDED', 'OUTCOME'],
    status.phaseLog.map(({ phase, started, ended, outcome, approver, by, reason }) => [
      phase,
      time(started),
      time(ended),
      outcome ? `${outcome} (${approver ?? by})${reason ? `: ${reason}` : ''}` : { text: 'in progress', tone: 'accent' },
    ]),
  );
  table(
    ['ARTIFACT', 'VERSION', 'STATUS'],
    status.artifacts.map(({ path, version, status: state, frozen, edited }) => [
      path,
      String(version),
      {
        text: `${state}${frozen ? ', frozen' : ''}${edited ? ' (changed since approval)' : ''}`,
        tone: state === 'approved' ? 'good' : 'warn',
      },
    ]),
  );
  table(
    ['WAVE', 'REPO', 'STATUS', 'STORIES'],
    status.waves.map(({ wave, repo, status: state, stories }) => [
      String(wave),
      repo,
      state,
      stories.map((story) => `${story.id} ${story.status}`).join(', '),
    ]),
  );
  table(
    ['REPO', 'BRANCH'],
    status.repos.map((repo) => [repo.path, describeRepo(repo)]),
  );
}

const status = defineCommand({
  name: 'status',
  summary: "Show an item's phase log, artifacts, waves and repos",
  args: OPTIONAL_ID,
  examples: ['work status gift-cards'],
  async run(input) {
    const all = input.id === undefined ? (await import('../../../work/list.js')).listWork(input) : undefined;
    return all && all.items.length !== 1 ? all : (await import('../../../work/overview.js')).workStatus(input);
  },
  print: (result, out) => ('items' in result ? printItems(result.items, out, NONE_ACTIVE) : printStatus(result, out)),
});

const resume = defineCommand({
  name: 'resume',
  summary: "Print a briefing: where it stands, what is next, and each repo's branch",
  args: OPTIONAL_ID,
  examples: ['work resume gift-cards'],
  run: async (input) => (await import('../../../work/overview.js')).resumeWork(input),
  print: (briefing, out) => out.line(briefingText(briefing)),
});

const done = defineCommand({
  name: 'done',
  summary: 'Write a summary, and move the item to archive/ with its links intact',
  args: OPTIONAL_ID,
  options: {
    summary: { type: 'string', value: 'text', summary: 'What came of it, in your words' },
    abandon: { type: 'boolean', summary: 'Give it up unfinished. It is recorded, with --reason' },
    ...REASON,
    ...DRY_RUN,
  },
  examples: ['work done gift-cards --summary "Live in all markets"'],
  run: async (input) => (await import('../../../work/done.js')).finishWork(input),
  print(result, out) {
    const { summary, path, relinked } = result;
    for (const line of summary) out.line(`  ${line}`);
    const links = relinked.length > 0 ? `, and updated links in ${plural(relinked.length, 'page')}` : '';
    printChange({ ...result, changes: result.dryRun ? result.changes : [] }, out, `Moved to ${path}${links}.`);
    if (result.tree && !result.dryRun)
      printHint(
        `Commit that in its tree, and push with \`yarn metarepo tree save ${result.tree}\`. Then \`tree down\` removes the tree.`,
        out,
      );
  },
});

export const TRACKING_COMMANDS: Command[] = [start, log, decide, list, status, resume, done];
