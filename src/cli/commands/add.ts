import { type Command, commandsIn, defineCommand } from '../command.js';

export default defineCommand({
  name: 'add',
  summary: 'Add a repo, a group, a skill, an agent tool and more',
  details: "Generators in a plopfile.mjs at the workspace's root are offered here too.",
  subcommands: commandsIn(import.meta.glob<{ default: Command }>('./add/*.ts', { eager: true })),
  moreSubcommands: async (place) => (await import('../team-generators.js')).teamCommands(place),
  examples: ['add repo git@example.com:acme/users-service.git --group backend', 'add skill release-notes'],
});
