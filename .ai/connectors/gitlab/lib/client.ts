import { readSettings } from '../../shared/config.js';
import type { Context } from '../../shared/context.js';
import { Http, segment } from '../../shared/http.js';
import { type Host, type OpenRepo, resolveRepo } from '../../shared/repos.js';
import type { ReviewRequest } from '../../shared/reviews.js';
import { GITLAB } from '../../shared/services.js';

export interface RawMergeRequest {
  iid: number;
  title: string;
  description?: string | null;
  state: string;
  draft?: boolean;
  author?: { username: string };
  reviewers?: { username: string }[];
  labels?: string[];
  source_branch: string;
  target_branch: string;
  sha?: string;
  web_url: string;
  created_at?: string;
  updated_at?: string;
  merged_at?: string | null;
  detailed_merge_status?: string;
  changes_count?: string | null;
  head_pipeline?: { id: number; status: string } | null;
}

export const NUMBER_FLAG = { type: 'number', required: true, summary: "The merge request's number (iid)" } as const;

export function connect(context: Context, { anonymous = false } = {}): Host {
  const settings = readSettings(context, GITLAB);
  const webUrl = settings.url().replace(/\/api\/v4$/, '');
  const token = anonymous ? settings.text('token') : settings.require('token');
  const http = new Http(context, settings, { baseUrl: `${webUrl}/api/v4`, headers: { 'private-token': token } });
  return { http, site: { webUrl, gitHosts: settings.list('gitHosts') } };
}

/** A project's whole path is encoded as one segment. */
export const projectAt = (gitlab: Host, repo: string): OpenRepo => ({ ...gitlab, repo, api: `/projects/${segment(repo)}` });

export function openProject(context: Context, word?: string): OpenRepo {
  const gitlab = connect(context);
  return projectAt(gitlab, resolveRepo(context, gitlab.site, word));
}

export function describeRequest({ http, repo }: OpenRepo, raw: RawMergeRequest): ReviewRequest & { description: string } {
  if (!raw.iid) throw http.unexpected('something other than a merge request');
  return {
    repo,
    number: raw.iid,
    title: raw.title,
    state: raw.state === 'merged' || raw.state === 'closed' ? raw.state : 'open',
    draft: !!raw.draft,
    author: raw.author?.username,
    sourceBranch: raw.source_branch,
    targetBranch: raw.target_branch,
    url: raw.web_url,
    updated: raw.updated_at,
    merged: raw.merged_at ?? undefined,
    description: raw.description ?? '',
  };
}

/**
 * GitLab runs a line such as /merge as a command. Escaped, it looks the same and is text. This goes
 * for code blocks too, since a fence that we and GitLab read differently would let a command through.
 */
export function withoutQuickActions(markdown: string): string {
  // GitLab drops each \r before it looks, which would join "/me\rrge" up.
  return markdown.replace(/\r\n?/g, '\n').replace(/^([ \t]*)\/(?=\w+(\s|$))/gm, '$1\\/');
}

/** Who the credentials belong to. */
export async function whoAmI(context: Context): Promise<string> {
  const { http } = connect(context);
  const { username } = await http.get<{ username?: string }>('/user');
  if (!username) throw http.unexpected('no account');
  return username;
}
