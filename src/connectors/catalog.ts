import type { Draft } from '../files/draft.js';

export const CONNECTORS_FOLDER = '.ai/connectors';
export const SHARED_FOLDER: string = `${CONNECTORS_FOLDER}/shared`;
export const EXAMPLE_FILE: string = `${CONNECTORS_FOLDER}/env.example.json`;

/** The connectors that we ship, and what each gives an agent. */
export const SHIPPED_CONNECTORS = {
  jira: 'Tickets in Jira Cloud or Data Center',
  github: 'Pull requests, workflow runs and issues on GitHub',
  gitlab: 'Merge requests, pipelines and issues on GitLab',
  grafana: 'Logs in Loki, directly or through Grafana',
  slack: 'Channels and threads in Slack',
  mongodb: 'Read-only queries in MongoDB',
} as const;

export type ConnectorId = keyof typeof SHIPPED_CONNECTORS;
export const CONNECTOR_IDS = Object.keys(SHIPPED_CONNECTORS) as ConnectorId[];
export const isShipped = (name: string): name is ConnectorId => Object.hasOwn(SHIPPED_CONNECTORS, name);

/** The skills that come with connectors. Each needs one connector out of every inner list. */
const CONNECTOR_SKILLS: Record<string, ConnectorId[][]> = {
  'debug-and-report': [['grafana'], ['jira']],
  'fix-ci': [['github', 'gitlab']],
  release: [['github', 'gitlab'], ['slack']],
};

export function skillsFor(connectors: readonly string[]): string[] {
  const isMet = (needs: string[][]): boolean => needs.every((choices) => choices.some((id) => connectors.includes(id)));
  return Object.entries(CONNECTOR_SKILLS).flatMap(([skill, needs]) => (isMet(needs) ? skill : []));
}

export function actionsOf(draft: Draft, connector: string): string[] {
  return draft.list(`${CONNECTORS_FOLDER}/${connector}`).flatMap(({ name }) => /^(\w[\w-]*)\.mjs$/.exec(name)?.[1] ?? []);
}

/** The workspace's connectors: ours and the team's own. */
export function connectorsIn(draft: Draft): string[] {
  const folders = draft.list(CONNECTORS_FOLDER).filter(({ name, isFolder }) => isFolder && /^[a-z\d][\w-]*$/i.test(name));
  return folders.map(({ name }) => name).filter((name) => !['shared', 'lib'].includes(name) && actionsOf(draft, name).length > 0);
}
