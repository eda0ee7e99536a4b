import { mockServer, Reply } from './server.js';

const TOKEN = 'slack-test-credential';

export interface MockMessage {
  ts: string;
  text?: string;
  thread_ts?: string;
  [field: string]: unknown;
}

/** One channel, #incidents (C1), whose messages are given oldest first. `settings` is its section of env.json. */
export async function mockSlack(messages: MockMessage[] = [], { pageSize = 2 } = {}) {
  function page(key: string, items: unknown[], { cursor = 'c0' }: Record<string, string>, always: unknown[] = []) {
    const from = Number(cursor.slice(1));
    const next_cursor = from + pageSize < items.length ? `c${from + pageSize}` : '';
    return { ok: true, [key]: [...always, ...items.slice(from, from + pageSize)], response_metadata: { next_cursor } };
  }
  const isReply = ({ ts, thread_ts = ts }: MockMessage) => thread_ts !== ts;
  const channels = ['general', 'random', 'incidents'].map((name, index) => ({ id: `C${3 - index}`, name }));
  const routes = {
    'GET /auth.test': () => ({ ok: true, user: 'bot' }),
    'GET /users.info': ({ query }) =>
      query.user === 'U1' ? { ok: true, user: { real_name: 'Mia' } } : { ok: false, error: 'user_not_found' },
    'GET /conversations.list': ({ query }) => page('channels', query.types === 'public_channel' ? channels : [], query),
    'GET /conversations.history'({ query }) {
      const inRange = ({ ts }: MockMessage) => Number(ts) > Number(query.oldest ?? 0) && ts < (query.latest ?? '9');
      return page('messages', messages.filter((each) => !isReply(each) && inRange(each)).reverse(), query);
    },
    'GET /conversations.replies'({ query }) {
      const first = messages.find(({ ts }) => ts === query.ts);
      const replies = messages.filter((each) => isReply(each) && each.thread_ts === query.ts);
      return first ? page('messages', replies, query, [first]) : { ok: false, error: 'thread_not_found' };
    },
    'POST /chat.postMessage'({ body: { text, thread_ts } }) {
      messages.push({ ts: (Date.now() / 1000).toFixed(6), text, thread_ts });
      return { ok: true, channel: 'C1', ts: messages.at(-1)?.ts };
    },
  };
  const server = await mockServer(routes, ({ headers, query, body }) => {
    if (headers.authorization !== `Bearer ${TOKEN}`) return new Reply(200, { ok: false, error: 'invalid_auth' });
    return (query.channel ?? body?.channel ?? 'C1') === 'C1' ? undefined : new Reply(200, { ok: false, error: 'not_in_channel' });
  });
  return { ...server, messages, settings: { baseUrl: server.url, token: TOKEN } };
}
