import { Draft } from '../files/draft.js';
import { hashOf } from '../files/text.js';
import { requireRoot, type WorkspaceOptions } from '../workspace/root.js';
import { Inspection } from './gate/inspection.js';
import { review } from './gate/review.js';
import { itemIds, readItem } from './item.js';
import { localWork, openWork, whoAmI } from './open.js';
import { artifactsOf, fingerprint } from './protocols/artifacts.js';
import { type Step, stepOf } from './protocols/protocol.js';
import { openPhase } from './state.js';

export interface StopEvent {
  session_id?: unknown;
  stop_hook_active?: unknown;
}

const MOST_DETAILS = 5;

/** The item last worked on here, else the user's only one. A teammate's gate is no reason to hold this agent. */
async function itemInHand(root: string): Promise<string | undefined> {
  const draft = new Draft(root);
  const ids = itemIds(draft);
  const { current } = localWork.read(root);
  if (ids.includes(current)) return current;
  const me = await whoAmI(root);
  const mine = ids.filter((id) => draft.attempt(id, () => readItem(draft, id).state.people.includes(me)));
  return mine.length === 1 ? mine[0] : undefined;
}

async function stateOfWork(step: Step): Promise<string> {
  const { draft, item, phase } = step;
  const documents = [...draft.filesBelow(item.folder), ...artifactsOf(step, phase).map(({ path }) => path)];
  const code = await new Inspection(step).changes().catch(() => []);
  return JSON.stringify([documents.map((file) => [file, fingerprint(step, file)]), code.map(({ path, hash }) => [path, hash])]);
}

/**
 * Why the agent should not stop yet, if it should not. It is sent back once for a stop, and not at all
 * when it has changed nothing since it was last told, so it can always end its turn to ask a question.
 */
export async function reasonToContinue(options: WorkspaceOptions, event: StopEvent): Promise<string | undefined> {
  const root = requireRoot(options);
  const id = event.stop_hook_active ? undefined : await itemInHand(root);
  if (id === undefined) return undefined;
  const work = openWork({ root, id });
  const step = openPhase(work.item.state) && stepOf(work);
  if (step?.phase.gate !== 'strict' && step?.phase.gate !== 'flexible') return undefined;
  const checked = hashOf(JSON.stringify([event.session_id, id, await stateOfWork(step)]));
  const before = localWork.read(root);
  if (event.session_id && before.checked === checked) return undefined;
  const { passed, checks } = await review(step);
  localWork.write(root, { ...before, checked });
  if (passed) return undefined;
  const unmet = checks.filter(({ blocking, status }) => blocking && (status === 'FAIL' || status === 'PENDING'));
  return [
    `The ${step.phase.id} gate of the work item ${id} does not pass:`,
    ...unmet.flatMap(({ status, id: check, details }) => [
      `${status} ${check}`,
      ...details.slice(0, MOST_DETAILS).map((line) => `  ${line}`),
    ]),
    `Fix this, and check with \`node scripts/metarepo.mjs work review ${id}\`. If you cannot, or you need the user, say plainly that the work is not done and why.`,
  ].join('\n');
}
