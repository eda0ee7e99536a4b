import { mockServer, prefixed, Reply } from './server.js';

const PASSWORD = 'loki-test-credential';
const STRING = /"(?:[^"\\\n]|\\.)*"/.source;
const MATCHER = `(\\w+)(=~|=)(${STRING})`;
const FILTER = ` (\\|=|!=|\\|~|!~) (${STRING})`;
const QUERY = new RegExp(`^\\{(${MATCHER}(?:, ${MATCHER})*)\\}(?<filters>(?:${FILTER})*)(?: \\| (?<metadata>${MATCHER}))?$`);

export interface MockLine {
  /** Nanoseconds. */
  at: bigint;
  line: string;
  labels: Record<string, string>;
}

/** The part of LogQL that the connector writes. Text that broke out of its string would not parse, or would match wrongly. */
function compile(query: string) {
  const parsed = QUERY.exec(query);
  if (!parsed) return undefined;
  const matchers = [...`${parsed[1]} ${parsed.groups?.metadata ?? ''}`.matchAll(new RegExp(MATCHER, 'g'))];
  const filters = [...(parsed.groups?.filters ?? '').matchAll(new RegExp(FILTER, 'g'))];
  const holds = (line: string, operator: string, text: string) =>
    operator.endsWith('=') ? line.includes(text) : new RegExp(text.replace('(?i)', ''), 'i').test(line);
  return ({ line, labels }: MockLine) =>
    matchers.every(([, name, operator, value]) =>
      operator === '=' ? labels[name] === JSON.parse(value) : new RegExp(`^(${JSON.parse(value)})$`).test(labels[name] ?? ''),
    ) && filters.every(([, operator, text]) => holds(line, operator, JSON.parse(text)) === operator.startsWith('|'));
}

/** `settings` is one environment of env.json. With `prefix`, it is a Grafana that serves Loki's API there. */
export async function mockLoki(lines: MockLine[] = [], { prefix = '/loki/api/v1' } = {}) {
  const distinct = (values: string[]) => ({ status: 'success', data: values.length > 0 ? [...new Set(values)] : undefined });
  const routes = prefixed(prefix, {
    'GET /labels': () => distinct(lines.flatMap(({ labels }) => Object.keys(labels))),
    'GET /label/:name/values': (_, name) => distinct(lines.flatMap(({ labels }) => labels[name] ?? [])),
    'GET /query_range'({ query }) {
      const matches = compile(query.query);
      if (!matches) return new Reply(400, 'parse error at line 1');
      if (Number(query.limit) > 5000) return new Reply(400, 'max entries limit per query exceeded');
      const inRange = lines.filter((each) => each.at >= BigInt(query.start) && each.at < BigInt(query.end) && matches(each));
      const streams = new Map<string, { stream: object; values: string[][] }>();
      for (const { at, line, labels } of inRange.sort((a, b) => Number(b.at - a.at)).slice(0, Number(query.limit))) {
        const key = JSON.stringify(labels);
        if (!streams.has(key)) streams.set(key, { stream: labels, values: [] });
        streams.get(key)?.values.push([`${at}`, line]);
      }
      return { status: 'success', data: { resultType: 'streams', result: [...streams.values()] } };
    },
  });
  routes['GET /api/datasources'] = () => [
    { uid: 'metrics', type: 'prometheus' },
    { uid: 'logs', type: 'loki' },
  ];
  const logins = [`Basic ${Buffer.from(`reader:${PASSWORD}`).toString('base64')}`, `Bearer ${PASSWORD}`];
  const server = await mockServer(routes, ({ headers }) =>
    logins.includes(`${headers.authorization}`) ? undefined : new Reply(401, 'invalid credentials'),
  );
  const isDirect = prefix === '/loki/api/v1';
  return {
    ...server,
    settings: isDirect
      ? { lokiUrl: server.url, username: 'reader', password: PASSWORD }
      : { grafanaUrl: server.url, token: PASSWORD },
  };
}
