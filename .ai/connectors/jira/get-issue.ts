import { defineAction } from '../shared/action.js';
import { cut, take } from '../shared/text.js';
import { connect, fromRichText, issueKey, KEY_FLAG, type RichText } from './lib/client.js';
import { comments, nameOf, type RawIssue, SUMMARY_FIELDS, summarize } from './lib/issues.js';

const DETAILS = [
  'description',
  'reporter',
  'resolution',
  'components',
  'fixVersions',
  'parent',
  'subtasks',
  'issuelinks',
  'attachment',
];

const brief = (issue?: RawIssue): object => ({
  key: issue?.key,
  summary: issue?.fields?.summary,
  status: nameOf(issue?.fields?.status),
});
const readable = (value: unknown): unknown => (Object(value).type === 'doc' ? fromRichText(value as RichText) : value);

export default defineAction(import.meta.url, {
  summary: 'Get a Jira issue with its description, links and comments',
  example: '--key SHOP-7',
  flags: {
    key: KEY_FLAG,
    comments: { type: 'number', summary: 'How many of the latest comments (default 100)' },
    fields: { type: 'list', summary: 'The ids of further fields. Default: the setting "extraFields"' },
  },
  async run(input, context) {
    const key = issueKey(input.key);
    const jira = await connect(context);
    const extra = input.fields ?? jira.settings.list('extraFields');
    const issue = await jira.http.get<RawIssue>(`/issue/${key}`, { fields: [...SUMMARY_FIELDS, ...DETAILS, ...extra].join() });
    const summary = summarize(jira, issue);
    const { fields = {} } = issue;
    const latest = await take(comments(jira, key), input.comments ?? 100);
    return {
      ...summary,
      reporter: nameOf(fields.reporter),
      resolution: nameOf(fields.resolution),
      components: fields.components?.map(nameOf),
      fixVersions: fields.fixVersions?.map(nameOf),
      parent: fields.parent && brief(fields.parent),
      subtasks: fields.subtasks?.map(brief),
      links: fields.issuelinks?.map(({ type, inwardIssue, outwardIssue }) => ({
        relation: inwardIssue ? type?.inward : type?.outward,
        ...brief(inwardIssue ?? outwardIssue),
      })),
      attachments: fields.attachment?.map(({ filename }) => filename),
      fields: extra.length > 0 ? Object.fromEntries(extra.map((id) => [id, readable(Reflect.get(fields, id))])) : undefined,
      textFormat: 'markdown',
      description: fromRichText(fields.description),
      comments: latest.items.reverse(),
      ...cut(latest.more && 'Earlier comments were left out. Raise --comments.'),
    };
  },
});
