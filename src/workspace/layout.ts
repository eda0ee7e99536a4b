/** Where things are in a workspace, from its root. */
export const LAYOUT = {
  registry: 'configs/workspace-repos.json',
  config: 'configs/workspace.json',
  lock: '.metarepo/lock.json',
  local: '.metarepo/local',
  runtime: 'scripts/runtime',
  hooks: '.githooks',
  skills: '.ai/skills',
  agents: '.ai/agents',
  credentials: '.ai/connectors/env.json',
} as const;
