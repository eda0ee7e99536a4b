import { defineAction } from '../shared/action.js';
import { isJustNow, take } from '../shared/text.js';
import { connect, fromRichText, issueKey, KEY_FLAG, toRichText } from './lib/client.js';
import { comments } from './lib/issues.js';

export default defineAction(import.meta.url, {
  summary: 'Comment on a Jira issue',
  example: '--key SHOP-7 --body "Fixed in **1.4.2**"',
  writes: true,
  flags: { key: KEY_FLAG, body: { type: 'text', required: true, summary: 'The comment, in Markdown' } },
  async run(input, context) {
    const key = issueKey(input.key);
    const jira = await connect(context);
    const body = toRichText(jira, input.body);
    const findResult = async (): Promise<{ id: string } | undefined> =>
      (await take(comments(jira, key), 20)).items.find((each) => each.body === fromRichText(body) && isJustNow(each.created));
    const { id } = await jira.http.write({ path: `/issue/${key}/comment`, body: { body } }, { findResult });
    if (!id) throw jira.http.unexpected('no id for the new comment');
    return { key, id, url: `${jira.urlOf(key)}?focusedCommentId=${id}` };
  },
});
