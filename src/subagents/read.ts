import type { Draft } from '../files/draft.js';
import { parseDescribed } from '../skills/read.js';
import { assertValidName } from '../skills/rules.js';
import { isRecord } from '../support/collections.js';
import { usageError } from '../support/errors.js';
import { LAYOUT } from '../workspace/layout.js';
import type { Workspace } from '../workspace/workspace.js';
import type { ModelChoice, Subagent, Subagents } from './subagent.js';

export const subagentFile = (name: string): string => `${LAYOUT.agents}/${name}.md`;

export function subagentNames(draft: Draft): string[] {
  return draft.list(LAYOUT.agents).flatMap(({ name }) => (name !== 'README.md' && /^(.+)\.md$/.exec(name)?.[1]) || []);
}

const isModelChoice = (value: unknown): value is ModelChoice =>
  typeof value === 'string' || (isRecord(value) && Object.values(value).every((name) => typeof name === 'string'));

function parseSubagent({ config }: Workspace, name: string, text: string, source: string): Subagent {
  assertValidName(name, 'subagent');
  const { fields: written, description, body } = parseDescribed(text, source);
  const { name: _name, description: _description, readOnly = false, role, model, ...fields } = written;
  if (typeof readOnly !== 'boolean')
    throw usageError('invalid-agent', `${source}: "readOnly" is neither true nor false.`, 'Write one of those, with no quotes.');
  if (model !== undefined && !isModelChoice(model))
    throw usageError('invalid-agent', `${source}: "model" is not a name.`, 'Give one name, or one for each tool.');
  const configured = new Map(Object.entries(config.agents?.models ?? {}));
  const chosen = configured.get(name) ?? configured.get(String(role)) ?? model;
  return { name, description, body: body.trim() || description, source, readOnly, model: chosen, fields };
}

/** The canonical subagents, and the generated team. A file of the same name replaces a member. Faults go to the draft. */
export async function readSubagents(draft: Draft, workspace: Workspace): Promise<Subagents> {
  const subagents: Subagents = { valid: [], broken: [] };
  const names = subagentNames(draft);
  for (const name of names) {
    const file = subagentFile(name);
    const subagent = draft.attempt(file, () => parseSubagent(workspace, name, draft.readText(file) ?? '', file));
    if (subagent) subagents.valid.push(subagent);
    else subagents.broken.push(name);
  }
  const team = workspace.config.agents?.team ? (await import('./team.js')).teamOf(workspace) : [];
  for (const { name, text, repos } of team.filter((member) => !names.includes(member.name))) {
    subagents.valid.push({ ...parseSubagent(workspace, name, text, LAYOUT.config), repos });
  }
  return subagents;
}
