import { defineAction } from '../shared/action.js';
import { unless } from '../shared/errors.js';
import { segment } from '../shared/http.js';
import type { HostedRepo } from '../shared/reviews.js';
import { cut, take } from '../shared/text.js';
import { connect } from './lib/client.js';

interface RawProject {
  path_with_namespace: string;
  description?: string | null;
  default_branch?: string | null;
  ssh_url_to_repo: string;
  http_url_to_repo: string;
  topics?: string[];
  archived?: boolean;
  empty_repo?: boolean;
  forked_from_project?: object;
  last_activity_at?: string;
}

const describe = (raw: RawProject): HostedRepo => ({
  repo: raw.path_with_namespace,
  name: raw.path_with_namespace.replace(/.*\//, ''),
  description: raw.description ?? '',
  defaultBranch: raw.default_branch ?? undefined,
  sshUrl: raw.ssh_url_to_repo,
  httpUrl: raw.http_url_to_repo,
  topics: raw.topics ?? [],
  archived: !!raw.archived,
  fork: !!raw.forked_from_project,
  lastActivity: raw.last_activity_at,
  seemsEmpty: !!raw.empty_repo,
});

export default defineAction(import.meta.url, {
  summary: "List a group's projects, with its subgroups', or a user's",
  example: '--group acme/web',
  flags: {
    group: { type: 'string', required: true, summary: "The group's full path, or a user name" },
    limit: { type: 'number', summary: 'The most to return (default 10000)' },
  },
  async run({ group, limit }, context) {
    const { http } = connect(context, { anonymous: true });
    // By id, so that a project which is pushed to meanwhile does not move between pages.
    const query = { include_subgroups: true, with_shared: false, order_by: 'id', sort: 'asc' };
    const list = (kind: string): Promise<{ items: RawProject[]; more: boolean }> =>
      take(http.list<RawProject>(`/${kind}/${segment(group)}/projects`, query), limit);
    const { items, more } = group.includes('/')
      ? await list('groups')
      : ((await unless(['not-found'], list('groups'))) ?? (await list('users')));
    const isAnonymous = !http.settings.text('token');
    return { repos: items.map(describe), publicOnly: isAnonymous, ...cut(more && 'There are more. Raise --limit.') };
  },
});
