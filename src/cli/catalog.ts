import type { Command } from './command.js';

const LOADERS = import.meta.glob<{ default: Command }>('./commands/*.ts');

/** The order of `--help`. */
export const SECTIONS: Record<string, string[]> = {
  'The workspace': ['create', 'setup', 'update', 'sync', 'add', 'remove', 'import', 'doctor', 'upgrade', 'context'],
  Repos: ['list', 'status', 'focus', 'exec', 'run', 'grep', 'git', 'tree', 'ui', 'completion'],
  Understanding: ['map', 'graph', 'affected', 'contracts', 'investigate', 'intel'],
  Working: ['work', 'memory', 'mcp'],
  'Sharing code': ['gather', 'cloak'],
};

export const COMMAND_NAMES: string[] = Object.values(SECTIONS)
  .flat()
  .filter((name) => `./commands/${name}.ts` in LOADERS);

/** Loads one command's code and no other's. */
export async function loadCommand(name: string): Promise<Command | undefined> {
  return (await LOADERS[`./commands/${name}.ts`]?.())?.default;
}

/** Every listed command, in the order of `--help`. */
export async function loadCommands(): Promise<Command[]> {
  return (await Promise.all(COMMAND_NAMES.map(loadCommand))).filter((command) => command !== undefined);
}
