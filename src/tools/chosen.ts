import { unique } from '../support/collections.js';
import { usageError } from '../support/errors.js';
import { suggest } from '../support/words.js';
import type { WorkspaceConfig } from '../workspace/config.js';
import { BUILT_IN_TOOLS } from './table.js';
import type { Tool } from './tool.js';

type ToolSettings = Pick<WorkspaceConfig, 'customTools'>;

export function knownTools({ customTools = {} }: ToolSettings): Tool[] {
  return Object.keys({ ...BUILT_IN_TOOLS, ...customTools }).map((id) => ({
    name: id,
    ...BUILT_IN_TOOLS[id],
    ...customTools[id],
    id,
  }));
}

export function requireTool(config: ToolSettings, id: string): Tool {
  const known = knownTools(config);
  const tool = known.find((row) => row.id === id);
  if (tool) return tool;
  const ids = known.map((row) => row.id);
  throw usageError(
    'unknown-tool',
    `There is no agent tool "${id}".`,
    `${suggest(id, ids)} Add others under "customTools" in configs/workspace.json.`,
  );
}

export function chosenTools(config: WorkspaceConfig): Tool[] {
  return unique(config.tools).map((id) => requireTool(config, id));
}

/** The fewest folders such that every tool reads one of them. Each list holds one tool's choices, best first. */
export function fewestFolders(choices: readonly (readonly string[])[]): string[] {
  const picked = unique(choices.filter((folders) => folders.length === 1).flat());
  for (;;) {
    const unreached = choices.filter((folders) => folders.length > 0 && !folders.some((folder) => picked.includes(folder)));
    const reach = (folder: string): number => unreached.filter((folders) => folders.includes(folder)).length;
    const [best] = unreached.flat().sort((a, b) => reach(b) - reach(a));
    if (best === undefined) return picked;
    picked.push(best);
  }
}

export function skillFolders(tools: readonly Tool[]): string[] {
  return fewestFolders(tools.map((tool) => tool.skills ?? []));
}
