import type { AgentHook, Contribute } from '../sync/contribution.js';
import { ACTIVE_FOLDER, CHECKLISTS_FOLDER, PACKS_FOLDER, PROTOCOLS_FOLDER } from './layout.js';

// It names no item. If it did, two people who start work on two branches would conflict in every context layer.
const NOTE = `## Work in progress

Each file in \`${ACTIVE_FOLDER}/\` tracks work that spans days. \`node scripts/metarepo.mjs work list\` says which are active: run it first, unless you have been told. If your task belongs to one, read \`work resume <id>\` before you begin. Record progress with \`work log <id> "<text>"\`, and choices with \`work decide\`.`;

const DESCRIPTIONS = {
  'docs/as-built': 'The code as it is built, with citations. The ingest protocol amends these pages.',
  [PROTOCOLS_FOLDER]: 'Protocols: the phases that a piece of work goes through, and their templates.',
  [CHECKLISTS_FOLDER]: 'What the gate of each phase checks.',
  [PACKS_FOLDER]: "Domain packs: knowledge for agents' briefs, and checks for their gates.",
};

const contribute: Contribute = (draft, { config }) => {
  const isUsed = draft.exists(ACTIVE_FOLDER);
  const agentHooks: AgentHook[] = [];
  if (isUsed) agentHooks.push({ event: 'SessionStart', args: ['work', 'hook', 'session-start'] });
  if (config.work?.stopHook) agentHooks.push({ event: 'Stop', args: ['work', 'hook', 'stop'] });
  return { rootNotes: isUsed ? [NOTE] : [], descriptions: DESCRIPTIONS, agentHooks };
};

export default contribute;
