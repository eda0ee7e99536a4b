import { type ErrorInfo, failure } from '../../../support/errors.js';
import { oneLine, plural } from '../../../support/words.js';
import type { Review } from '../../../work/gate/review.js';
import { gateFailure } from '../../../work/gate/verdict.js';
import type { Advance } from '../../../work/protocols/advance.js';
import { type Command, defineCommand, type Terminal } from '../../command.js';
import type { Output } from '../../output.js';
import { printWidening } from '../../print-memory.js';
import { ID, OPTIONAL_ID, OVERRIDE, printChecks, printHint, REASON, shifted } from './common.js';

const loadAdvance = (): Promise<typeof import('../../../work/protocols/advance.js')> =>
  import('../../../work/protocols/advance.js');

function printReview(review: Omit<Review, 'phase'>, phase: string, out: Output): void {
  const { gate, verdict } = review;
  out.line(
    gate === 'none' ? `The ${phase} phase has no gate.` : { text: `The ${phase} gate (${gate}): ${verdict}`, tone: 'bold' },
  );
  printChecks(review, out);
}

const failureOf = (review: Omit<Review, 'phase'>, phase: string): ErrorInfo | undefined =>
  review.passed ? undefined : gateFailure(`The ${phase} gate`, 'advance', review);

function printMove({ id, phase, outputs, lessons }: Pick<Advance, 'id' | 'phase' | 'outputs' | 'lessons'>, out: Output): void {
  const learned = lessons?.learned ?? [];
  out.table(
    learned.map((one) => [one.id, one.status, plural(one.files, 'file'), oneLine(one.text, 80)]),
    { indent: '  ' },
  );
  printWidening(lessons ?? {}, out);
  out.line(phase ? `Now in the ${phase} phase.` : 'The protocol is finished.');
  for (const file of outputs) out.line(`  ${file}`);
  printHint(
    phase ? `See what to do with \`yarn metarepo work resume ${id}\`.` : `Archive it with \`yarn metarepo work done ${id}\`.`,
    out,
  );
}

const review = defineCommand({
  name: 'review',
  summary: "Run the phase's checklist, and exit 1 unless the gate passes",
  details: 'It changes nothing. A judgement that nobody has made is pending, and does not pass.',
  args: OPTIONAL_ID,
  examples: ['work review gift-cards'],
  run: async (input) => (await import('../../../work/gate/review.js')).reviewWork(input),
  print(result, out) {
    printReview(result, result.phase, out);
    const next =
      result.gate === 'strict' ? 'A person can now run `yarn metarepo work approve' : 'Go on with `yarn metarepo work advance';
    if (result.passed) printHint(`${next} ${result.id}\`.`, out);
  },
  failure: (result) => failureOf(result, result.phase),
});

const judge = defineCommand({
  name: 'judge',
  summary: "Record a reviewer's verdict on a judgement of the checklist",
  details: 'The verdict lapses when what it was about changes.',
  args: { ...ID, check: { summary: "The judgement's id" }, verdict: { summary: 'pass, warn or fail', optional: true } },
  options: { ...REASON, by: { type: 'string', value: 'name', summary: 'The reviewer (default: your name in git)' } },
  examples: ['work judge gift-cards testable pass --reason "Each requirement names a result" --by gate-reviewer'],
  async run({ id, check, verdict, ...input }) {
    return (await loadAdvance()).judgeWork({
      ...input,
      ...(verdict === undefined ? { check: id, verdict: check } : { id, check, verdict }),
    });
  },
  print: ({ check, judgement }, out) => out.line(`Recorded ${judgement.verdict} for ${check}, by ${judgement.by}.`),
});

const advance = defineCommand({
  name: 'advance',
  summary: 'Run the gate, and go on to the next phase if it allows',
  args: OPTIONAL_ID,
  options: OVERRIDE,
  examples: ['work advance gift-cards', 'work advance gift-cards --override --reason "The linter is broken upstream"'],
  run: async (input) => (await loadAdvance()).advanceWork(input),
  print(result, out) {
    printReview(result, result.from, out);
    if (result.advanced) printMove(result, out);
  },
  failure(result) {
    if (result.advanced) return undefined;
    const hint = `Ask a person to run \`yarn metarepo work approve ${result.id}\` in a terminal.`;
    return (
      failureOf(result, result.from) ?? {
        code: 'needs-approval',
        message: `The ${result.from} gate is strict, so it takes an approval.`,
        hint,
      }
    );
  },
});

/** Set by agent clients in the shells that they start, some of which have a terminal. */
const AGENT_VARIABLES = ['CLAUDECODE', 'CODEX_THREAD_ID', 'GEMINI_CLI', 'OPENCODE', 'COPILOT_CLI', 'CURSOR_AGENT'];

function assertPerson({ interactive, yes, json }: Terminal): void {
  const agent = AGENT_VARIABLES.find((name) => process.env[name]);
  if (interactive && !agent) return;
  const cause =
    yes || json
      ? `--${yes ? 'yes' : 'json'} cannot give one`
      : agent
        ? `this shell is an agent's (${agent} is set)`
        : 'this is no terminal';
  throw failure(
    'needs-person',
    `An approval takes a person, and ${cause}.`,
    'Ask a person to run this command in their own terminal.',
  );
}

const approve = defineCommand({
  name: 'approve',
  summary: 'Approve a gate that passes, as a person at a terminal',
  details: 'No flag stands in for the answer, and a failing gate cannot be approved.',
  args: OPTIONAL_ID,
  options: { artifact: { type: 'string', value: 'file', summary: 'Approve an edited artifact of an earlier phase again' } },
  examples: ['work approve gift-cards', 'work approve gift-cards --artifact prd.md'],
  async run(input, terminal) {
    assertPerson(terminal);
    const { askToConfirm } = await import('../../prompts.js');
    const confirm = (checked: Review, question: string): Promise<boolean> => {
      printReview(checked, checked.phase, terminal.out);
      return askToConfirm(question);
    };
    return (await loadAdvance()).approveWork({ ...input, confirm });
  },
  print(result, out) {
    if (!result.passed) printReview(result, result.from, out);
    else if (result.advanced) printMove(result, out);
    else out.line('Approved.');
  },
  failure: (result) => failureOf(result, result.from),
});

const reopen = defineCommand({
  name: 'reopen',
  summary: 'Go back to an earlier phase, whose artifacts become drafts',
  args: { ...ID, phase: { summary: 'The phase to go back to', optional: true } },
  options: REASON,
  examples: ['work reopen gift-cards design --reason "The contract lacks a currency"'],
  async run(input) {
    const [id, phase] = shifted(input.id, input.phase);
    return (await loadAdvance()).reopenWork({ ...input, id, phase });
  },
  print: printMove,
});

const prompt = defineCommand({
  name: 'prompt',
  summary: "Print an agent's brief: role, style, packs, memory, ownership and task",
  args: OPTIONAL_ID,
  options: {
    agent: { type: 'string', value: 'name', summary: "The role (default: the phase's first)" },
    style: { type: 'string', value: 'name', summary: 'security-first, devils-advocate, systems-thinker, or one of yours' },
    pack: { type: 'list', value: 'name', summary: 'More domain packs' },
    story: { type: 'string', value: 'id', summary: 'For one story' },
    repo: { type: 'string', value: 'repo', summary: 'For one repo' },
  },
  examples: ['work prompt gift-cards --agent architect --style security-first', 'work prompt gift-cards --story S2'],
  run: async (input) => (await import('../../../work/prompt.js')).workPrompt(input),
  print: (result, out) => out.line(result.prompt.trimEnd()),
});

const protocols = defineCommand({
  name: 'protocols',
  summary: 'List the protocols and domain packs, and check their files',
  examples: ['work protocols'],
  run: async (input) => (await import('../../../work/protocols/catalogue.js')).listProtocols(input),
  print(result, out) {
    for (const { name, description, phases } of result.protocols) {
      out.line({ text: name, tone: 'bold' }, description && `: ${oneLine(description)}`);
      printHint(`  ${phases.map(({ id, gate }) => `${id} (${gate === 'none' ? 'no gate' : gate})`).join(' > ')}`, out);
    }
    if (result.packs.length > 0) out.line('\nPacks, for --pack:');
    out.table(
      result.packs.map(({ name, description }) => [name, description]),
      { indent: '  ' },
    );
  },
});

export const GATE_COMMANDS: Command[] = [protocols, prompt, review, judge, advance, approve, reopen];
