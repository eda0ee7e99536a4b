import { defineAction } from '../shared/action.js';
import { badInput } from '../shared/errors.js';
import { cut, take } from '../shared/text.js';
import { connect, jqlPhrase, jqlValue } from './lib/client.js';
import { search, summarize } from './lib/issues.js';

export default defineAction(import.meta.url, {
  summary: 'Search Jira issues by JQL, or by words',
  example: '--jql "project = SHOP AND status = Open" --limit 20',
  flags: {
    jql: { type: 'string', summary: 'A query, sent as it is' },
    text: { type: 'string', summary: 'Instead of --jql: a phrase to find, taken literally' },
    project: { type: 'string', summary: 'Instead of --jql: the project. Default: the setting "defaultProject"' },
    limit: { type: 'number', summary: 'The most to return (default 50)' },
  },
  async run({ jql, text, project, limit = 50 }, context) {
    if (!jql === !(text || project)) throw badInput('Give either --jql, or --text and --project.');
    const jira = await connect(context);
    const inProject = project ?? jira.settings.text('defaultProject');
    const conditions = [inProject && `project = ${jqlValue(inProject)}`, text && `text ~ ${jqlPhrase(text)}`];
    const query = jql ?? `${conditions.filter(Boolean).join(' AND ')} ORDER BY updated DESC`;
    const { items, more } = await take(search(jira, query, Math.min(limit + 1, 100)), limit);
    const issues = items.map((issue) => summarize(jira, issue));
    return { jql: query, issues, ...cut(more && `More than ${limit} issues match. Raise --limit, or narrow the query.`) };
  },
});
