import { defineCommand } from '../../command.js';
import { DRY_RUN } from '../../options.js';
import { printChange } from '../../print.js';

export default defineCommand({
  name: 'skill',
  summary: 'Add a skill, written once and offered by every agent tool',
  args: { name: { summary: "The skill's name, in lowercase with hyphens" } },
  options: {
    description: { type: 'string', summary: 'What it does and when to use it. Agents choose skills by this' },
    group: { type: 'string', value: 'group', summary: "Offer it only in this group's folder and repos" },
    ...DRY_RUN,
  },
  examples: ['add skill release-notes --description "Write release notes from merged changes"'],
  run: async (input) => (await import('../../../manage/add.js')).addSkill(input),
  print: (result, out) => printChange(result, out, `Now write the steps in ${result.path}.`),
});
