// Reading issues and comments, and the fields that creating and updating share.
import { badInput } from '../../shared/errors.js';
import type { Input } from '../../shared/flags.js';
import type { Comment } from '../../shared/reviews.js';
import { fromRichText, type Jira, type RichText, toRichText } from './client.js';

interface Named {
  name?: string;
  displayName?: string;
}

export interface RawIssue {
  key: string;
  fields?: Partial<Record<'status' | 'issuetype' | 'priority' | 'assignee' | 'reporter' | 'resolution', Named | null>> & {
    summary?: string;
    description?: RichText;
    labels?: string[];
    created?: string;
    updated?: string;
    components?: Named[];
    fixVersions?: Named[];
    parent?: RawIssue;
    subtasks?: RawIssue[];
    issuelinks?: { type?: { inward: string; outward: string }; inwardIssue?: RawIssue; outwardIssue?: RawIssue }[];
    attachment?: { filename: string }[];
  };
}

export interface IssueSummary {
  key: string;
  summary: string;
  status?: string;
  type?: string;
  priority?: string;
  assignee?: string;
  labels: string[];
  created?: string;
  updated?: string;
  url: string;
}

export const SUMMARY_FIELDS = ['summary', 'status', 'issuetype', 'priority', 'assignee', 'labels', 'created', 'updated'];

export const nameOf = (named?: Named | null): string | undefined => named?.displayName ?? named?.name;

export function summarize(jira: Jira, { key, fields }: RawIssue): IssueSummary {
  if (!key || !fields) throw jira.http.unexpected('something other than an issue');
  const { summary = '', status, issuetype, priority, assignee, labels = [], created, updated } = fields;
  const named = { status: nameOf(status), type: nameOf(issuetype), priority: nameOf(priority), assignee: nameOf(assignee) };
  return { key, summary, ...named, labels, created, updated, url: jira.urlOf(key) };
}

/** Cloud pages by token and has no total. Data Center pages by offset. */
export async function* search({ http, isCloud }: Jira, jql: string, pageSize: number): AsyncGenerator<RawIssue> {
  const tokens = new Set<string | undefined>();
  const keys = new Set<string>();
  for (let startAt = 0, nextPageToken: string | undefined; ; ) {
    const query = { jql, fields: SUMMARY_FIELDS.join(), maxResults: pageSize, ...(isCloud ? { nextPageToken } : { startAt }) };
    const page = await http.get<{ issues?: RawIssue[]; total?: number; nextPageToken?: string }>(
      isCloud ? '/search/jql' : '/search',
      query,
    );
    const issues = http.expectList(page.issues);
    // An issue that is edited meanwhile can come again.
    yield* issues.filter(({ key }) => !keys.has(key) && keys.add(key));
    startAt += issues.length;
    nextPageToken = page.nextPageToken;
    if (isCloud ? !nextPageToken : issues.length === 0 || startAt >= (page.total ?? 0)) return;
    if (isCloud && tokens.has(nextPageToken)) throw http.unexpected('a list whose pages go in a circle');
    tokens.add(nextPageToken);
  }
}

/** Newest first. */
export async function* comments({ http }: Jira, key: string): AsyncGenerator<Comment & { id: string }> {
  type Page = { comments?: { id: string; author?: Named; created?: string; body: RichText }[]; total?: number };
  for (let startAt = 0; ; ) {
    const page = await http.get<Page>(`/issue/${key}/comment`, { startAt, maxResults: 100, orderBy: '-created' });
    const found = http.expectList(page.comments);
    yield* found.map(({ id, author, created, body }) => ({ id, author: nameOf(author), created, body: fromRichText(body) }));
    startAt += found.length;
    if (found.length === 0 || startAt >= (page.total ?? 0)) return;
  }
}

export const FIELD_FLAGS = {
  description: { type: 'text', summary: 'The description, in Markdown' },
  priority: { type: 'string', summary: "The priority's name" },
  assignee: { type: 'string', summary: 'An account id on Cloud, a user name on Data Center, or "me"' },
  field: { type: 'repeated', summary: 'Any other field, as id=text or id=<JSON>' },
} as const;

const isExactly = (number: number, written: string): boolean => String(number) === written.replace(/\.0$/, '');

function parseField(written: string): [string, unknown] {
  const [id, value] = written.split(/=(.*)/s);
  if (!id || value === undefined) throw badInput('--field needs id=value.', 'For example: --field customfield_10016=3');
  try {
    const parsed: unknown = JSON.parse(value);
    // The version 1.10 and a long id are text, which a number would change.
    return [id, typeof parsed === 'number' && !isExactly(parsed, value) ? value : parsed];
  } catch {
    return [id, value];
  }
}

async function userRef({ http, isCloud }: Jira, user: string): Promise<object> {
  const key = isCloud ? 'accountId' : 'name';
  return { [key]: user === 'me' ? (await http.get<Record<string, string>>('/myself'))[key] : user };
}

export function summaryLine(text: string): string {
  const line = text.replace(/\s+/g, ' ').trim();
  if (line.length > 255) throw badInput('A summary has at most 255 characters.', 'Move the rest to the description.');
  return line;
}

/** Only the fields that were given. */
export async function fieldsOf(jira: Jira, input: Input<typeof FIELD_FLAGS>): Promise<Record<string, unknown>> {
  const { description, priority, assignee, field = [] } = input;
  return {
    ...(description !== undefined && { description: toRichText(jira, description) }),
    ...(priority && { priority: { name: priority } }),
    ...(assignee && { assignee: await userRef(jira, assignee) }),
    ...Object.fromEntries(field.map(parseField)),
  };
}
