// What happens to an item's files as it enters and leaves a phase.
import { unique } from '../../support/collections.js';
import { noteWritten, prepareAmending, withFacts } from '../ingest.js';
import type { Work } from '../open.js';
import { applyFindings, type Lessons } from '../retro.js';
import { now, openPhase, type PhaseRecord } from '../state.js';
import { writeStories } from '../stories/write.js';
import { approveArtifact, artifactsOf, outputAt, outputsOf, templateOf } from './artifacts.js';
import { type Phase, phasesOf, type Step } from './protocol.js';

/** Starts each output that does not exist from its template. Returns the outputs' paths. */
export function enterPhase(work: Work, phase: Phase): string[] {
  const { draft, item } = work;
  item.state.phases.push({ phase: phase.id, started: now() });
  return outputsOf(work, phase).map((output) => {
    if (output.amend) prepareAmending(work, output);
    const template = templateOf(work, output);
    const isWritable = template !== undefined && (output.amend || !draft.exists(output.path));
    if (isWritable) draft.writeText(output.path, withFacts(work, output.path, draft.readText(output.path) ?? template));
    return output.path;
  });
}

export interface Transition {
  /** The phase that the item is now in. Null when its protocol is finished. */
  phase: string | null;
  /** What that phase asks for. */
  outputs: string[];
  /** What a retro added to memory. */
  lessons?: Lessons;
}

type Ending = Pick<PhaseRecord, 'outcome' | 'approver' | 'by' | 'reason' | 'unmet'>;

/** `failed` holds the paths of outputs that did not pass, which stay drafts. */
export function leavePhase(step: Step, ending: Ending, failed: readonly string[]): Transition {
  const { protocol, phase, item } = step;
  const isSound = ending.outcome === 'approved' || ending.outcome === 'passed';
  const attempt = <Result>(action: () => Result): Result | undefined =>
    isSound ? action() : step.draft.attempt(item.path, action, 'warning');
  if (phase.on_exit?.includes('write-stories')) attempt(() => writeStories(step));
  const lessons = phase.on_exit?.includes('record-findings') ? attempt(() => applyFindings(step)) : undefined;

  // An edit to what no person approved is accepted by the next gate, as the original was.
  for (const { name, phase: owner, edited, frozen } of artifactsOf(step))
    if (edited && !frozen && !item.state.artifacts[name]?.approver) approveArtifact(step, outputAt(step, name), owner);
  for (const output of attempt(() => outputsOf(step, phase)) ?? []) {
    if (!failed.includes(output.path)) approveArtifact(step, output, phase.id, ending.approver);
    if (output.amend) noteWritten(step, output);
  }
  Object.assign(openPhase(item.state) ?? {}, {
    ended: now(),
    ...ending,
    unmet: ending.unmet?.length ? unique(ending.unmet) : undefined,
  });
  const phases = phasesOf(step, protocol);
  const next = phases[phases.indexOf(phase) + 1];
  return { phase: next?.id ?? null, outputs: next ? enterPhase(step, next) : [], lessons };
}
