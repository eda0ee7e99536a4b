import type { AddSkillsFromResult } from '../../../adopt/add-skills-from.js';
import type { PlanResult } from '../../../files/plan.js';
import { usageError } from '../../../support/errors.js';
import { defineCommand } from '../../command.js';
import { DRY_RUN } from '../../options.js';
import type { Output } from '../../output.js';
import { printChange } from '../../print.js';

const TONES = { added: 'good', updated: 'accent', unchanged: 'dim', skipped: 'warn' } as const;

function printTaken({ skills, dryRun }: AddSkillsFromResult, out: Output): void {
  out.table(
    skills.map(({ outcome, path }) => [{ text: outcome, tone: TONES[outcome] }, path]),
    { indent: '  ' },
  );
  if (dryRun) out.line('Nothing was written.');
  else if (skills.some(({ outcome }) => outcome === 'added' || outcome === 'updated'))
    out.line('Agents will follow these and may run their scripts, so read them before you commit.');
}

export default defineCommand({
  name: 'skill',
  summary: 'Add a skill, written once and offered by every agent tool',
  details:
    'With --from it copies one skill or a whole collection, with the supporting files, and records the source. A name then picks one from the collection. Run again, it updates the skills that you have not edited.',
  args: { name: { summary: "The skill's name, in lowercase with hyphens", optional: true } },
  options: {
    description: { type: 'string', summary: 'What it does and when to use it. Agents choose skills by this' },
    group: { type: 'string', value: 'group', summary: "Offer it only in this group's folder and repos" },
    from: { type: 'string', value: 'source', summary: 'A folder or git URL to take skills from' },
    force: { type: 'boolean', summary: 'With --from, replace a skill of the same name' },
    ...DRY_RUN,
  },
  examples: [
    'add skill release-notes --description "Write release notes from merged changes"',
    'add skill deploy --from git@example.com:acme/skills.git#v2',
  ],
  async run({ from, ...input }, terminal): Promise<AddSkillsFromResult | (PlanResult & { path: string })> {
    if (from !== undefined) return (await import('../../../adopt/add-skills-from.js')).addSkillsFrom({ ...input, from });
    if (input.name === undefined && !terminal.interactive)
      throw usageError('usage', '`add skill` needs <name> or --from.', 'For example: metarepo add skill release-notes');
    const name = input.name ?? (await (await import('../../prompts.js')).askText("The skill's name, in lowercase with hyphens"));
    return (await import('../../../manage/add.js')).addSkill({ ...input, name });
  },
  print: (result, out) =>
    'skills' in result ? printTaken(result, out) : printChange(result, out, `Now write the steps in ${result.path}.`),
});
