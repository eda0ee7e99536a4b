import { defineCommand } from '../../command.js';
import { DRY_RUN } from '../../options.js';
import { printChange } from '../../print.js';

export default defineCommand({
  name: 'group',
  summary: 'Add a group of repos, with its own layer of context',
  args: { name: { summary: "The group's name, which is also its folder" } },
  options: { description: { type: 'string', summary: 'What its repos have in common' }, ...DRY_RUN },
  examples: ['add group mobile --description "The iOS and Android apps"'],
  run: async (input) => (await import('../../../manage/add.js')).addGroup(input),
  print: (result, out, { name }) =>
    printChange(result, out, `Added the group ${name}. Write what its team should know in ${name}/AGENTS.md.`),
});
