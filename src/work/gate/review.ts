// Runs a phase's gate. Nothing here writes.
import { MetarepoError } from '../../support/errors.js';
import type { Progress } from '../../support/progress.js';
import { checkKept } from '../ingest.js';
import { type ItemOptions, openWork } from '../open.js';
import { type Artifact, artifactsOf, type Output, outputsOf } from '../protocols/artifacts.js';
import { type CheckSpec, kindOf, readChecklist } from '../protocols/checklist.js';
import { packsOf } from '../protocols/packs.js';
import { type GateMode, holds, type Step, stepOf } from '../protocols/protocol.js';
import { builtinNamed, DOCUMENT_BUILTINS } from './builtins.js';
import { checkArtifact } from './documents.js';
import { Inspection } from './inspection.js';
import { CHECKS } from './kinds.js';
import { type CheckResult, type Found, resultOf, type Verdict, verdictOf } from './verdict.js';

export interface Review extends Verdict {
  id: string;
  phase: string;
  gate: GateMode;
}

/** The phase's checklist, with what the item's packs add to it. */
export function checksOf(step: Step): CheckSpec[] {
  const { draft, phase } = step;
  if (phase.gate === 'none') return [];
  const all = [...readChecklist(draft, phase.checklist), ...packsOf(step).flatMap(({ items }) => items)];
  for (const { builtin } of all) if (builtin) builtinNamed(builtin);
  const isMoot = ({ builtin }: CheckSpec): boolean =>
    builtin === 'waves-done' && !step.protocol.phases.some(({ waves }) => waves);
  return all.filter((spec) => !isMoot(spec) && holds(step, spec) && (spec.phases?.includes(phase.id) ?? true));
}

/** A check that cannot be carried out has failed, and the others still run. */
async function attempt(check: Omit<CheckResult, 'status' | 'details'>, run: () => Found | Promise<Found>): Promise<CheckResult> {
  try {
    return resultOf(check, await run());
  } catch (error) {
    if (!(error instanceof MetarepoError)) throw error;
    return resultOf(check, { faults: [`${error.message} ${error.hint}`] });
  }
}

export function runBuiltin(id: string, title: string, run: () => Found | Promise<Found>): Promise<CheckResult> {
  return attempt({ id, kind: 'builtin', title, blocking: true }, run);
}

/** Later work rests on what was approved. Nothing is listed while it all stands. */
export async function approvalChecks(step: Step): Promise<CheckResult[]> {
  const { id, state } = step.item;
  const edited = artifactsOf(step).filter((artifact) => artifact.edited);
  const isBinding = ({ name, frozen }: Artifact): boolean => frozen || !!state.artifacts[name]?.approver;
  const describe = (artifact: Artifact): string => {
    const { name, path, phase, status, frozen } = artifact;
    const what = `${path} was ${status === 'missing' ? 'deleted' : 'edited'} after ${phase}`;
    if (frozen) return `${what}, and is frozen. Undo that, or run \`yarn metarepo work reopen ${id} ${phase} --reason "<why>"\`.`;
    return isBinding(artifact)
      ? `${what}. A person must run \`yarn metarepo work approve ${id} --artifact ${name}\`.`
      : `${what}, so it is a draft again.`;
  };
  const found = {
    faults: edited.filter(isBinding).map(describe),
    warnings: edited.filter((one) => !isBinding(one)).map(describe),
  };
  return edited.length > 0 ? [await runBuiltin('approved-artifacts', 'What was approved is unchanged', () => found)] : [];
}

function outputCheck(step: Step, output: Output): Promise<CheckResult> {
  const id = output.name.slice(output.name.lastIndexOf('/') + 1);
  return attempt({ id, kind: 'artifact', title: 'Is written', blocking: true, path: output.path }, () => ({
    faults: [...(checkArtifact(step, output).faults ?? []), ...(output.amend ? checkKept(step, output) : [])],
  }));
}

function specCheck(inspection: Inspection, spec: CheckSpec, progress?: Progress): Promise<CheckResult> {
  const kind = kindOf(spec);
  const check = { id: spec.id, kind, title: spec.title ?? spec[kind] ?? '', blocking: spec.blocking ?? true };
  return attempt(check, () => CHECKS[kind](inspection, spec, progress));
}

/** How the judgements among `specs` stand now: a verdict may have lapsed. */
export function reviewJudgements(step: Step, specs: readonly CheckSpec[]): Promise<CheckResult[]> {
  const inspection = new Inspection(step);
  return Promise.all(specs.filter(({ judgement }) => judgement).map((spec) => specCheck(inspection, spec)));
}

async function run(step: Step, specs: readonly CheckSpec[], first: CheckResult[], progress?: Progress): Promise<Review> {
  const { item, phase } = step;
  const inspection = new Inspection(step);
  const checks = [...first];
  for (const output of phase.gate === 'none' ? [] : outputsOf(step, phase)) checks.push(await outputCheck(step, output));
  for (const spec of specs) checks.push(await specCheck(inspection, spec, progress));
  const warnings = await inspection.unseen();
  if (warnings.length > 0)
    checks.push(await runBuiltin('work-branches', "The work's branches are checked out", () => ({ warnings })));
  return { id: item.id, phase: phase.id, gate: phase.gate, ...verdictOf(checks) };
}

export async function review(step: Step, progress?: Progress): Promise<Review> {
  return run(step, checksOf(step), step.phase.gate === 'none' ? [] : await approvalChecks(step), progress);
}

/** The part of a gate that reads only documents. */
export function reviewDocuments(step: Step): Promise<Review> {
  return run(
    step,
    checksOf(step).filter(({ artifact, builtin = '' }) => artifact || Object.hasOwn(DOCUMENT_BUILTINS, builtin)),
    [],
  );
}

/** Runs the checklist of the phase that an item is in. */
export async function reviewWork(options: ItemOptions = {}): Promise<Review> {
  return review(stepOf(openWork(options)), options.progress);
}
