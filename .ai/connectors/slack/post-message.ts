import { defineAction } from '../shared/action.js';
import { CHANNEL_FLAG, channelId, connect } from './lib/client.js';
import { post, TEXT_FLAGS } from './lib/messages.js';

export default defineAction(import.meta.url, {
  summary: 'Post to a Slack channel. The ts that it prints is the thread to reply in',
  example: '--channel "#releases" --text "shop 1.4.2 is out" --dry-run',
  writes: true,
  flags: { channel: CHANNEL_FLAG, ...TEXT_FLAGS },
  async run(input, context) {
    const http = connect(context);
    return post(http, { channel: await channelId(http, input.channel) }, input);
  },
});
