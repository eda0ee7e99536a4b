import { readSettings } from '../../shared/config.js';
import type { Context } from '../../shared/context.js';
import { badInput, unless } from '../../shared/errors.js';
import { Http, segment } from '../../shared/http.js';
import { type Host, type OpenRepo, resolveRepo } from '../../shared/repos.js';
import type { Comment, ReviewRequest } from '../../shared/reviews.js';
import { GITHUB } from '../../shared/services.js';
import { take } from '../../shared/text.js';
import { type Reply, requestedWait } from '../../shared/transport.js';

export interface RawPull {
  number: number;
  title: string;
  body?: string | null;
  state: string;
  draft?: boolean;
  user?: { login: string } | null;
  labels?: { name: string }[];
  requested_reviewers?: { login: string }[];
  requested_teams?: { slug: string }[];
  head: { ref: string; sha: string };
  base: { ref: string };
  html_url: string;
  created_at?: string;
  updated_at?: string;
  merged_at?: string | null;
  mergeable_state?: string;
  changed_files?: number;
}

/** A comment, a comment on a line, or a review. */
export interface RawComment {
  id: number;
  body?: string | null;
  user?: { login: string } | null;
  created_at?: string;
  submitted_at?: string;
  state?: string;
  in_reply_to_id?: number;
  path?: string;
  line?: number | null;
  original_line?: number;
}

export const NUMBER_FLAG = { type: 'number', required: true, summary: "The pull request's number" } as const;

/** From a web or an API address, of github.com, a ghe.com tenant or an Enterprise Server. */
export function addressesOf(baseUrl: string): { apiUrl: string; webUrl: string } {
  const { protocol, host } = new URL(baseUrl);
  const bare = host.replace(/^(api|www)\./, '');
  const hasApiHost = host.startsWith('api.') || bare === 'github.com' || bare.endsWith('.ghe.com');
  if (hasApiHost && !baseUrl.endsWith('/api/v3')) return { apiUrl: `${protocol}//api.${bare}`, webUrl: `${protocol}//${bare}` };
  const webUrl = baseUrl.replace(/\/api\/v3$/, '');
  return { apiUrl: `${webUrl}/api/v3`, webUrl };
}

/** GitHub signals a rate limit with a 403 too. Any other 403 is about permissions. */
function throttled(reply: Reply): number | undefined {
  if (reply.status !== 403 && reply.status !== 429) return undefined;
  if (reply.headers.has('retry-after') || reply.headers.get('x-ratelimit-remaining') === '0')
    return requestedWait(reply) ?? 60_000;
  return /secondary rate limit/i.test(reply.text) ? 60_000 : undefined;
}

export function connect(context: Context, { anonymous = false } = {}): Host {
  const settings = readSettings(context, GITHUB);
  const { apiUrl, webUrl } = addressesOf(settings.url());
  const token = anonymous ? settings.text('token') : settings.require('token');
  const headers = {
    authorization: token && `Bearer ${token}`,
    accept: 'application/vnd.github+json',
    'x-github-api-version': '2022-11-28',
  };
  return {
    http: new Http(context, settings, { baseUrl: apiUrl, headers, throttled }),
    site: { webUrl, gitHosts: settings.list('gitHosts') },
  };
}

export function repoAt(github: Host, repo: string): OpenRepo {
  if (!/^[\w.-]+\/[\w.-]+$/.test(repo)) throw badInput(`"${repo}" is not a repo on GitHub.`, 'Give it as owner/name.');
  return { ...github, repo, api: `/repos/${repo.split('/').map(segment).join('/')}` };
}

export function openRepo(context: Context, word?: string): OpenRepo {
  const github = connect(context);
  return repoAt(github, resolveRepo(context, github.site, word));
}

export function describeRequest({ http, repo }: OpenRepo, raw: RawPull): ReviewRequest & { description: string } {
  if (!raw.head) throw http.unexpected('something other than a pull request');
  return {
    repo,
    number: raw.number,
    title: raw.title,
    state: raw.merged_at ? 'merged' : raw.state === 'closed' ? 'closed' : 'open',
    draft: !!raw.draft,
    author: raw.user?.login,
    sourceBranch: raw.head.ref,
    targetBranch: raw.base.ref,
    url: raw.html_url,
    updated: raw.updated_at,
    merged: raw.merged_at ?? undefined,
    description: raw.body ?? '',
  };
}

export const requestedReviewers = ({ requested_reviewers = [], requested_teams = [] }: RawPull): string[] => [
  ...requested_reviewers.map(({ login }) => login),
  ...requested_teams.map(({ slug }) => slug),
];

export const listComments = (http: Http, path: string): Promise<{ items: RawComment[]; more: boolean }> =>
  take(http.list<RawComment>(path), 2000);

export const describeComment = (raw: RawComment): Comment => ({
  author: raw.user?.login,
  created: raw.created_at ?? raw.submitted_at,
  body: raw.body ?? '',
});

/** Who the credentials belong to. */
export async function whoAmI(context: Context): Promise<string> {
  const { http } = connect(context);
  // The token of an app or a workflow is good, yet has no user.
  const user = await unless(['forbidden'], http.get<{ login?: string }>('/user'));
  if (!user) await http.get('/installation/repositories', { per_page: 1 });
  if (user && !user.login) throw http.unexpected('no account');
  return user?.login ?? 'an app';
}
