import picomatch from 'picomatch';
import { connect as connectGithub, repoAt } from '../../.ai/connectors/github/lib/client.js';
import listGithubRepos from '../../.ai/connectors/github/list-repos.js';
import { connect as connectGitlab, projectAt } from '../../.ai/connectors/gitlab/lib/client.js';
import listGitlabRepos from '../../.ai/connectors/gitlab/list-repos.js';
import { unless } from '../../.ai/connectors/shared/errors.js';
import type { HostedRepo } from '../../.ai/connectors/shared/reviews.js';
import { gitAnswer } from '../git/run.js';
import { isSameRemote, parseRemote } from '../git/url.js';
import { type FoundRepo, type ImportResult, importRepos } from '../import/register.js';
import { cleanRepoText } from '../stacks/repo-text.js';
import { mapParallel } from '../support/parallel.js';
import { SILENT } from '../support/progress.js';
import { oneLine, plural, slugify } from '../support/words.js';
import type { ChangeOptions } from '../sync/change-workspace.js';
import { LAYOUT } from '../workspace/layout.js';
import { openWorkspace } from '../workspace/workspace.js';
import { type ConnectorContext, callAction, connectorContext, connectorFailure } from './call.js';
import type { CodeHost } from './configured.js';

export interface ImportHostedOptions extends ChangeOptions {
  host: CodeHost;
  /** An organisation, a group's full path, or a user. */
  owner: string;
  /** The registry group for all of them. Default: a GitLab subgroup's name, else `repos`. */
  group?: string;
  /** Skip repos with no commit in this many months. Default: 12. */
  months?: number;
  /** Default: the one that most of the registry uses. For an empty one ssh, or https if only public repos can be listed. */
  protocol?: 'ssh' | 'https';
}

interface Source {
  list(context: ConnectorContext, owner: string): Promise<{ repos: HostedRepo[]; publicOnly: boolean; truncated: boolean }>;
  /** Null when it has no commit, and undefined when the host will not say. */
  lastCommit(context: ConnectorContext, repo: HostedRepo): Promise<string | null | undefined>;
}

const SOURCES: Record<CodeHost, Source> = {
  github: {
    list: (context, org) => callAction(context, listGithubRepos, { org }),
    // The listing has the last push. Its size of 0 may only be out of date, so that is checked: an empty repo answers 409.
    async lastCommit(context, { repo, lastActivity, seemsEmpty }) {
      if (!seemsEmpty) return lastActivity;
      const { http, api } = repoAt(connectGithub(context, { anonymous: true }), repo);
      return (await unless(['rejected'], http.get(`${api}/commits`, { per_page: 1 }))) ? lastActivity : null;
    },
  },
  gitlab: {
    list: (context, group) => callAction(context, listGitlabRepos, { group }),
    // GitLab counts a comment as activity, so the commits must be asked for.
    async lastCommit(context, { repo, seemsEmpty }) {
      if (seemsEmpty) return null;
      const { http, api } = projectAt(connectGitlab(context, { anonymous: true }), repo);
      const asked = http.get<{ committed_date: string }[]>(`${api}/repository/commits`, { all: true, per_page: 1 });
      const commits = await unless(['not-found', 'forbidden'], asked);
      return commits && (commits[0]?.committed_date ?? null);
    },
  },
};

function listedReason(skipList: Record<string, string>, { repo, name }: HostedRepo): string | undefined {
  const matches = (pattern: string): boolean =>
    pattern !== '' && picomatch.isMatch(pattern.includes('/') ? repo : name, pattern, { nocase: true, dot: true });
  const [, reason] = Object.entries(skipList).find(([pattern]) => matches(pattern)) ?? [];
  return reason === undefined ? undefined : `on the skip list${reason && `: ${oneLine(reason, 200)}`}`;
}

function foundRepo(hosted: HostedRepo, { owner, group }: ImportHostedOptions, useHttps: boolean): FoundRepo {
  const steps = hosted.repo.split('/').slice(owner.split('/').length);
  // Subgroups keep their folders, so that two projects of one name do not clash.
  const subgroup = group === undefined && steps.length > 1 ? steps.shift() : undefined;
  const tags = hosted.topics.map(slugify).filter(Boolean);
  const entry = {
    name: steps.join('/') || hosted.name,
    git: useHttps ? hosted.httpUrl : hosted.sshUrl,
    description: cleanRepoText(hosted.description, 300),
    tags: tags.length > 0 ? tags : undefined,
  };
  return { group: group ?? subgroup, entry };
}

/** Adds an organisation's, a group's or a user's living repos to the registry, and says why each other one was skipped. */
export async function importHostedRepos(given: ImportHostedOptions): Promise<ImportResult> {
  const options = { ...given, owner: given.owner.replace(/^\/+|\/+$/g, '') };
  const { host, owner, months = 12, progress = SILENT } = options;
  const workspace = openWorkspace(options);
  const context = connectorContext(options);
  const { repos, publicOnly, truncated } = await SOURCES[host].list(context, owner);
  const cutOff = new Date();
  cutOff.setUTCMonth(cutOff.getUTCMonth() - months);
  const isOld = (time?: string): boolean => Date.parse(time ?? '') < cutOff.getTime();

  const ownUrl = await gitAnswer(workspace.root, ['config', 'remote.origin.url']);

  async function skipReason(repo: HostedRepo): Promise<string | undefined> {
    if (ownUrl && [repo.sshUrl, repo.httpUrl].some((url) => isSameRemote(url, ownUrl))) return 'it is this workspace';
    const known = listedReason(workspace.config.connectors?.[host]?.skip ?? {}, repo) ?? (repo.archived ? 'archived' : undefined);
    if (known) return known;
    const last = isOld(repo.lastActivity) ? repo.lastActivity : await SOURCES[host].lastCommit(context, repo);
    if (last === null) return 'it has no commits';
    return isOld(last) ? `no commit in ${plural(months, 'month')} (none since ${last?.slice(0, 10)})` : undefined;
  }

  const overHttps = workspace.repos.filter(({ git }) => parseRemote(git).scheme.startsWith('http')).length;
  const prefersHttps = workspace.repos.length > 0 ? overHttps * 2 > workspace.repos.length : publicOnly;
  const useHttps = options.protocol ? options.protocol === 'https' : prefersHttps;
  progress.begin('Checking', repos.length);
  const found = await mapParallel(repos, 8, async (repo) => {
    const skip = await skipReason(repo).catch((thrown) => Promise.reject(connectorFailure(context, thrown)));
    progress.advance(repo.repo);
    return { ...foundRepo(repo, options, useHttps), skip };
  });
  const result = await importRepos(options, found);
  const warn = (code: string, message: string, hint: string): unknown =>
    result.problems.push({ level: 'warning', path: LAYOUT.registry, code, message, hint });
  if (publicOnly) {
    warn(
      'public-only',
      `Only the public repos of ${owner} could be listed.`,
      `Private ones need their owner's or a member's token: set ${host.toUpperCase()}_TOKEN.`,
    );
  }
  if (truncated) warn('too-many-repos', `Only the first ${repos.length} repos were listed.`, 'Import a smaller group.');
  return result;
}
