import { connect as connectGithub } from '../../.ai/connectors/github/lib/client.js';
import { connect as connectGitlab } from '../../.ai/connectors/gitlab/lib/client.js';
import { isConfigured, isMentioned } from '../../.ai/connectors/shared/config.js';
import { knownRepos } from '../../.ai/connectors/shared/repos.js';
import { Draft } from '../files/draft.js';
import { type ConnectorContext, connectorFailure } from './call.js';
import { CONNECTOR_IDS, type ConnectorId, connectorsIn } from './catalog.js';
import { SERVICES } from './services.js';

export type CodeHost = 'github' | 'gitlab';
const CONNECT = { github: connectGithub, gitlab: connectGitlab };

/** Whether this machine has credentials for a service. It reaches nothing, and throws only when a settings file is broken. */
export function hasCredentials(context: ConnectorContext, id: ConnectorId): boolean {
  try {
    return isConfigured(context, SERVICES[id]);
  } catch (thrown) {
    throw connectorFailure(context, thrown);
  }
}

/** Those that the workspace uses and that this machine can log in to. A stray GITHUB_TOKEN alone does not count. */
export function usableConnectors<Id extends ConnectorId = ConnectorId>(
  context: ConnectorContext,
  among = CONNECTOR_IDS as Id[],
): Id[] {
  const stamped = connectorsIn(new Draft(context.root));
  return among.filter((id) => hasCredentials(context, id) && (stamped.includes(id) || isMentioned(context, SERVICES[id])));
}

/** The registry's repos that lie on a code host for which there are credentials: each one's path there, by its folder here. */
export function hostedRepos(context: ConnectorContext): Map<string, { host: CodeHost; repo: string }> {
  const hosts = (['github', 'gitlab'] as const).filter((host) => hasCredentials(context, host));
  try {
    const onHost = (host: CodeHost) => knownRepos(context, CONNECT[host](context).site).filter(({ isOnSite }) => isOnSite);
    return new Map(
      hosts.flatMap((host) => onHost(host).map(({ folder, project }) => [folder, { host, repo: project }] as const)),
    );
  } catch (thrown) {
    throw connectorFailure(context, thrown);
  }
}
