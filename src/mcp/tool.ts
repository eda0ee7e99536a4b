import type { Workspace } from '../workspace/workspace.js';

export interface McpParameter {
  type: 'string' | 'number' | 'boolean' | 'strings';
  description: string;
  required?: boolean;
  choices?: readonly string[];
}

type ValueOf<Parameter extends McpParameter> = {
  string: string;
  number: number;
  boolean: boolean;
  strings: string[];
}[Parameter['type']];
type Arguments<Parameters extends Record<string, McpParameter>> = {
  [Name in keyof Parameters]: ValueOf<Parameters[Name]> | (Parameters[Name] extends { required: true } ? never : undefined);
};

/** `src/<capability>/mcp-tools.ts` default-exports a list of these. All capabilities together have at most 15. */
export interface McpTool<Parameters extends Record<string, McpParameter> = Record<string, McpParameter>> {
  name: string;
  description: string;
  parameters: Parameters;
  /** Offered only when the team has turned writes on. */
  writes?: boolean;
  /** It adds to the workspace's own notes, which needs no setting. */
  edits?: boolean;
  /** What a starting agent should know now. It follows the description. */
  news?(workspace: Workspace): Promise<string>;
  /** It reaches a system outside the workspace. */
  reachesServices?: boolean;
  /** Fields of the result whose end matters most, such as a log. The cap cuts any other at its end. */
  keepEnd?: string[];
  /** False when the workspace does not use what the tool is about. */
  isOffered?(workspace: Workspace): boolean;
  /** Gets checked arguments. Returns data or text, which the server caps. Load heavy code here, with `import()`. */
  run(args: Arguments<Parameters>, workspace: Workspace, signal: AbortSignal): Promise<object | string>;
}

export function defineMcpTool<const Parameters extends Record<string, McpParameter>>(tool: McpTool<Parameters>): McpTool {
  return tool as unknown as McpTool;
}
