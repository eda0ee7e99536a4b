/** Which settings a service has. `jira.baseUrl` is also JIRA_BASE_URL, and in an environment, GRAFANA_PROD_LOKI_URL. */
export interface Service {
  id: string;
  title: string;
  /** The settings that say where it is. One of them is needed, unless there is a `defaultUrl`. */
  addresses: string[];
  /** The other settings that an environment variable can give. */
  fields: string[];
  /** Further variables, under the names that other tools use. */
  aliases?: Record<string, string[]>;
  defaultUrl?: string;
  /** Its settings come in named sets, under `environments`. */
  hasEnvironments?: boolean;
}

export const JIRA: Service = {
  id: 'jira',
  title: 'Jira',
  addresses: ['baseUrl'],
  fields: ['token', 'email', 'defaultProject', 'browseUrl', 'deployment'],
  aliases: { token: ['JIRA_API_TOKEN'] },
};

export const GITHUB: Service = {
  id: 'github',
  title: 'GitHub',
  addresses: ['baseUrl'],
  fields: ['token'],
  aliases: { baseUrl: ['GITHUB_API_URL'], token: ['GH_TOKEN'] },
  defaultUrl: 'https://api.github.com',
};

export const GITLAB: Service = {
  id: 'gitlab',
  title: 'GitLab',
  addresses: ['baseUrl'],
  fields: ['token'],
  aliases: { baseUrl: ['CI_SERVER_URL'] },
  defaultUrl: 'https://gitlab.com',
};

export const SLACK: Service = {
  id: 'slack',
  title: 'Slack',
  addresses: ['baseUrl'],
  fields: ['token', 'defaultChannel'],
  aliases: { token: ['SLACK_BOT_TOKEN'] },
  defaultUrl: 'https://slack.com/api',
};

export const GRAFANA: Service = {
  id: 'grafana',
  title: 'Grafana',
  addresses: ['lokiUrl', 'grafanaUrl'],
  fields: ['username', 'password', 'token', 'tenant', 'datasourceUid'],
  aliases: { grafanaUrl: ['GRAFANA_URL'], token: ['GRAFANA_SERVICE_ACCOUNT_TOKEN'] },
  hasEnvironments: true,
};

export const MONGODB: Service = {
  id: 'mongodb',
  title: 'MongoDB',
  addresses: ['uri'],
  fields: ['database'],
  hasEnvironments: true,
};

const inCapitals = (name: string): string =>
  name
    .replace(/(?<=[a-z\d])[A-Z]/g, '_$&')
    .replace(/\W/g, '_')
    .toUpperCase();

/** The variables that give a setting, best first. The environment called "default" adds nothing to their names. */
export function variablesFor(service: Service, field: string, environment = 'default'): string[] {
  if (environment !== 'default') return [[service.id, environment, field].map(inCapitals).join('_')];
  return [[service.id, field].map(inCapitals).join('_'), ...(service.aliases?.[field] ?? [])];
}
