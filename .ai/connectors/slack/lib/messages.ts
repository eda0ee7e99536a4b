import { badInput, unless } from '../../shared/errors.js';
import type { Http } from '../../shared/http.js';
import { isJustNow, mapSome, take } from '../../shared/text.js';
import { paged } from './client.js';

const LONGEST_TEXT = 40_000;

export interface RawMessage {
  ts: string;
  text?: string;
  user?: string;
  username?: string;
  bot_profile?: { name?: string };
  thread_ts?: string;
  reply_count?: number;
  blocks?: { type: string }[];
  attachments?: object[];
  files?: { name?: string }[];
}

export interface Message {
  ts: string;
  time: string;
  user?: string;
  author?: string;
  text: string;
  replies?: number;
  files?: (string | undefined)[];
}

export const TEXT_FLAGS = {
  text: { type: 'text', required: true, summary: "The message, in Slack's mrkdwn. It can mention nobody" },
  plain: { type: 'boolean', summary: 'Show * _ ~ and ` as they are' },
} as const;

/** This is what keeps <!channel> and <@U1> from notifying anyone. */
const escapeText = (text: string): string => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
const unescapeText = (text: string): string => text.replaceAll('&lt;', '<').replaceAll('&gt;', '>').replaceAll('&amp;', '&');
const timeOf = ({ ts }: RawMessage): string => new Date(Number(ts) * 1000).toISOString();

/** Alerts and other bots keep their content in blocks and attachments. */
function textsIn(value: unknown, key = ''): string[] {
  if (typeof value === 'string') return ['text', 'title', 'pretext', 'value'].includes(key) ? [value] : [];
  return typeof value === 'object' && value ? Object.entries(value).flatMap(([name, inner]) => textsIn(inner, name)) : [];
}

function textOf({ text, blocks = [], attachments }: RawMessage): string {
  const ownBlocks = blocks.filter(({ type }) => !text || !['rich_text', 'actions'].includes(type));
  return unescapeText([...new Set([text, ...textsIn([ownBlocks, attachments])])].filter(Boolean).join('\n'));
}

/** Oldest first. Names need the users:read scope, and are left out without it. */
export async function readable(http: Http, messages: RawMessage[]): Promise<Message[]> {
  const names = new Map<string | undefined, string | undefined>();
  const users = [...new Set(messages.flatMap(({ user }) => user ?? []))].slice(0, 50);
  const lookUp = async (user: string): Promise<void> => {
    const found = await unless(['not-found'], http.get<{ user?: { real_name?: string } }>('/users.info', { user }));
    names.set(user, found?.user?.real_name);
  };
  await mapSome(users, lookUp).catch(() => {});
  return messages
    .toSorted((a, b) => (a.ts < b.ts ? -1 : 1))
    .map((message) => ({
      ts: message.ts,
      time: timeOf(message),
      user: message.user,
      author: names.get(message.user) ?? message.username ?? message.bot_profile?.name,
      text: textOf(message),
      replies: message.reply_count,
      files: message.files?.map(({ name }) => name),
    }));
}

export async function post(
  http: Http,
  { channel, ts }: { channel: string; ts?: string },
  input: { text: string; plain?: boolean; broadcast?: boolean },
): Promise<{ channel: string; ts: string }> {
  const text = escapeText(input.text);
  if (text.length > LONGEST_TEXT) throw badInput(`Slack would cut the text at ${LONGEST_TEXT} characters.`, 'Split it.');
  const body = { channel, text, thread_ts: ts, reply_broadcast: input.broadcast, mrkdwn: !input.plain, unfurl_links: false };
  // Slack puts <> around the links that it finds.
  const isOurs = (message: RawMessage): boolean => message.text?.replace(/[<>]/g, '') === text && isJustNow(timeOf(message));
  const findResult = async (): Promise<RawMessage | undefined> => {
    const query = { channel, ts, oldest: Math.floor(Date.now() / 1000) - 300 };
    const recent = paged<RawMessage>(http, ts ? 'conversations.replies' : 'conversations.history', 'messages', query);
    return (await take(recent, 200)).items.find(isOurs);
  };
  return { channel, ts: (await http.write({ path: '/chat.postMessage', body }, { findResult })).ts };
}
