import {
  GITHUB,
  GITLAB,
  GRAFANA,
  JIRA,
  MONGODB,
  type Service,
  SLACK,
  variablesFor,
} from '../../.ai/connectors/shared/services.js';
import type { WorkspaceConfig } from '../workspace/config.js';
import type { ConnectorId } from './catalog.js';

/** What a team shares about a service: its address and conventions, never a credential. */
interface TeamSettings {
  environments?: Record<string, object>;
  /** For `import`: repos to leave out, each with the reason. */
  skip?: Record<string, string>;
}

declare module '../workspace/config.js' {
  interface WorkspaceConfig {
    connectors?: Record<string, TeamSettings>;
  }
}

export const SERVICES: Record<ConnectorId, Service> = {
  jira: JIRA,
  github: GITHUB,
  gitlab: GITLAB,
  grafana: GRAFANA,
  slack: SLACK,
  mongodb: MONGODB,
};

/** Every environment variable that these connectors read, for the environments that the team has named. */
export function variablesOf(ids: ConnectorId[], { connectors }: WorkspaceConfig): string[] {
  const names = ids.flatMap((id) => {
    const service = SERVICES[id];
    const environments = ['default', ...Object.keys(connectors?.[id]?.environments ?? {})];
    return environments.flatMap((name) =>
      [...service.addresses, ...service.fields].flatMap((field) => variablesFor(service, field, name)),
    );
  });
  return [...new Set([...names, 'NODE_EXTRA_CA_CERTS'])];
}
