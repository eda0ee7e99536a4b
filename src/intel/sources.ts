// Where a ticket and its changes come from: the connectors, and else the clones.
import pLimit from 'p-limit';
import findPulls from '../../.ai/connectors/github/find-pull-requests.js';
import getGithubIssue from '../../.ai/connectors/github/get-issue.js';
import getPull from '../../.ai/connectors/github/get-pull-request.js';
import findMerges from '../../.ai/connectors/gitlab/find-merge-requests.js';
import getGitlabIssue from '../../.ai/connectors/gitlab/get-issue.js';
import getMerge from '../../.ai/connectors/gitlab/get-merge-request.js';
import getJiraIssue from '../../.ai/connectors/jira/get-issue.js';
import searchJira from '../../.ai/connectors/jira/search-issues.js';
import { type ConnectorContext, callAction, connectorContext } from '../connectors/call.js';
import { type CodeHost, hasCredentials, hostedRepos } from '../connectors/configured.js';
import type { Problem } from '../files/plan.js';
import { LOCAL_JOBS } from '../support/parallel.js';
import type { Progress } from '../support/progress.js';
import { compareText, plural, someOf } from '../support/words.js';
import type { Repo } from '../workspace/registry.js';
import { cloneFolder, isCloned, type Workspace } from '../workspace/workspace.js';
import type { Request, Ticket } from './evidence.js';
import { cutOffAt, readHistory } from './history.js';
import type { TicketId } from './ticket-id.js';

type Numbered = { repo: string; number: number; diffLines?: number };

const HOSTS = {
  github: {
    sign: '#',
    find: findPulls,
    getRequest: (context: ConnectorContext, input: Numbered) => callAction(context, getPull, input),
    getIssue: (context: ConnectorContext, input: Numbered) => callAction(context, getGithubIssue, input),
  },
  gitlab: {
    sign: '!',
    find: findMerges,
    getRequest: (context: ConnectorContext, input: Numbered) => callAction(context, getMerge, input),
    getIssue: (context: ConnectorContext, input: Numbered) => callAction(context, getGitlabIssue, input),
  },
};
/** Whole diffs are fetched, because they are redacted before they are cut. */
const ALL_LINES = 1_000_000;

export interface SourceOptions {
  /** How many of each repo's latest requests are checked by branch name. */
  scan?: number;
  progress: Progress;
}

export class Sources {
  private readonly warnings = new Map<string, Problem>();
  private readonly workspace: Workspace;
  private readonly repos: readonly Repo[];
  private readonly scan: number | undefined;
  private readonly context: ConnectorContext;
  private readonly hosted: ReturnType<typeof hostedRepos>;
  private readonly histories = new Map<Repo, ReturnType<typeof readHistory>>();
  private readonly inClones = pLimit(LOCAL_JOBS);

  constructor(workspace: Workspace, repos: readonly Repo[], { scan, progress }: SourceOptions) {
    this.workspace = workspace;
    this.repos = repos;
    this.scan = scan;
    this.context = connectorContext({ root: workspace.root, progress });
    this.hosted = hostedRepos(this.context);
    const unseen = repos.filter((repo) => !this.hosted.has(repo.path) && !isCloned(workspace, repo)).map(({ name }) => name);
    if (unseen.length > 0) {
      const message = `${plural(unseen.length, 'repo')} could not be searched: ${someOf(unseen)}.`;
      this.warn('not-searched', message, 'Clone them with `yarn setup`, or set up the github or gitlab connector.');
    }
    const shallow = repos.filter((repo) => !this.hosted.has(repo.path) && cutOffAt(cloneFolder(workspace, repo)).length > 0);
    if (shallow.length > 0) {
      const message = `Only part of the history is cloned in ${someOf(shallow.map(({ name }) => name))}.`;
      this.warn('shallow-history', message, 'Run `git fetch --unshallow` there, or set up the github or gitlab connector.');
    }
  }

  /** What the search could not cover. */
  get problems(): Problem[] {
    return [...this.warnings.values()];
  }

  async keysFor(jql: string, limit: number): Promise<string[]> {
    const { issues, truncated } = await callAction(this.context, searchJira, { jql, limit });
    if (truncated)
      this.warn('more-tickets', `More than ${limit} tickets match the query.`, 'Raise --limit, or narrow the query.');
    return issues.map(({ key }) => key);
  }

  /** Undefined when its tracker is not set up. */
  async ticket({ key, number, home }: TicketId): Promise<Ticket | undefined> {
    const place = home && this.hosted.get(home.path);
    if (place) return HOSTS[place.host].getIssue(this.context, { repo: place.repo, number: Number(number) });
    if (!home && hasCredentials(this.context, 'jira')) return callAction(this.context, getJiraIssue, { key });
    const tracker = home ? `The host of ${home.name}` : 'Jira';
    this.warn(
      'no-tracker',
      `${tracker} is not set up, so only the changes were read.`,
      `Set it up with \`yarn metarepo add connector ${home ? 'github' : 'jira'}\`${home ? ' or `gitlab`' : ''}, or pass --no-ticket.`,
    );
    return undefined;
  }

  /** Oldest first. `all` is every ticket of the run, so that each clone's history is read once. */
  async requests(ticket: TicketId, all: readonly TicketId[]): Promise<Request[]> {
    const onHosts = [...(await this.onHost('github', ticket)), ...(await this.onHost('gitlab', ticket))];
    // The history also holds direct commits, and merges too old for a host's search by branch.
    const others = this.repos.filter(
      (repo) => !onHosts.some((request) => request.repo === repo) && isCloned(this.workspace, repo),
    );
    const inClones = await this.inClones.map(others, async (repo) => {
      const history = this.histories.get(repo) ?? readHistory(cloneFolder(this.workspace, repo), repo, all);
      this.histories.set(repo, history);
      const { requests, more } = await (await history)(ticket);
      if (more)
        this.warn(
          'more-changes',
          `Only ${requests.length} of the commits for ${ticket.key} in ${repo.name} were read.`,
          'Set up its host, to read whole requests.',
        );
      return requests.reverse();
    });
    return [...onHosts, ...inClones.flat()].sort(
      (a, b) => Date.parse(a.date ?? '') - Date.parse(b.date ?? '') || compareText(a.repo.path, b.repo.path),
    );
  }

  private async onHost(host: CodeHost, ticket: TicketId): Promise<Request[]> {
    const { sign, find, getRequest } = HOSTS[host];
    const here = new Map(
      this.repos.flatMap((repo) => {
        const place = this.hosted.get(repo.path);
        return place?.host === host ? [[place.repo, repo] as const] : [];
      }),
    );
    if (here.size === 0) return [];
    const wanted = { ticket: ticket.home ? ticket.number : ticket.key, repo: [...here.keys()], scan: this.scan, limit: 200 };
    const found = await callAction(this.context, find, wanted);
    if (found.note) this.warn('search-gaps', found.note, 'The clones were searched where the host gave nothing.');
    const requests: Request[] = [];
    // "Fixes #12" is how an issue is linked. A key in a description is mostly a mention of other work.
    for (const { repo: project, number } of found.requests.filter(
      ({ matchedBy }) => ticket.home || matchedBy !== 'description',
    )) {
      const repo = here.get(project);
      const full = await getRequest(this.context, { repo: project, number, diffLines: ALL_LINES });
      const { title, sourceBranch, description, state, url, discussion, files } = full;
      if (!repo || ![title, sourceBranch, description].some((text) => ticket.isNamedIn(text, repo))) continue;
      requests.push({
        repo,
        ref: sign + number,
        title,
        state,
        url,
        date: full.merged ?? full.updated,
        description,
        discussion,
        files,
      });
    }
    return requests;
  }

  private warn(code: string, message: string, hint: string): void {
    this.warnings.set(message, { level: 'warning', path: '', code, message, hint });
  }
}
