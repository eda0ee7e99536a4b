// Moving an item through its protocol.
import { failure, usageError } from '../../support/errors.js';
import { oneLine, someOf, suggest } from '../../support/words.js';
import type { ChangeOptions } from '../../sync/change-workspace.js';
import { noteBranches } from '../branches.js';
import { Inspection } from '../gate/inspection.js';
import { checksOf, type Review, review, reviewDocuments } from '../gate/review.js';
import { decide, type Override, unmetIn } from '../gate/verdict.js';
import { addToLog } from '../item.js';
import { requireReason } from '../journal.js';
import { changeWork, type ItemOptions, openWork, sameItem, type Work, type WorkChange } from '../open.js';
import { type Judgement, now, openPhase } from '../state.js';
import { approveArtifact, artifactsOf, fingerprint, outputAt } from './artifacts.js';
import { enterPhase, leavePhase, type Transition } from './phase-change.js';
import { protocolOf, type Step, stepOf } from './protocol.js';

export interface Advance extends Omit<Review, 'phase'>, Partial<Omit<WorkChange, 'id'>>, Transition {
  /** The phase whose gate ran. */
  from: string;
  /** False when the gate held the item where it was. */
  advanced: boolean;
}

/** Checks can take minutes and hold no lock, so what they saw must still be there when their result is used. */
function snapshotOf(step: Step): string {
  const artifacts = step.draft.attempt(step.item.path, () => artifactsOf(step, step.phase), 'warning') ?? [];
  return JSON.stringify([
    step.item.state.phases,
    step.item.state.judgements,
    artifacts.map(({ path }) => fingerprint(step, path)),
  ]);
}

function unchangedStep(work: Work, snapshot: string): Step {
  const step = stepOf(work);
  if (snapshotOf(step) === snapshot) return step;
  throw failure('changed-meanwhile', `${work.item.id} changed while its gate was checked.`, 'Run the command again.');
}

const held = (checked: Review): Advance => ({ ...checked, from: checked.phase, advanced: false, outputs: [] });

async function pass(
  options: ItemOptions & ChangeOptions,
  checked: Review,
  snapshot: string,
  how: Parameters<typeof leavePhase>[1],
): Promise<Advance> {
  const change = await changeWork(options, async (work, me) => {
    const step = unchangedStep(work, snapshot);
    const unmet = unmetIn(checked.checks);
    const failed = checked.checks.flatMap(({ status, path }) => (status === 'FAIL' && path) || []);
    const who = how.outcome === 'approved' ? { approver: me } : { by: me };
    const transition = leavePhase(step, { ...how, ...who, unmet }, failed);
    const verb = { approved: 'Approved', overridden: 'Overrode the gate of' }[how.outcome as string] ?? 'Finished';
    const notes = [unmet.length > 0 && ` Not met: ${unmet.join(', ')}.`, how.reason && ` Why: ${how.reason}`];
    addToLog(step.item, me, [`${verb} ${step.phase.id}.`, ...notes].filter(Boolean).join(''));
    await noteBranches(step);
    return transition;
  });
  return { ...checked, ...change, from: checked.phase, advanced: true };
}

/** Runs the gate, and moves to the next phase if the gate's mode allows it. A strict gate never does: it takes a person. */
export async function advanceWork(options: ItemOptions & ChangeOptions & Override = {}): Promise<Advance> {
  const step = stepOf(openWork(options));
  const { gate } = step.phase;
  const snapshot = snapshotOf(step);
  const settle = decide(gate, options);
  const checked = await review(step, options.progress);
  const outcome = settle(checked);
  if (!outcome || gate === 'strict') return held(checked);
  return pass(sameItem(options, step), checked, snapshot, {
    outcome,
    reason: outcome === 'overridden' ? options.reason?.trim() : undefined,
  });
}

export interface ApproveOptions extends ItemOptions {
  /** Approve this edited artifact of an earlier phase again, and stay in the phase. */
  artifact?: string;
  /** Shows a person the gate's result, and asks. */
  confirm(checked: Review, question: string): Promise<boolean>;
}

async function askPerson({ confirm }: ApproveOptions, checked: Review, question: string): Promise<void> {
  if (!(await confirm(checked, question))) throw failure('cancelled', 'Not approved.', 'Nothing was changed.');
}

async function approveAgain(step: Step, options: ApproveOptions, word: string): Promise<Advance> {
  const edited = artifactsOf(step).filter((one) => one.edited);
  const artifact = edited.find(({ name, path }) => [name, path, path.split('/').at(-1)].includes(word));
  const names = edited.map(({ name }) => name);
  if (!artifact) throw usageError('usage', `No approved artifact "${word}" has been edited.`, suggest(word, names));
  const phase = step.protocol.phases.find(({ id }) => id === artifact.phase);
  if (artifact.frozen || !phase) {
    const hint = `Undo the edit, or run \`yarn metarepo work reopen ${step.item.id} ${artifact.phase} --reason "<why>"\`.`;
    throw failure('frozen', `${artifact.path} is frozen, since later work builds on it.`, hint);
  }
  const snapshot = snapshotOf(step);
  const checked = await reviewDocuments({ ...step, phase });
  if (!checked.passed) return held(checked);
  await askPerson(options, checked, `Approve version ${artifact.version} of ${artifact.path}?`);
  const change = await changeWork(sameItem(options, step), (work, me) => {
    approveArtifact(unchangedStep(work, snapshot), outputAt(work, artifact.name), artifact.phase, me);
    addToLog(work.item, me, `Approved version ${artifact.version} of ${artifact.name}.`);
    return {};
  });
  return { ...held(checked), ...change, phase: step.phase.id };
}

/** A person's approval, which passes a gate of any mode but never a failing one. Only the CLI calls this. */
export async function approveWork(options: ApproveOptions): Promise<Advance> {
  const step = stepOf(openWork(options));
  if (options.artifact !== undefined) return approveAgain(step, options, options.artifact);
  const snapshot = snapshotOf(step);
  const checked = await review(step, options.progress);
  if (!checked.passed) return held(checked);
  await askPerson(options, checked, `Approve the ${step.phase.id} phase of "${step.item.title}"?`);
  return pass(sameItem(options, step), checked, snapshot, { outcome: 'approved' });
}

/** Goes back to a phase that the item has been through. What it and later phases approved becomes a draft. */
export async function reopenWork(
  options: ItemOptions & ChangeOptions & { phase: string; reason?: string },
): Promise<WorkChange & Transition> {
  const reason = requireReason(options.reason, 'Reopening a phase');
  return changeWork(options, (work, me) => {
    const { state } = work.item;
    const { phases } = protocolOf(work);
    const open = openPhase(state);
    const reached = phases.findIndex(({ id }) => id === open?.phase);
    const before = phases
      .slice(0, reached < 0 ? undefined : reached)
      .filter(({ id }) => state.phases.some((record) => record.phase === id));
    const phase = before.find(({ id }) => id === options.phase);
    const names = before.map(({ id }) => id);
    if (!phase)
      throw usageError(
        'usage',
        `"${options.phase}" is not a phase that ${work.item.id} has finished.`,
        suggest(options.phase, names),
      );
    const undone = phases.slice(phases.indexOf(phase)).map(({ id }) => id);
    for (const approval of Object.values(state.artifacts))
      if (undone.includes(approval.phase))
        Object.assign(approval, { previous: approval.hash ?? approval.previous, hash: undefined, approver: undefined });
    if (open) Object.assign(open, { ended: now(), outcome: 'reopened', by: me, reason });
    addToLog(work.item, me, `Reopened ${phase.id}. Why: ${reason}`);
    return { phase: phase.id, outputs: enterPhase(work, phase) };
  });
}

export interface JudgeOptions extends ItemOptions, ChangeOptions {
  check: string;
  verdict: string;
  reason?: string;
  /** The reviewer. Default: the user's name in git. */
  by?: string;
}

const VERDICTS = ['pass', 'warn', 'fail'] as const;

/** Records a reviewer's verdict on a judgement. It holds until what was judged changes. */
export async function judgeWork(options: JudgeOptions): Promise<WorkChange & { check: string; judgement: Judgement }> {
  const verdict = VERDICTS.find((known) => known === options.verdict.toLowerCase());
  if (!verdict) throw usageError('usage', `A verdict cannot be "${options.verdict}".`, 'Give pass, warn or fail.');
  const reason = requireReason(options.reason, 'A verdict');
  return changeWork(options, async (work, me) => {
    const step = stepOf(work);
    const judgements = checksOf(step).filter(({ judgement }) => judgement);
    const spec = judgements.find(({ id }) => id === options.check);
    if (!spec) {
      const hint = `Only judgements take a verdict. This gate has: ${
        someOf(
          judgements.map(({ id }) => id),
          15,
        ) || 'none'
      }.`;
      throw usageError('unknown-check', `The ${step.phase.id} gate has no judgement "${options.check}".`, hint);
    }
    const subject = await new Inspection(step).subjectOf(spec);
    const judgement = { verdict, reason, by: oneLine(options.by ?? '', 80) || me, at: now(), subject };
    step.item.state.judgements[`${step.phase.id}/${spec.id}`] = judgement;
    // The next verdict replaces this one, and a failure should not vanish without a trace.
    if (verdict === 'fail') addToLog(step.item, judgement.by, `Failed ${spec.id} in ${step.phase.id}. Why: ${reason}`);
    return { check: spec.id, judgement };
  });
}
