import { type Command, commandsIn, defineCommand } from '../command.js';

export default defineCommand({
  name: 'remove',
  summary: 'Remove what `add` added',
  subcommands: commandsIn(import.meta.glob<{ default: Command }>('./remove/*.ts', { eager: true })),
  examples: ['remove repo users-service', 'remove skill release-notes'],
});
