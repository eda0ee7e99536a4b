import { defineAction } from '../shared/action.js';
import { CHANNEL_FLAG, connect, THREAD_FLAG, threadOf } from './lib/client.js';
import { post, TEXT_FLAGS } from './lib/messages.js';

export default defineAction(import.meta.url, {
  summary: 'Reply in a Slack thread',
  example: '--channel "#releases" --thread 1772618400.000200 --text-file notes.txt',
  writes: true,
  flags: {
    channel: CHANNEL_FLAG,
    thread: THREAD_FLAG,
    ...TEXT_FLAGS,
    broadcast: { type: 'boolean', summary: 'Show it in the channel too' },
  },
  async run(input, context) {
    const http = connect(context);
    return post(http, await threadOf(http, input), input);
  },
});
