import { Draft } from '../files/draft.js';
import { defineMcpTool, type McpTool } from '../mcp/tool.js';
import type { Workspace } from '../workspace/workspace.js';
import { connectorContext } from './call.js';
import { type ConnectorId, connectorsIn } from './catalog.js';
import { usableConnectors } from './configured.js';

const calls = () => import('./mcp-calls.js');
const text = (description: string) => ({ type: 'string', description }) as const;
const count = (description: string) => ({ type: 'number', description }) as const;
const REPO = { ...text("The repo's name, or its path on the host"), required: true } as const;
const ENV = text('The environment, if there are several');

function has({ root }: Workspace, ...wanted: ConnectorId[]): boolean {
  try {
    return usableConnectors(connectorContext({ root }), wanted).length > 0;
  } catch {
    // With a damaged env.json the tool stays, so that calling it says what is wrong.
    return connectorsIn(new Draft(root)).some((name) => wanted.some((id) => id === name));
  }
}

const tools: McpTool[] = [
  defineMcpTool({
    name: 'tickets',
    description: 'Read a Jira issue with its comments, or search for issues. Give one of key, text and jql.',
    parameters: {
      key: text('Such as SHOP-7'),
      text: text('A phrase to find in the default project'),
      jql: text('A JQL query'),
      limit: count('The most issues (default 20)'),
    },
    keepEnd: ['comments'],
    isOffered: (workspace) => has(workspace, 'jira'),
    run: async (args, { root }, signal) => (await calls()).tickets(connectorContext({ root, signal }), args),
  }),
  defineMcpTool({
    name: 'tickets',
    description: "Read one of a repo's issues, with its comments.",
    parameters: { repo: REPO, number: { ...count("The issue's number"), required: true } },
    keepEnd: ['comments'],
    isOffered: (workspace) => !has(workspace, 'jira') && has(workspace, 'github', 'gitlab'),
    run: async (args, { root }, signal) => (await calls()).hostedIssue(connectorContext({ root, signal }), args),
  }),
  defineMcpTool({
    name: 'write_ticket',
    description: "Create a Jira issue, comment on one, or move it to a status. Get the user's consent to the text first.",
    parameters: {
      action: { ...text('What to do'), required: true, choices: ['create', 'comment', 'transition'] },
      key: text('The issue, for comment and transition'),
      summary: text('For create: one line'),
      body: text('The description or the comment, in Markdown'),
      type: text('For create: the issue type, such as Bug'),
      project: text("For create, if not the team's default"),
      status: text('For transition. Without it, the choices are listed'),
      dryRun: { type: 'boolean', description: 'Show the request, and send nothing' },
    },
    writes: true,
    isOffered: (workspace) => has(workspace, 'jira'),
    run: async ({ dryRun, ...args }, { root }, signal) =>
      (await calls()).writeTicket({ ...connectorContext({ root, signal }), dryRun }, args),
  }),
  defineMcpTool({
    name: 'pull_requests',
    description: "Find a ticket's pull or merge requests in all repos, or read one with its diff, discussion and approvals.",
    parameters: {
      ticket: text('To find: a key such as SHOP-7'),
      repo: text("The repo's name, or its path on the host"),
      number: count('To read one: its number, with repo'),
    },
    isOffered: (workspace) => has(workspace, 'github', 'gitlab'),
    run: async (args, { root }, signal) => (await calls()).pullRequests(connectorContext({ root, signal }), args),
  }),
  defineMcpTool({
    name: 'pipeline',
    description: "Get the status and failed jobs of a repo's latest CI run. With job, get the end of that job's log.",
    parameters: {
      repo: REPO,
      branch: text("Default: the clone's branch"),
      number: count('Instead of branch: a pull or merge request'),
      job: count("A failed job's id"),
      lines: count('How much of the log (default 200)'),
    },
    keepEnd: ['log'],
    isOffered: (workspace) => has(workspace, 'github', 'gitlab'),
    run: async (args, { root }, signal) => (await calls()).pipeline(connectorContext({ root, signal }), args),
  }),
  defineMcpTool({
    name: 'search_logs',
    description:
      'Search logs in Loki, merged in time order. Without service, search or traceId, it lists environments and services.',
    parameters: {
      env: ENV,
      service: { type: 'strings', description: 'Default: all' },
      search: { type: 'strings', description: 'Text that a line must hold. Case counts' },
      exclude: { type: 'strings', description: 'Text that it must not hold' },
      traceId: text('A trace id'),
      start: text('An age such as 15m or 7d, or an ISO time (default 1h)'),
      end: text('Default: now'),
      limit: count('The most lines (default 100)'),
    },
    keepEnd: ['logs'],
    isOffered: (workspace) => has(workspace, 'grafana'),
    run: async (args, { root }, signal) => (await calls()).logs(connectorContext({ root, signal }), args),
  }),
  defineMcpTool({
    name: 'query_database',
    description: 'Run a read-only MongoDB query, in Extended JSON. Without collection, it lists the collections.',
    parameters: {
      env: ENV,
      database: text('If not the default'),
      collection: text('The collection'),
      filter: text('Such as {"_id": {"$oid": "..."}}'),
      projection: text('Such as {"total": 1}'),
      sort: text('Such as {"created": -1}'),
      pipeline: text('Instead of those three: aggregation stages'),
      limit: count('The most documents (default 20)'),
    },
    isOffered: (workspace) => has(workspace, 'mongodb'),
    run: async (args, { root }, signal) => (await calls()).query(connectorContext({ root, signal }), args),
  }),
  defineMcpTool({
    name: 'read_slack',
    description: "Read a Slack channel's latest messages, or one thread.",
    parameters: {
      channel: text('An id or #name'),
      thread: text("A message's ts, or a link to it"),
      start: text('For a channel: an age such as 2h, or an ISO time'),
      limit: count('The most messages'),
    },
    keepEnd: ['messages'],
    isOffered: (workspace) => has(workspace, 'slack'),
    run: async (args, { root }, signal) => (await calls()).slack(connectorContext({ root, signal }), args),
  }),
];

export default tools.map((tool) => ({ ...tool, reachesServices: true }));
