import { type Command, commandsIn, defineCommand } from '../command.js';

export default defineCommand({
  name: 'contracts',
  summary: 'Catch a change that breaks another repo',
  subcommands: commandsIn(import.meta.glob<{ default: Command }>('./contracts/*.ts', { eager: true })),
  examples: ['contracts diff', 'contracts check'],
});
