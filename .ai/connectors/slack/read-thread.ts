import { defineAction } from '../shared/action.js';
import { cut, take } from '../shared/text.js';
import { CHANNEL_FLAG, connect, paged, THREAD_FLAG, threadOf } from './lib/client.js';
import { type RawMessage, readable } from './lib/messages.js';

export default defineAction(import.meta.url, {
  summary: 'Read a Slack thread, oldest first',
  example: '--channel C0123ABCD --thread 1772618400.000200',
  flags: { channel: CHANNEL_FLAG, thread: THREAD_FLAG, limit: { type: 'number', summary: 'The most to return (default 200)' } },
  async run({ limit = 200, ...input }, context) {
    const http = connect(context);
    const { channel, ts } = await threadOf(http, input);
    async function* replies(parent: string): AsyncGenerator<RawMessage> {
      const seen = new Set<string>();
      for await (const message of paged<RawMessage>(http, 'conversations.replies', 'messages', { channel, ts: parent })) {
        // Asked about a reply, Slack gives that reply alone.
        if (parent === ts && message.thread_ts && message.thread_ts !== ts) return yield* replies(message.thread_ts);
        // Every page starts with the parent again.
        if (!seen.has(message.ts)) yield message;
        seen.add(message.ts);
      }
    }
    const { items, more } = await take(replies(ts), limit);
    return { channel, messages: await readable(http, items), ...cut(more && 'There are later replies. Raise --limit.') };
  },
});
