import { defineAction } from '../shared/action.js';
import { badInput, ConnectorError } from '../shared/errors.js';
import { richContent } from './lib/adf-to-markdown.js';
import { asDocument, connect, issueKey, type Jira, KEY_FLAG, type RichText, toRichText } from './lib/client.js';
import { FIELD_FLAGS, fieldsOf, type RawIssue, summaryLine } from './lib/issues.js';

async function descriptionOf({ http }: Jira, key: string): Promise<RichText> {
  const { fields } = await http.get<RawIssue>(`/issue/${key}`, { fields: 'description' });
  if (!fields) throw http.unexpected('something other than an issue');
  return fields.description;
}

function joined(current: RichText, added: NonNullable<RichText>): RichText {
  if (!current) return added;
  if (typeof current === 'string' || typeof added === 'string') return `${current}\n\n${added}`;
  return { ...current, content: [...(current.content ?? []), ...(added.content ?? [])] };
}

function refuseToLose(key: string, current: RichText): void {
  const rich = richContent(asDocument(current));
  if (rich.length === 0) return;
  const message = `The description of ${key} holds what Markdown cannot carry: ${rich.join(', ')}.`;
  throw new ConnectorError('would-lose-content', message, 'Use --append, or add --force to replace it anyway.');
}

export default defineAction(import.meta.url, {
  summary: 'Change the given fields of a Jira issue, and no others',
  example: '--key SHOP-7 --add-labels regression --priority High',
  writes: true,
  flags: {
    key: KEY_FLAG,
    summary: { type: 'string', summary: 'A new summary' },
    ...FIELD_FLAGS,
    append: { type: 'text', summary: 'Markdown to add at the end of the description' },
    addLabels: { type: 'list', summary: 'Labels to add' },
    removeLabels: { type: 'list', summary: 'Labels to remove' },
    force: { type: 'boolean', summary: 'Replace a description even if it holds images, mentions or panels' },
  },
  async run(input, context) {
    const { summary, description, append, addLabels = [], removeLabels = [] } = input;
    const key = issueKey(input.key);
    if (description !== undefined && append) throw badInput('--description and --append cannot be combined.');
    if (description?.trim() === '' && !input.force) throw badInput('The description is empty.', 'To clear it, add --force.');
    const jira = await connect(context);
    const fields = await fieldsOf(jira, input);
    if (summary) fields.summary = summaryLine(summary);
    if (append) fields.description = joined(await descriptionOf(jira, key), toRichText(jira, append));
    if (description !== undefined && !input.force) refuseToLose(key, await descriptionOf(jira, key));
    const labels = [...addLabels.map((add) => ({ add })), ...removeLabels.map((remove) => ({ remove }))];
    const updated = [...Object.keys(fields), ...(labels.length > 0 ? ['labels'] : [])];
    if (updated.length === 0) throw badInput('No field was given to change.');
    await jira.http.write({
      method: 'PUT',
      path: `/issue/${key}`,
      body: { fields, ...(labels.length > 0 && { update: { labels } }) },
    });
    return { key, url: jira.urlOf(key), updated };
  },
});
