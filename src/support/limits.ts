/** Bounds on what users write, far above real use, so that bad input is refused quickly. */
export const LIMITS = {
  textFileBytes: 16 * 1024 * 1024,
  nesting: 100,
  yamlAliases: 100,
  repos: 10_000,
} as const;
