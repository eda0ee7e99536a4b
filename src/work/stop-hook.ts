import { Draft } from '../files/draft.js';
import { hashOf } from '../files/text.js';
import { requireRoot, type WorkspaceOptions } from '../workspace/root.js';
import { review } from './gate/review.js';
import { itemIds } from './item.js';
import { localWork, openWork } from './open.js';
import { stepOf } from './protocols/protocol.js';
import { openPhase } from './state.js';

export interface StopEvent {
  session_id?: unknown;
  stop_hook_active?: unknown;
}

const MOST_DETAILS = 5;

/**
 * Why the agent should not stop yet, if it should not. It is sent back once for a stop, and once in a
 * session for the same failures, so it can always end its turn to ask a person something.
 */
export async function reasonToContinue(options: WorkspaceOptions, event: StopEvent): Promise<string | undefined> {
  const root = requireRoot(options);
  const { current: id } = localWork.read(root);
  if (event.stop_hook_active || !itemIds(new Draft(root)).includes(id)) return undefined;
  const work = openWork({ root, id });
  const step = openPhase(work.item.state) && stepOf(work);
  if (step?.phase.gate !== 'strict' && step?.phase.gate !== 'flexible') return undefined;
  const { passed, checks } = await review(step);
  const unmet = checks.filter(({ blocking, status }) => blocking && (status === 'FAIL' || status === 'PENDING'));
  // Only first lines: a command's output holds times, which differ on every run.
  const failures = unmet.map((check) => [check.id, check.details.map((detail) => detail.split('\n')[0])]);
  const reported = hashOf(JSON.stringify([event.session_id, id, step.phase.id, failures]));
  const before = localWork.read(root);
  localWork.write(root, { ...before, reported });
  if (passed || before.reported === reported) return undefined;
  return [
    `The ${step.phase.id} gate of the work item ${id} does not pass:`,
    ...unmet.flatMap(({ status, id: check, details }) => [
      `${status} ${check}`,
      ...details.slice(0, MOST_DETAILS).map((line) => `  ${line}`),
    ]),
    `Fix this, and check with \`node scripts/metarepo.mjs work review ${id}\`. If you cannot, or you need the user, say plainly that the work is not done and why.`,
  ].join('\n');
}
