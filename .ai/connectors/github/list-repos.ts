import { defineAction } from '../shared/action.js';
import { unless } from '../shared/errors.js';
import { type Query, segment } from '../shared/http.js';
import type { HostedRepo } from '../shared/reviews.js';
import { cut, take } from '../shared/text.js';
import { connect } from './lib/client.js';

interface RawRepo {
  full_name: string;
  description?: string | null;
  default_branch?: string;
  ssh_url: string;
  clone_url: string;
  topics?: string[];
  archived?: boolean;
  fork?: boolean;
  size?: number;
  pushed_at?: string | null;
}

const describe = (raw: RawRepo): HostedRepo => ({
  repo: raw.full_name,
  name: raw.full_name.replace(/.*\//, ''),
  description: raw.description ?? '',
  defaultBranch: raw.default_branch,
  sshUrl: raw.ssh_url,
  httpUrl: raw.clone_url,
  topics: raw.topics ?? [],
  archived: !!raw.archived,
  fork: !!raw.fork,
  lastActivity: raw.pushed_at ?? undefined,
  seemsEmpty: raw.size === 0,
});

export default defineAction(import.meta.url, {
  summary: "List an organisation's or a user's repos",
  example: '--org acme',
  flags: {
    org: { type: 'string', required: true, summary: 'The organisation, or a user' },
    limit: { type: 'number', summary: 'The most to return (default 10000)' },
  },
  async run({ org, limit }, context) {
    const { http } = connect(context, { anonymous: true });
    const hasToken = !!http.settings.text('token');
    const list = async (path: string, query: Query, publicOnly: boolean) => {
      const { items, more } = await take(http.list<RawRepo>(path, { sort: 'full_name', ...query }), limit);
      return { repos: items.map(describe), publicOnly, ...cut(more && 'There are more. Raise --limit.') };
    };
    const ofOrganisation = await unless(['not-found'], list(`/orgs/${segment(org)}/repos`, {}, !hasToken));
    if (ofOrganisation) return ofOrganisation;
    // The /users/ form lists only public repos, even one's own.
    const me = hasToken ? await unless(['forbidden', 'not-found'], http.get<{ login?: string }>('/user')) : undefined;
    const isMe = me?.login?.toLowerCase() === org.toLowerCase();
    return isMe ? list('/user/repos', { affiliation: 'owner' }, false) : list(`/users/${segment(org)}/repos`, {}, true);
  },
});
