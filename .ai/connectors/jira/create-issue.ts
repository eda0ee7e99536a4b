import { defineAction } from '../shared/action.js';
import { take } from '../shared/text.js';
import { connect, issueKey, jqlValue } from './lib/client.js';
import { FIELD_FLAGS, fieldsOf, search, summaryLine } from './lib/issues.js';

export default defineAction(import.meta.url, {
  summary: "Create a Jira issue, with the team's conventions from the settings",
  example: '--summary "Cart empties after login" --type Bug --description-file report.md --dry-run',
  writes: true,
  flags: {
    summary: { type: 'string', required: true, summary: 'One line. The setting "summaryPrefix" goes before it' },
    project: { type: 'string', summary: 'The project\'s key. Default: the setting "defaultProject"' },
    type: { type: 'string', summary: 'The issue type. Default: the setting "defaultIssueType", else Task' },
    labels: { type: 'list', summary: 'Added to the setting "defaultLabels"' },
    components: { type: 'list', summary: 'Default: the setting "defaultComponents"' },
    parent: { type: 'string', summary: "The parent's key, for a subtask or the child of an epic" },
    ...FIELD_FLAGS,
  },
  async run(input, context) {
    const jira = await connect(context);
    const { settings, http } = jira;
    const project = input.project ?? settings.require('defaultProject');
    const prefix = settings.text('summaryPrefix') ?? '';
    const summary = summaryLine(input.summary.startsWith(prefix) ? input.summary : `${prefix} ${input.summary}`);
    const labels = [...new Set([...settings.list('defaultLabels'), ...(input.labels ?? [])])];
    const components = (input.components ?? settings.list('defaultComponents')).map((name) => ({ name }));
    const fields = {
      ...settings.record('defaultFields'),
      project: { key: project },
      issuetype: { name: input.type ?? settings.text('defaultIssueType') ?? 'Task' },
      summary,
      ...(labels.length > 0 && { labels }),
      ...(components.length > 0 && { components }),
      ...(input.parent && { parent: { key: issueKey(input.parent) } }),
      ...(await fieldsOf(jira, input)),
    };
    const findResult = async (): Promise<{ key: string } | undefined> => {
      const jql = `project = ${jqlValue(project)} AND creator = currentUser() AND created >= -5m ORDER BY created DESC`;
      return (await take(search(jira, jql, 50), 50)).items.find((issue) => issue.fields?.summary === summary);
    };
    const { key } = await http.write({ path: '/issue', body: { fields } }, { findResult });
    if (!key) throw http.unexpected('no key for the new issue');
    return { key, url: jira.urlOf(key) };
  },
});
