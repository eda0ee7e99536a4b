import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { readEnvironments, readSettings, secretFieldsIn } from '../../.ai/connectors/shared/config.js';
import type { Finding } from '../doctor/check.js';
import { Draft } from '../files/draft.js';
import { errorInfo } from '../support/errors.js';
import type { Progress } from '../support/progress.js';
import { LAYOUT } from '../workspace/layout.js';
import type { Workspace } from '../workspace/workspace.js';
import { type ConnectorContext, connectorContext, connectorFailure } from './call.js';
import { CONNECTORS_FOLDER, connectorsIn, EXAMPLE_FILE, isShipped } from './catalog.js';
import { hasCredentials, usableConnectors } from './configured.js';
import { SERVICES } from './services.js';

interface Client {
  whoAmI?(context: ConnectorContext, environment?: string): Promise<string>;
}

interface Login {
  label: string;
  attempt(): Promise<unknown>;
}

const CLIENTS = import.meta.glob<Client>('../../.ai/connectors/*/lib/client.ts');

/** Finds what is wrong without reaching a service. */
export function checkSettings({ root, config }: Workspace): Finding[] | undefined {
  const draft = new Draft(root);
  if (!draft.exists(CONNECTORS_FOLDER) && !config.connectors) return undefined;
  const findings = secretFieldsIn(config.connectors).map(
    (field): Finding => ({
      level: 'error',
      code: 'tracked-credential',
      message: `${LAYOUT.config} holds "connectors.${field}". Everyone who clones the workspace can read it, and connectors ignore it.`,
      hint: `Move it to ${LAYOUT.credentials}. If it was pushed, revoke it.`,
    }),
  );
  const context = connectorContext({ root });
  try {
    readSettings(context, SERVICES.jira);
  } catch (thrown) {
    findings.push({ level: 'error', ...errorInfo(connectorFailure(context, thrown)) });
  }
  return findings;
}

function loginsOf(context: ConnectorContext, name: string): Login[] | Finding {
  const notChecked = (code: string, cause: string, hint: string): Finding => ({
    level: 'not-checked',
    code,
    message: `${name}: ${cause}.`,
    hint,
  });
  if (!isShipped(name)) {
    const file = `${CONNECTORS_FOLDER}/${name}/lib/client.mjs`;
    const hint = `Export a whoAmI(context) function from ${file}.`;
    if (!new Draft(context.root).readText(file)?.includes('whoAmI'))
      return notChecked('no-login-check', 'it has no way to try its login', hint);
    const load = (): Promise<Client> => import(pathToFileURL(path.join(context.root, file)).href);
    return [{ label: name, attempt: async () => (await load()).whoAmI?.(context) }];
  }
  if (!hasCredentials(context, name)) {
    return notChecked(
      'not-configured',
      'this machine has no credentials for it',
      `Add them to ${LAYOUT.credentials}, as in ${EXAMPLE_FILE}.`,
    );
  }
  const service = SERVICES[name];
  const environments = service.hasEnvironments ? readEnvironments(context, service).map((each) => each.environment) : [undefined];
  return environments.map((environment) => ({
    label: environment ? `${name} (${environment})` : name,
    attempt: async () => (await CLIENTS[`../../.ai/connectors/${name}/lib/client.ts`]?.())?.whoAmI?.(context, environment),
  }));
}

/** Logs in to each service, in each of its environments. */
export async function checkLogins({ root }: Workspace, progress: Progress): Promise<Finding[] | undefined> {
  const context = connectorContext({ root, progress, timeoutSeconds: 10 });
  const names = [...new Set([...connectorsIn(new Draft(root)), ...usableConnectors(context)])];
  if (names.length === 0) return undefined;
  const tryLogin = async (login: Login | Finding): Promise<Finding[]> => {
    if ('level' in login) return [login];
    try {
      const user = await login.attempt();
      progress.note(`${login.label}: logged in${user ? ` as ${user}` : ''}.`);
      return [];
    } catch (thrown) {
      const { code, message, hint } = connectorFailure(context, thrown);
      return [
        {
          level: code === 'not-configured' && !isShipped(login.label) ? 'not-checked' : 'error',
          code,
          message: `${login.label}: ${message}`,
          hint,
        },
      ];
    }
  };
  return (await Promise.all(names.flatMap<Login | Finding>((name) => loginsOf(context, name)).map(tryLogin))).flat();
}
