import { errorInfo, usageError } from '../support/errors.js';
import { suggest } from '../support/words.js';
import type { WorkspaceOptions } from '../workspace/root.js';
import { openWorkspace, type Workspace } from '../workspace/workspace.js';
import { checkArguments } from './arguments.js';
import { capResult } from './cap.js';
import { DEFAULT_OUTPUT_CHARACTERS } from './settings.js';
import type { McpTool } from './tool.js';

const MODULES = import.meta.glob<{ default: McpTool[] }>('../*/mcp-tools.ts', { eager: true });
const ALL_TOOLS: McpTool[] = Object.values(MODULES).flatMap((module) => module.default);

function isOffered(tool: McpTool, workspace: Workspace): boolean {
  try {
    return (!tool.writes || !!workspace.config.mcp?.writes) && (tool.isOffered?.(workspace) ?? true);
  } catch {
    // One capability's damaged file must not take the other tools away.
    return false;
  }
}

/** Read afresh each time, so that new credentials need no restart. With a broken registry, a call then says what is wrong. */
export function offeredTools(options: WorkspaceOptions): McpTool[] {
  try {
    const workspace = openWorkspace(options);
    return ALL_TOOLS.filter((tool) => isOffered(tool, workspace));
  } catch {
    return ALL_TOOLS.filter((tool) => !tool.isOffered && !tool.writes);
  }
}

/** A failure is a result too, so that the model can read it and do better. */
export async function callTool(
  options: WorkspaceOptions,
  { name, arguments: given = {} }: { name: string; arguments?: Record<string, unknown> },
  signal: AbortSignal,
): Promise<{ text: string; isError: boolean }> {
  let most = DEFAULT_OUTPUT_CHARACTERS;
  try {
    const workspace = openWorkspace(options);
    most = workspace.config.mcp?.maxOutputCharacters ?? most;
    const tool = ALL_TOOLS.find((each) => each.name === name && isOffered(each, workspace));
    if (!tool) {
      const isWrite = !workspace.config.mcp?.writes && ALL_TOOLS.some((each) => each.name === name && each.writes);
      const hint = isWrite
        ? 'The team has not turned "mcp.writes" on.'
        : suggest(
            name,
            offeredTools(options).map((each) => each.name),
          );
      throw usageError('unknown-tool', `This workspace does not offer "${name}".`, hint);
    }
    return {
      text: capResult(await tool.run(checkArguments(tool, given), workspace, signal), most, tool.keepEnd),
      isError: false,
    };
  } catch (thrown) {
    return { text: capResult({ error: errorInfo(thrown) }, most), isError: true };
  }
}
