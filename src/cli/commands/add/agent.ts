import { defineCommand } from '../../command.js';
import { DRY_RUN } from '../../options.js';
import { printChange } from '../../print.js';

export default defineCommand({
  name: 'agent',
  summary: "Add a subagent, written once and rendered in each tool's format",
  args: { name: { summary: "The subagent's name, in lowercase with hyphens", optional: true } },
  options: {
    description: { type: 'string', summary: 'What it does and when to use it' },
    readOnly: { type: 'boolean', summary: 'Let it read and search, but not write or run commands' },
    role: { type: 'string', summary: 'Its role, by which "agents.models" picks a model' },
    model: { type: 'string', summary: 'Its model' },
    team: { type: 'boolean', summary: 'Generate a coordinator, three reviewers and a specialist for each repo' },
    ...DRY_RUN,
  },
  examples: ['add agent migration-checker --read-only --description "Checks database migrations"', 'add agent --team'],
  run: async (input) => (await import('../../../manage/add.js')).addAgent(input),
  print: (result, out, { team }) =>
    printChange(result, out, team ? 'The team now follows the registry.' : `Now write its instructions in ${result.path}.`),
});
