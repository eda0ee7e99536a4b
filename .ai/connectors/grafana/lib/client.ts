import { readEnvironment, type Settings } from '../../shared/config.js';
import type { Context } from '../../shared/context.js';
import { hasCode, unless } from '../../shared/errors.js';
import { basicAuth, Http, type Query, segment } from '../../shared/http.js';
import { GRAFANA } from '../../shared/services.js';

const SERVICE_LABELS = ['service_name', 'service', 'app', 'application', 'app_kubernetes_io_name', 'container', 'job'];

export const ENV_FLAG = {
  type: 'string',
  summary: 'The environment. Default: the setting "defaultEnvironment", or the only one',
} as const;

export interface Loki {
  http: Http;
  settings: Settings;
  /** The `data` of a reply from below /loki/api/v1. */
  get<Data>(path: string, query: Query): Promise<Data | undefined>;
}

async function datasourceUid(http: Http): Promise<string> {
  const given = http.settings.text('datasourceUid');
  if (given) return given;
  const all = http.expectList(await http.get<{ uid: string; type: string }[]>('/api/datasources'));
  const uids = all.filter(({ type }) => type === 'loki').map(({ uid }) => uid);
  if (uids[0] && uids.length === 1) return uids[0];
  throw http.settings.invalid('datasourceUid', `is needed. The Loki data sources are: ${uids.join(', ') || 'none'}`);
}

export async function connect(context: Context, environment?: string): Promise<Loki> {
  const settings = readEnvironment(context, GRAFANA, environment);
  const isDirect = !!settings.text('lokiUrl');
  const [user, token] = [settings.text('username'), settings.text('token')];
  const http = new Http(context, settings, {
    baseUrl: isDirect ? settings.url('lokiUrl').replace(/\/loki(\/api\/v1(\/\w+)?)?$/, '') : settings.url('grafanaUrl'),
    headers: {
      authorization: user ? basicAuth(context, user, token ?? settings.require('password')) : token && `Bearer ${token}`,
      'x-scope-orgid': settings.text('tenant'),
      'x-grafana-org-id': settings.text('orgId'),
    },
  });
  const uid = isDirect ? '' : segment(await datasourceUid(http));
  // Azure's managed Grafana refuses the proxy route, and takes the second.
  const [usual, other] = isDirect
    ? ['']
    : [`/api/datasources/proxy/uid/${uid}/loki/api/v1`, `/api/datasources/uid/${uid}/resources`];
  async function get<Data>(path: string, query: Query): Promise<Data | undefined> {
    type Answer = { status?: string; error?: string; data?: Data };
    const answer = await http.get<Answer>(`${usual || '/loki/api/v1'}${path}`, query).catch((error) => {
      if (!other || !hasCode(error, 'unauthorized', 'forbidden', 'server-error')) throw error;
      return http.get<Answer>(other + path, query).catch(() => Promise.reject(error));
    });
    if (answer.status !== 'success') throw http.unexpected(answer.error ? `the error "${answer.error}"` : 'no "success" status');
    return answer.data;
  }
  return { http, settings, get };
}

export function labelName({ settings }: Loki, name: string): string {
  if (/^[A-Za-z_]\w*$/.test(name)) return name;
  throw settings.invalid('labels', `or --label names "${name}", which is not a label name`);
}

/** The label that says which service wrote a line. */
export async function serviceLabel(loki: Loki, range: Query): Promise<string> {
  const given = loki.settings.text('serviceLabel');
  if (given) return labelName(loki, given);
  const labels = (await unless(['not-found', 'forbidden'], loki.get<string[]>('/labels', range))) ?? [];
  return SERVICE_LABELS.find((label) => labels.includes?.(label)) ?? 'service_name';
}

/** Tries the login. Loki has no accounts, so there is no name to give. */
export async function whoAmI(context: Context, environment?: string): Promise<string> {
  const loki = await connect(context, environment);
  await loki.get('/labels', {});
  return loki.settings.text('username') ?? '';
}
