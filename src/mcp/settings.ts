export const SERVER_NAME = 'metarepo';
/** About 6,000 tokens. Some tools warn at 10,000, and cut a result without saying where. */
export const DEFAULT_OUTPUT_CHARACTERS = 24_000;

declare module '../workspace/config.js' {
  interface WorkspaceConfig {
    mcp?: { enabled?: boolean; writes?: boolean; maxOutputCharacters?: number };
  }
}
