import { defineAction } from '../shared/action.js';
import { cut, NANOSECONDS, parseTime, take } from '../shared/text.js';
import { CHANNEL_FLAG, channelId, connect, paged } from './lib/client.js';
import { type RawMessage, readable } from './lib/messages.js';

function slackTime(text: string | undefined, flag: string): string | undefined {
  if (!text) return undefined;
  const time = parseTime(text, flag);
  return `${time / NANOSECONDS}.${String((time % NANOSECONDS) / 1000n).padStart(6, '0')}`;
}

export default defineAction(import.meta.url, {
  summary: "Read a Slack channel's latest messages, oldest first. Replies are in their threads",
  example: '--channel "#incidents" --start 2h',
  flags: {
    channel: CHANNEL_FLAG,
    start: { type: 'string', summary: 'An age such as 2h, or a time' },
    end: { type: 'string', summary: 'An age, a time or a ts' },
    limit: { type: 'number', summary: 'The most to return (default 50)' },
  },
  async run({ limit = 50, ...input }, context) {
    const range = { oldest: slackTime(input.start, '--start'), latest: slackTime(input.end, '--end') };
    const http = connect(context);
    const channel = await channelId(http, input.channel);
    const query = { channel, ...range, limit: Math.min(limit + 1, 200) };
    const { items, more } = await take(paged<RawMessage>(http, 'conversations.history', 'messages', query), limit);
    const messages = await readable(http, items);
    return { channel, messages, ...cut(more && `There are earlier messages. Raise --limit, or give --end ${messages[0]?.ts}.`) };
  },
});
