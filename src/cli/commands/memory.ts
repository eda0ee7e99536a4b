import { describeCalibration } from '../../memory/calibration.js';
import { KIND_NAMES, type MemoryEntry, type MemoryKind, SEVERITIES, STATUSES } from '../../memory/entry.js';
import { exportMemory, importMemory } from '../../memory/exchange.js';
import {
  addMemory,
  type MemoryChange,
  promoteMemory,
  removeMemory,
  supersedeMemory,
  type Widening,
} from '../../memory/manage.js';
import { listMemory, summarizeMemory } from '../../memory/overview.js';
import { fixMemory } from '../../memory/repair.js';
import { oneLine, plural } from '../../support/words.js';
import { openWorkspace } from '../../workspace/workspace.js';
import { type Command, defineCommand, type OptionSpec } from '../command.js';
import { DRY_RUN } from '../options.js';
import type { Cell, Output } from '../output.js';
import { printChange } from '../print.js';
import { printWidening } from '../print-memory.js';

const ID = { id: { summary: "The entry's id, such as conv-001" } } as const;
const SCOPE = {
  repo: { type: 'list', value: 'repo', summary: 'It holds for these repos (default: the workspace)' },
  group: { type: 'list', value: 'group', summary: 'It holds for these groups' },
} as const;
const RATIONALE = { rationale: { type: 'string', value: 'text', summary: 'Why. A decision needs this' } } as const;
const RULE = {
  hint: { type: 'string', value: 'regex', summary: 'Matches a line that breaks it. Gates scan changed files with this' },
  files: { type: 'repeated', value: 'glob', summary: 'The files that it is about' },
  enforcement: { type: 'string', choices: ['advisory', 'gate'], summary: 'With gate, a match fails a strict gate' },
  phase: { type: 'list', value: 'phase', summary: 'Enforce it only at the gates of these phases' },
  example: { type: 'repeated', value: 'text', summary: 'An example: a line of code, or a file' },
  candidate: { type: 'boolean', summary: 'Keep it from agents until it is promoted' },
} as const;

const KIND_FLAGS: Record<MemoryKind, { summary: string; example: string; options: Record<string, OptionSpec> }> = {
  convention: {
    summary: 'Add a rule for how things are done',
    example: '"Store money as integer cents" --group backend',
    options: RULE,
  },
  'anti-pattern': {
    summary: 'Add something to avoid',
    example: '"Empty catch blocks" --severity high --fix "Log and rethrow" --hint "catch *\\{ *\\}"',
    options: {
      severity: { type: 'string', choices: SEVERITIES, summary: 'How much it hurts (default medium)' },
      fix: { type: 'string', value: 'text', summary: 'What to do instead' },
      ...RULE,
    },
  },
  decision: {
    summary: 'Add a decision, with its rationale',
    example: '"Use Postgres for orders" --rationale "Orders need transactions"',
    options: RATIONALE,
  },
};

const described = ({ id, text }: MemoryEntry): string => `${id}: ${oneLine(text, 80)}`;

/** Other offers wait for the summary. */
function printWideningOf({ id, offers, widened }: MemoryChange & Widening, out: Output): void {
  printWidening({ offers: offers.filter((offer) => offer.id === id), widened }, out);
}

function addKind(kind: MemoryKind): Command {
  const { summary, example, options } = KIND_FLAGS[kind];
  return defineCommand({
    name: kind,
    summary,
    args: { text: { summary: `The ${kind}, in one sentence` } },
    options: {
      ...options,
      ...SCOPE,
      role: { type: 'list', value: 'agent', summary: 'Tell only these agents, in their briefs' },
      ...DRY_RUN,
    },
    examples: [`memory add ${kind} ${example}`],
    async run(input) {
      const result = await addMemory({ ...input, kind });
      if (result.entry.roles.length + result.entry.phases.length === 0) return result;
      const { strayNames } = await import('../../work/protocols/stray-names.js');
      return { ...result, problems: [...result.problems, ...(await strayNames(openWorkspace(input), result.entry))] };
    },
    print(result, out) {
      const { entry, outcome } = result;
      const merged = `${entry.id} says that already${result.changes.length > 0 ? ', so it was updated' : ''}. It holds for ${entry.appliesTo.join(', ')}.`;
      printChange(result, out, outcome === 'added' ? `Added ${described(entry)}` : merged);
      printWideningOf(result, out);
    },
  });
}

function row({ id, status, severity, appliesTo, text }: MemoryEntry): Cell[] {
  const tone = status === 'candidate' ? 'warn' : status === 'superseded' ? 'dim' : 'good';
  return [id, { text: status, tone }, appliesTo.join(', '), `${severity ? `(${severity}) ` : ''}${oneLine(text, 160)}`];
}

const list = defineCommand({
  name: 'list',
  summary: 'List the entries',
  args: { kind: { summary: 'convention, anti-pattern or decision', optional: true } },
  options: {
    status: { type: 'string', choices: STATUSES, summary: 'Only entries with this status' },
    repo: { ...SCOPE.repo, summary: 'Only what holds for these repos' },
    group: { ...SCOPE.group, summary: 'Only what holds for these groups' },
    role: { type: 'string', value: 'agent', summary: 'Only what this agent is told' },
  },
  examples: ['memory list', 'memory list conventions --status candidate'],
  run: (input) => listMemory(input),
  print({ entries }, out) {
    if (entries.length === 0) out.line('There are no such entries.');
    else out.table(entries.map(row), { header: ['ID', 'STATUS', 'APPLIES TO', 'ENTRY'] });
  },
});

const remove = defineCommand({
  name: 'remove',
  summary: 'Remove an entry',
  args: ID,
  options: DRY_RUN,
  examples: ['memory remove ap-003'],
  run: (input) => removeMemory(input),
  print: (result, out) => printChange(result, out, `Removed ${described(result.entry)}`),
});

const promote = defineCommand({
  name: 'promote',
  summary: 'Confirm a candidate, so that agents are told of it',
  args: ID,
  options: { workspace: { type: 'boolean', summary: 'Also make it hold for the whole workspace' }, ...DRY_RUN },
  examples: ['memory promote conv-004', 'memory promote conv-002 --workspace'],
  run: (input) => promoteMemory(input),
  print(result, out) {
    printChange(result, out, `${result.id} is confirmed, for ${result.entry.appliesTo.join(', ')}.`);
    printWideningOf(result, out);
  },
});

const supersede = defineCommand({
  name: 'supersede',
  summary: 'Replace a decision, keeping the old one on record',
  args: { id: { summary: 'The old decision, such as dec-001' }, text: { summary: 'The new decision', optional: true } },
  options: { ...RATIONALE, by: { type: 'string', value: 'id', summary: 'A decision that exists and replaces it' }, ...DRY_RUN },
  examples: ['memory supersede dec-001 "Use SQS for events" --rationale "Nobody is left to run Kafka"'],
  run: (input) => supersedeMemory(input),
  print: (result, out) => printChange(result, out, `${result.superseded} is superseded by ${described(result.entry)}`),
});

const exportCommand = defineCommand({
  name: 'export',
  summary: 'Write conventions and anti-patterns for another workspace',
  details: 'Decisions, ids, scopes and evidence stay here. So does an entry that names the workspace or one of its repos.',
  options: {
    out: { type: 'string', short: 'o', value: 'file', summary: 'Write this file instead of printing' },
    force: { type: 'boolean', summary: 'Replace the file if it exists' },
  },
  examples: ['memory export --out ../lessons.yaml'],
  run(input) {
    const result = exportMemory(input);
    for (const { id, mentions } of result.withheld) input.progress.note(`${id} is left out, because it mentions "${mentions}".`);
    return result;
  },
  print({ yaml, exported, path }, out) {
    if (path) out.line(`Wrote ${plural(exported, 'entry', 'entries')} to ${path}.`);
    else out.raw(yaml);
  },
});

const importCommand = defineCommand({
  name: 'import',
  summary: "Add another workspace's entries as candidates, skipping duplicates",
  args: { file: { summary: 'A file that `memory export` wrote' } },
  options: { ...SCOPE, ...DRY_RUN },
  examples: ['memory import ../lessons.yaml --group backend'],
  run: (input) => importMemory(input),
  print(result, out) {
    out.table(result.added.map(row), { indent: '  ' });
    for (const { text, reason } of result.skipped) out.line({ text: `  skipped (${reason}): ${oneLine(text, 80)}`, tone: 'dim' });
    const added = `Added ${plural(result.added.length, 'candidate')}. Confirm one with \`yarn metarepo memory promote <id>\`.`;
    printChange(result, out, result.added.length > 0 ? added : 'It holds nothing new.');
  },
});

const fix = defineCommand({
  name: 'fix',
  summary: 'After a merge, keep both sides and give each entry its own id',
  options: DRY_RUN,
  examples: ['memory fix'],
  run: (input) => fixMemory(input),
  print(result, out) {
    const lines = [
      ...result.merged.map((file) => `Kept both sides in ${file}. Mark it resolved with \`git add\`.`),
      ...result.dropped.map((id) => `Dropped an exact copy of ${id}.`),
      ...result.renumbered.map(({ from, to, text }) => `${from || 'An entry with no id'} is now ${to}: ${oneLine(text, 80)}`),
    ];
    printChange(result, out, lines.join('\n') || 'Every entry has its own id.');
  },
});

export default defineCommand({
  name: 'memory',
  summary: "Keep the team's conventions, anti-patterns and decisions",
  details: 'Alone, it prints a summary. Confirmed entries reach agents through the context layers and `work prompt`.',
  subcommands: [
    list,
    defineCommand({
      name: 'add',
      summary: 'Add a convention, an anti-pattern or a decision',
      subcommands: KIND_NAMES.map(addKind),
      examples: [`memory add convention ${KIND_FLAGS.convention.example}`],
    }),
    remove,
    promote,
    supersede,
    exportCommand,
    importCommand,
    fix,
  ],
  examples: ['memory', `memory add decision ${KIND_FLAGS.decision.example}`],
  run: (input) => summarizeMemory(input),
  print(summary, out) {
    const { conventions, antiPatterns, decisions, calibration } = summary;
    const rows = Object.entries({ Conventions: conventions, 'Anti-patterns': antiPatterns, Decisions: decisions });
    if (rows.every(([, counts]) => Object.values(counts).every((count) => count === 0)))
      out.line('There is no memory yet. Start with `yarn metarepo memory add convention "<rule>"`.');
    else
      out.table(rows.map(([name, counts]) => [name, ...Object.entries(counts).map(([status, count]) => `${count} ${status}`)]));
    if (calibration.length > 0) out.line(describeCalibration(calibration));
    printWidening(summary, out);
  },
});
