export type AgentFormat = 'plain' | 'claude' | 'codex' | 'gemini' | 'opencode' | 'copilot' | 'cursor' | 'roo';
export type McpFormat = 'plain' | 'literal' | 'editor' | 'claude' | 'codex' | 'gemini' | 'opencode' | 'roo' | 'antigravity';

export interface AgentPlace {
  folder: string;
  format: AgentFormat;
  /** What follows the agent's name in its path. Default: `.md`. */
  extension?: string;
}

/** A file in a repo that the tool always loads, which can hold a copy of the outer layers. */
export interface RuleFile {
  file: string;
  frontmatter?: Record<string, unknown>;
}

/** One row of the table of agent tools: where the tool looks for each kind of context. */
export interface Tool {
  id: string;
  name: string;
  measured?: boolean;
  /** The file it reads in each folder. Anything but the default, AGENTS.md, is generated as a copy of it. */
  instructions?: string;
  instructionLimitBytes?: number;
  /** Folders it reads, any one of which will do, best first. So for `agents`. */
  skills?: string[];
  agents?: AgentPlace[];
  /** A JSON or TOML file, and the key in it that holds the servers. */
  mcp?: { file: string; key: string[]; format?: McpFormat };
  settings?: { file: string; key: string[]; value: unknown }[];
  /** A file in .gitignore's syntax that decides what the tool may see. */
  ignoreFile?: string;
  /** A JSON object in opencode's format, from path patterns to "deny". */
  readRules?: { file: string; key: string[] };
  /** A JSON file of hooks, the event that comes before a call, and the names of the calls that can read a file. */
  readHook?: { file: string; event: string; matcher: string; format?: 'copilot' };
  /** A settings file in Claude Code's format, for hooks and read permissions. */
  claudeSettings?: string;
  /** How it gets the outer layers when started in a repo: a rule file, or a recipe in src/bridges/. */
  bridge?: RuleFile | 'claude' | 'codex' | 'gemini' | 'opencode';
}

declare module '../workspace/config.js' {
  interface WorkspaceConfig {
    /** A team's own rows. One with a built-in id overrides the fields that it gives. */
    customTools?: Record<string, Partial<Omit<Tool, 'id'>>>;
  }
}
