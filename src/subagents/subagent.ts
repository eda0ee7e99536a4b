/** One model, or one for each format of subagent file: `{ "claude": "opus", "codex": "gpt-5" }`. */
export type ModelChoice = string | Record<string, string>;

export interface Subagent {
  name: string;
  description: string;
  /** Its instructions. */
  body: string;
  /** What a person edits to change it. */
  source: string;
  readOnly: boolean;
  model?: ModelChoice;
  /** The rest of its frontmatter. */
  fields: Record<string, unknown>;
  /** For a specialist, the paths of its repos. Other repos' bridges leave it out. */
  repos?: string[];
}

export interface Subagents {
  valid: Subagent[];
  /** Names of those that could not be read. Their generated files stay as they are. */
  broken: string[];
}

declare module '../workspace/config.js' {
  interface WorkspaceConfig {
    agents?: {
      /** Generate a coordinator, three reviewers and specialists. */
      team?: boolean;
      /** By role, or by a subagent's name. */
      models?: Record<string, ModelChoice>;
    };
  }
}
