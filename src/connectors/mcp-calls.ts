// Each MCP tool stands for a few actions, and picks one by its arguments.
import findPulls from '../../.ai/connectors/github/find-pull-requests.js';
import githubApprovals from '../../.ai/connectors/github/get-approvals.js';
import githubJobs from '../../.ai/connectors/github/get-failed-jobs.js';
import githubIssue from '../../.ai/connectors/github/get-issue.js';
import githubLog from '../../.ai/connectors/github/get-job-log.js';
import getPull from '../../.ai/connectors/github/get-pull-request.js';
import findMerges from '../../.ai/connectors/gitlab/find-merge-requests.js';
import gitlabApprovals from '../../.ai/connectors/gitlab/get-approvals.js';
import gitlabJobs from '../../.ai/connectors/gitlab/get-failed-jobs.js';
import gitlabIssue from '../../.ai/connectors/gitlab/get-issue.js';
import gitlabLog from '../../.ai/connectors/gitlab/get-job-log.js';
import getMerge from '../../.ai/connectors/gitlab/get-merge-request.js';
import getAvailable from '../../.ai/connectors/grafana/get-available.js';
import searchLogs from '../../.ai/connectors/grafana/search-logs.js';
import addComment from '../../.ai/connectors/jira/add-comment.js';
import createIssue from '../../.ai/connectors/jira/create-issue.js';
import getIssue from '../../.ai/connectors/jira/get-issue.js';
import searchIssues from '../../.ai/connectors/jira/search-issues.js';
import transition from '../../.ai/connectors/jira/transition.js';
import aggregate from '../../.ai/connectors/mongodb/aggregate.js';
import find from '../../.ai/connectors/mongodb/find.js';
import listCollections from '../../.ai/connectors/mongodb/list-collections.js';
import type { Action } from '../../.ai/connectors/shared/action.js';
import type { Flags, Input } from '../../.ai/connectors/shared/flags.js';
import { cut } from '../../.ai/connectors/shared/text.js';
import readChannel from '../../.ai/connectors/slack/read-channel.js';
import readThread from '../../.ai/connectors/slack/read-thread.js';
import { errorInfo, failure, usageError } from '../support/errors.js';
import { type ConnectorContext, callAction } from './call.js';
import { type CodeHost, hostedRepos, usableConnectors } from './configured.js';

type Arguments = Record<string, string | number | boolean | string[] | undefined>;

const HOSTS = {
  github: { find: findPulls, get: getPull, approvals: githubApprovals, jobs: githubJobs, log: githubLog, issue: githubIssue },
  gitlab: { find: findMerges, get: getMerge, approvals: gitlabApprovals, jobs: gitlabJobs, log: gitlabLog, issue: gitlabIssue },
};

/** The actions' messages speak of flags, and the model knows them as arguments. */
const inArguments = (text: string): string =>
  text.replace(
    /(?<=^|\s)--([a-z][a-z-]*)/g,
    (_, flag: string) => `"${flag.replace(/-(.)/g, (__, letter: string) => letter.toUpperCase())}"`,
  );

/** An argument that the chosen action does not take is refused, since dropping a filter would give a wrong answer. */
async function call<Result extends object>(
  context: ConnectorContext,
  action: Action<Flags, Result>,
  given: Arguments,
): Promise<Result> {
  // Some models send 0 for a number that they do not mean.
  const input = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined && value !== 0));
  const [stray] = Object.keys(input).filter((name) => !(name in action.flags));
  if (stray) throw usageError('usage', `"${stray}" does not go with the other arguments.`, 'Leave it out.');
  try {
    const result = await callAction(context, action, input as Input<Flags>);
    return 'note' in result && typeof result.note === 'string' ? { ...result, note: inArguments(result.note) } : result;
  } catch (thrown) {
    const { code, message, hint } = errorInfo(thrown);
    throw failure(
      code,
      inArguments(message),
      /^(See --help|For example: --)/.test(hint) ? "See the tool's description." : inArguments(hint),
    );
  }
}

const codeHosts = (context: ConnectorContext): CodeHost[] => usableConnectors(context, ['github', 'gitlab']);

function hostOf(context: ConnectorContext, { repo: word }: Arguments): (typeof HOSTS)[CodeHost] {
  if (!word) throw usageError('usage', 'This needs "repo".', 'Give a name from the repos tool.');
  const [only, other] = codeHosts(context);
  const known = [...hostedRepos(context)].find(([folder, { repo }]) => word === repo || `/${folder}`.endsWith(`/${word}`));
  // Only GitLab has numeric ids, which a downstream pipeline's jobs carry.
  const host = other ? (known?.[1].host ?? (/^\d+$/.test(`${word}`) && 'gitlab')) : only;
  if (host) return HOSTS[host];
  throw usageError('unknown-repo', `The registry has no repo "${word}" on GitHub or GitLab.`, 'Give a name from the repos tool.');
}

export function tickets(context: ConnectorContext, { limit, ...args }: Arguments): Promise<object> {
  if (args.key) return call(context, getIssue, args);
  if (!args.text === !args.jql)
    throw usageError('usage', 'Give one of "key", "text" and "jql".', 'For example: {"key": "SHOP-7"}');
  return call(context, searchIssues, { ...args, limit: limit || 20 });
}

export const hostedIssue = (context: ConnectorContext, args: Arguments): Promise<object> =>
  call(context, hostOf(context, args).issue, args);

export function writeTicket(context: ConnectorContext, { action, ...args }: Arguments): Promise<object> {
  if (action === 'create') return call(context, createIssue, { ...args, body: undefined, description: args.body });
  if (action === 'comment') return call(context, addComment, args);
  return call(context, transition, { ...args, status: undefined, to: args.status });
}

export async function pullRequests(context: ConnectorContext, { ticket, repo, number }: Arguments): Promise<object> {
  if (number) {
    const { get, approvals } = hostOf(context, { repo });
    const [request, verdicts] = await Promise.all([
      call(context, get, { repo, number, diffLines: 400 }),
      call<object>(context, approvals, { repo, number }).catch(errorInfo),
    ]);
    return { ...request, approvals: verdicts };
  }
  if (repo) return call(context, hostOf(context, { repo }).find, { ticket, repo: [`${repo}`] });
  const withRepos = codeHosts(context).filter((id) => [...hostedRepos(context).values()].some(({ host }) => host === id));
  const hosts = withRepos.length > 0 ? withRepos : codeHosts(context);
  const found = await Promise.all(hosts.map((host) => call(context, HOSTS[host].find, { ticket })));
  return { requests: found.flatMap(({ requests }) => requests), ...cut(...found.map(({ note }) => note)) };
}

export function pipeline(context: ConnectorContext, { job, lines, ...args }: Arguments): Promise<object> {
  const { log, jobs } = hostOf(context, args);
  return job ? call(context, log, { repo: args.repo, job, lines }) : call(context, jobs, args);
}

export function logs(context: ConnectorContext, args: Arguments): Promise<object> {
  if (args.service || args.search || args.traceId || args.exclude) return call(context, searchLogs, args);
  return call(context, getAvailable, args);
}

export function query(context: ConnectorContext, args: Arguments): Promise<object> {
  if (args.pipeline) return call(context, aggregate, args);
  return args.collection || args.filter
    ? call(context, find, args)
    : call(context, listCollections, { ...args, limit: undefined });
}

export function slack(context: ConnectorContext, args: Arguments): Promise<object> {
  return args.thread ? call(context, readThread, args) : call(context, readChannel, args);
}
