import { mockServer, prefixed, Reply } from './server.js';

const TOKEN = 'jira-test-credential';
const EMAIL = 'mia@example.com';
const TRANSITIONS = [
  { id: '21', name: 'Start', to: { name: 'In Progress' } },
  { id: '31', name: 'Fix', to: { name: 'Done' } },
  { id: '41', name: 'Decline', to: { name: 'Done' } },
];

/** Jira's own fields. A description or a comment may be plain text, which Cloud serves as ADF. */
export interface MockIssue {
  summary: string;
  description?: unknown;
  comments?: unknown[];
  [field: string]: unknown;
}

const refuse = (status: number, message: string) => new Reply(status, { errorMessages: [message], errors: {} });

/** `settings` is its section of env.json. Search ignores the JQL, and gives every issue. */
export async function mockJira(given: Record<string, MockIssue> = {}, { cloud = true, pageSize = 2 } = {}) {
  const rich = (text) =>
    cloud && typeof text === 'string'
      ? { type: 'doc', version: 1, content: [{ type: 'paragraph', content: [{ type: 'text', text }] }] }
      : text;
  const comment = (body, id: number, created = '2026-03-04T10:00:00.000+0100') => ({
    id: `${id}`,
    author: { displayName: 'Mia' },
    body: rich(body),
    created,
  });
  const stored = ({ comments = [], description = null, ...fields }: MockIssue) => ({
    fields: { status: { name: 'Open' }, issuetype: { name: 'Bug' }, labels: [], ...fields, description: rich(description) },
    comments: comments.map((body, index) => comment(body, index + 1)),
  });
  const issues = Object.fromEntries(Object.entries(given).map(([key, issue]) => [key, stored(issue)]));
  const view = (key: string, names?: string) => {
    const fields = Object.entries(issues[key].fields).filter(([name]) => names?.split(',').includes(name));
    return names ? { id: '301', key, fields: Object.fromEntries(fields) } : { id: '301' };
  };
  const found = (query, from: number) =>
    Object.keys(issues)
      .slice(from, from + Math.min(pageSize, Number(query.maxResults)))
      .map((key) => view(key, query.fields));
  const isWrongFormat = (text) => text !== undefined && (typeof text === 'string') === cloud;
  const login = cloud ? `Basic ${Buffer.from(`${EMAIL}:${TOKEN}`).toString('base64')}` : `Bearer ${TOKEN}`;

  const routes = prefixed(`/rest/api/${cloud ? 3 : 2}`, {
    'GET /myself': () => ({ displayName: 'Mia', ...(cloud ? { accountId: 'id-of-mia' } : { name: 'mia' }) }),
    'GET /search/jql'({ query }) {
      const from = Number(query.nextPageToken?.slice(1) ?? 0);
      const page = found(query, from);
      const isLast = from + page.length >= Object.keys(issues).length;
      return cloud ? { issues: page, isLast, nextPageToken: isLast ? undefined : `t${from + page.length}` } : undefined;
    },
    'GET /search': ({ query }) =>
      cloud
        ? refuse(410, 'The requested API has been removed.')
        : { total: Object.keys(issues).length, issues: found(query, Number(query.startAt)) },
    'GET /issue/:key': ({ query }, key) =>
      issues[key] ? view(key, query.fields) : refuse(404, 'Issue does not exist or you do not have permission to see it.'),
    'POST /issue'({ body: { fields } }) {
      if (isWrongFormat(fields.description))
        return new Reply(400, { errorMessages: [], errors: { description: 'Wrong format' } });
      const key = `${fields.project.key}-${100 + Object.keys(issues).length}`;
      issues[key] = stored(fields);
      return new Reply(201, { id: '302', key });
    },
    'PUT /issue/:key': ({ body }, key) => Object.assign(issues[key].fields, body.fields) && new Reply(204),
    'GET /issue/:key/comment'({ query }, key) {
      const all = query.orderBy === '-created' ? issues[key].comments.toReversed() : issues[key].comments;
      return { total: all.length, comments: all.slice(Number(query.startAt), Number(query.startAt) + pageSize) };
    },
    'POST /issue/:key/comment'({ body }, key) {
      if (isWrongFormat(body.body)) return refuse(400, 'Wrong format');
      issues[key].comments.push(comment(body.body, issues[key].comments.length + 1, new Date().toISOString()));
      return new Reply(201, issues[key].comments.at(-1));
    },
    'GET /issue/:key/transitions': () => ({ transitions: TRANSITIONS }),
    'POST /issue/:key/transitions'({ body }, key) {
      Object.assign(issues[key].fields, { status: TRANSITIONS.find(({ id }) => id === body.transition.id)?.to });
      return new Reply(204);
    },
  });
  const server = await mockServer(routes, ({ path, headers }) => {
    if (path === '/rest/api/2/serverInfo') return new Reply(200, { deploymentType: cloud ? 'Cloud' : 'Server' });
    if (headers.authorization === login) return undefined;
    // Cloud treats a dead token as an anonymous visitor.
    const isLenient = cloud && path.includes('/search');
    return new Reply(isLenient ? 200 : 401, isLenient ? { issues: [], isLast: true } : '', {
      'x-seraph-loginreason': 'AUTHENTICATED_FAILED',
    });
  });
  const settings = {
    baseUrl: server.url,
    token: TOKEN,
    defaultProject: 'SHOP',
    ...(cloud && { email: EMAIL, deployment: 'cloud' }),
  };
  return { ...server, issues, settings };
}
