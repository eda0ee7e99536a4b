import type { Draft } from '../files/draft.js';
import type { McpServer } from '../tools/mcp-server.js';
import type { Workspace } from '../workspace/workspace.js';

export interface AgentHook {
  event: 'SessionStart' | 'Stop';
  /** The `metarepo` command to run. It gets the event as JSON on stdin. */
  args: string[];
}

/**
 * What a capability adds to the generated files. It may depend only on tracked files, read through the
 * draft. Notes are Markdown, and name files by their path from the workspace root.
 */
export interface Contribution {
  /** For the organisation layer. Keep them short: it has 8 KB in all. */
  rootNotes?: string[];
  /** For the team layer, by group name. */
  groupNotes?: Record<string, string[]>;
  /** One-line notes for those who work in a repo, by its path. */
  repoNotes?: Record<string, string[]>;
  /** Whole generated files, by path. */
  files?: Record<string, string>;
  /** What the README indexes say about a file or folder, by path. */
  descriptions?: Record<string, string>;
  mcpServers?: Record<string, McpServer>;
  /** Files that tools are told not to read, where they can be. */
  denyRead?: string[];
  /** Those of them that are worth a hook before each read, in the tools that have no other way. */
  guardRead?: string[];
  agentHooks?: AgentHook[];
}

/**
 * The default export of `src/<capability>/sync-contribution.ts`. It runs in every sync and hook, so it
 * returns at once when the capability is not in use, and loads the rest of its code with `import()`.
 */
export type Contribute = (draft: Draft, workspace: Workspace) => Contribution | Promise<Contribution>;

function mergeNotes(all: (Record<string, string[]> | undefined)[]): Record<string, string[]> {
  const merged: Record<string, string[]> = Object.create(null);
  for (const [key, notes] of all.flatMap((part) => Object.entries(part ?? {}))) merged[key] = [...(merged[key] ?? []), ...notes];
  return merged;
}

export function mergeContributions(parts: readonly Contribution[]): Required<Contribution> {
  return {
    rootNotes: parts.flatMap((part) => part.rootNotes ?? []),
    groupNotes: mergeNotes(parts.map((part) => part.groupNotes)),
    repoNotes: mergeNotes(parts.map((part) => part.repoNotes)),
    files: Object.assign({}, ...parts.map((part) => part.files)),
    descriptions: Object.assign({}, ...parts.map((part) => part.descriptions)),
    mcpServers: Object.assign({}, ...parts.map((part) => part.mcpServers)),
    denyRead: parts.flatMap((part) => part.denyRead ?? []),
    guardRead: parts.flatMap((part) => part.guardRead ?? []),
    agentHooks: parts.flatMap((part) => part.agentHooks ?? []),
  };
}
