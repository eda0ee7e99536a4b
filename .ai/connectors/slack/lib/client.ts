import { readSettings } from '../../shared/config.js';
import type { Context } from '../../shared/context.js';
import { badInput, ConnectorError } from '../../shared/errors.js';
import { Http, type Query } from '../../shared/http.js';
import { SLACK } from '../../shared/services.js';
import { type Reply, requestedWait } from '../../shared/transport.js';

/** Slack's error, as our code and what to do. */
const FAILURES: [RegExp, string, string][] = [
  [/not_allowed_token_type/, 'forbidden', 'Slack allows this only with a user token (xoxp-).'],
  [/auth|token|account_inactive/, 'unauthorized', 'Renew the token.'],
  [/missing_scope/, 'forbidden', 'Add that scope to the Slack app, and install it again.'],
  [/not_in_channel/, 'forbidden', 'Invite the app to the channel.'],
  [/not_found/, 'not-found', 'Check the id. A private channel needs the app as a member.'],
  [/internal_error|fatal_error|service_unavailable|request_timeout/, 'server-error', 'Try again later.'],
];

export const CHANNEL_FLAG = {
  type: 'string',
  summary: 'A channel\'s id or #name. Default: the setting "defaultChannel"',
} as const;
export const THREAD_FLAG = {
  type: 'string',
  required: true,
  summary: "The first message's ts, or a link to any message in the thread",
} as const;

function resultOf({ text }: Reply): { ok?: boolean; error?: string; needed?: string } {
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}

export function connect(context: Context): Http {
  const settings = readSettings(context, SLACK);
  const http: Http = new Http(context, settings, {
    baseUrl: settings.url(),
    headers: { authorization: `Bearer ${settings.require('token')}` },
    throttled: (reply) => (/^rate_?limited$/.test(resultOf(reply).error ?? '') ? (requestedWait(reply) ?? 1000) : undefined),
    // Slack's failures come as HTTP 200.
    check(reply) {
      const { ok, error, needed } = resultOf(reply);
      if (ok || reply.status >= 300) return;
      if (!error) throw http.unexpected('a reply that does not say "ok"');
      const [, code = 'rejected', hint = 'Correct the request.'] = FAILURES.find(([pattern]) => pattern.test(error)) ?? [];
      const message = `Slack refused: ${http.quote(error + (needed ? ` (needs ${needed})` : ''))}.`;
      throw new ConnectorError(code, message, code === 'unauthorized' ? `Renew ${settings.placeOf('token')}.` : hint);
    },
  });
  return http;
}

/** A short page is not the last one: only the cursor says so. */
export async function* paged<Item>(http: Http, method: string, key: string, query: Query): AsyncGenerator<Item> {
  const seen = new Set<string>();
  for (let cursor: string | undefined; ; ) {
    const page = await http.get<{ response_metadata?: { next_cursor?: string } }>(`/${method}`, { limit: 200, ...query, cursor });
    yield* http.expectList<Item>(Reflect.get(page, key));
    cursor = page.response_metadata?.next_cursor;
    if (!cursor) return;
    if (seen.has(cursor)) throw http.unexpected('a list whose pages go in a circle');
    seen.add(cursor);
  }
}

/** The setting "channels" maps names to ids, which saves a search and the channels:read scope. */
export async function channelId(http: Http, given?: string): Promise<string> {
  const word = given ?? http.settings.text('defaultChannel');
  if (!word) throw badInput('This needs --channel.', 'Give an id or a #name, or set "defaultChannel".');
  const id = /(?:^|\/archives\/)([CDGU][A-Z\d]+)(?:$|\/)/.exec(word)?.[1];
  const name = word.replace(/^#/, '');
  const known = id ?? http.settings.record('channels')[name];
  if (typeof known === 'string') return known;
  for (const types of ['public_channel', 'private_channel']) {
    const channels = paged<{ id: string; name: string }>(http, 'conversations.list', 'channels', {
      types,
      exclude_archived: true,
      limit: 999,
    });
    for await (const channel of channels) if (channel.name === name) return channel.id;
  }
  throw new ConnectorError(
    'not-found',
    `Slack has no channel #${name} that the app can see.`,
    'Give its id, or invite the app to it.',
  );
}

export async function threadOf(
  http: Http,
  input: { channel?: string; thread: string },
): Promise<{ channel: string; ts: string }> {
  const link = /\/archives\/(\w+)\/p(\d{10})(\d{6})/.exec(input.thread);
  const ts = /(?:^|thread_ts=)(\d{10}\.\d{6})(?:$|&)/.exec(input.thread)?.[1] ?? (link && `${link[2]}.${link[3]}`);
  if (!ts)
    throw badInput(`--thread cannot be "${input.thread}".`, 'Give a ts such as 1772618400.000200, or a link to the message.');
  return { channel: link?.[1] ?? (await channelId(http, input.channel)), ts };
}

/** Who the credentials belong to. */
export async function whoAmI(context: Context): Promise<string> {
  return (await connect(context).get<{ user: string }>('/auth.test')).user;
}
