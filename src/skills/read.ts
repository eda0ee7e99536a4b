import type { Draft } from '../files/draft.js';
import { parseFrontmatter } from '../files/frontmatter.js';
import { valueAt } from '../files/json.js';
import { usageError } from '../support/errors.js';
import { oneLine, suggest } from '../support/words.js';
import { LAYOUT } from '../workspace/layout.js';
import type { Group, Registry } from '../workspace/registry.js';
import { findGroup } from '../workspace/selection.js';
import { assertValidName, MAX_DESCRIPTION, toleratedFaults } from './rules.js';

export interface Skill {
  name: string;
  description: string;
  /** Its SKILL.md, from the root. */
  file: string;
  /** Set by `metadata.group`: only that group's folders and repos get the skill. */
  group?: Group;
  /** The whole frontmatter, which wrappers pass on. */
  fields: Record<string, unknown>;
}

export interface Skills {
  valid: Skill[];
  /** Names of those that could not be read. Their wrappers stay as they are. */
  broken: string[];
}

export const skillFile = (name: string): string => `${LAYOUT.skills}/${name}/SKILL.md`;

/** The frontmatter and body of a skill or subagent, which must have a description. */
export function parseDescribed(
  text: string,
  file: string,
): { fields: Record<string, unknown>; description: string; body: string } {
  const { fields = {}, body } = parseFrontmatter(text, file);
  const { description } = fields;
  if (typeof description === 'string' && description.trim())
    return { fields, description: oneLine(description, MAX_DESCRIPTION), body };
  throw usageError(
    'no-description',
    `${file} has no "description" in its frontmatter.`,
    'Add one that says what it does and when to use it.',
  );
}

function readSkill(draft: Draft, registry: Registry, name: string, bytes: Buffer): Skill {
  const file = skillFile(name);
  assertValidName(name, 'skill folder');
  const { fields, description } = parseDescribed(draft.readText(file) ?? '', file);
  for (const [fault, hint] of toleratedFaults(name, fields, bytes)) {
    draft.report('warning', file, { code: 'invalid-skill', message: `${file} ${fault}.`, hint });
  }
  const scope = valueAt(fields, ['metadata', 'group']);
  const group = scope === undefined ? undefined : findGroup(registry, String(scope));
  if (scope !== undefined && !group) {
    const names = registry.groups.map((known) => known.name);
    throw usageError('unknown-group', `${file} is scoped to "${scope}", which is not a group.`, suggest(String(scope), names));
  }
  return { name, description, file, group, fields };
}

/** The canonical skills. Faults are reported to the draft. */
export function readSkills(draft: Draft, registry: Registry): Skills {
  const skills: Skills = { valid: [], broken: [] };
  for (const { name, isFolder } of draft.list(LAYOUT.skills)) {
    const bytes = isFolder ? draft.readBytes(skillFile(name)) : undefined;
    if (!bytes) continue;
    const skill = draft.attempt(skillFile(name), () => readSkill(draft, registry, name, bytes));
    if (skill) skills.valid.push(skill);
    else skills.broken.push(name);
  }
  return skills;
}
