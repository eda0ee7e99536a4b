import { defineAction } from '../shared/action.js';
import { badInput } from '../shared/errors.js';
import { connect, issueKey, KEY_FLAG } from './lib/client.js';
import { FIELD_FLAGS, fieldsOf, type RawIssue } from './lib/issues.js';

interface Transition {
  id: string;
  name: string;
  to?: { name: string };
}

export default defineAction(import.meta.url, {
  summary: 'Move a Jira issue to another status, or list where it can go',
  example: '--key SHOP-7 --to "In Progress"',
  writes: true,
  flags: {
    key: KEY_FLAG,
    to: { type: 'string', summary: "A status, or a transition's name or id. Without it, the choices are listed" },
    field: FIELD_FLAGS.field,
  },
  async run(input, context) {
    const key = issueKey(input.key);
    const jira = await connect(context);
    const path = `/issue/${key}/transitions`;
    const offered = jira.http.expectList((await jira.http.get<{ transitions?: Transition[] }>(path)).transitions);
    const transitions = offered.map(({ id, name, to }) => ({ id, name, status: to?.name }));
    if (!input.to) return { key, transitions };

    const isWanted = (name?: string): boolean => name?.toLowerCase() === input.to?.trim().toLowerCase();
    const byName = transitions.filter(({ id, name }) => isWanted(id) || isWanted(name));
    const [chosen, rival] = byName.length > 0 ? byName : transitions.filter(({ status }) => isWanted(status));
    if (!chosen || rival) {
      const choices = transitions.map(({ id, name, status }) => `${name} (id ${id}, to ${status})`).join(', ');
      throw badInput(
        `${key} has ${rival ? 'several transitions' : 'no transition'} to "${input.to}".`,
        `Choose from: ${choices || 'none'}.`,
      );
    }
    const findResult = async (): Promise<object | undefined> => {
      const issue = await jira.http.get<RawIssue>(`/issue/${key}`, { fields: 'status' });
      return issue.fields?.status?.name === chosen.status ? issue : undefined;
    };
    const fields = input.field && (await fieldsOf(jira, input));
    await jira.http.write({ path, body: { transition: { id: chosen.id }, fields } }, { findResult });
    return { key, status: chosen.status, url: jira.urlOf(key) };
  },
});
