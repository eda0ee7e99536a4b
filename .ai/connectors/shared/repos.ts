// From the names in the workspace's registry to paths on GitHub or GitLab.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import type { Context } from './context.js';
import { badInput, ConnectorError } from './errors.js';
import { readJsonFile } from './files.js';
import type { Http } from './http.js';

export const REPO_FLAG = {
  type: 'string',
  summary: "A repo's name in the registry, or its path on the host. Default: the repo you are in",
} as const;

interface Entry {
  name: string;
  git: string;
  path?: string;
  ciProject?: string | number;
}

/** Where a service keeps repos: its web address, and other names of its git host, such as SSH aliases. */
export interface Site {
  webUrl: string;
  gitHosts: string[];
}

interface KnownRepo {
  name: string;
  /** The clone, from the workspace root. */
  folder: string;
  /** Its path on the host, such as acme/shop. */
  project: string;
  isOnSite: boolean;
}

export function knownRepos({ root }: Context, { webUrl, gitHosts }: Site): KnownRepo[] {
  const site = new URL(webUrl);
  const hosts = [site.hostname, `ssh.${site.hostname}`, `altssh.${site.hostname}`, ...gitHosts];
  const groups = Object.entries(readJsonFile(root, 'configs/workspace-repos.json'));
  return groups.flatMap(([group, entries]) =>
    (Array.isArray(entries) && !group.startsWith('$') ? (entries as Entry[]) : []).map((entry) => {
      const [, host = '', rest = ''] =
        /^(?:[\w+]+:\/\/)?(?:[^/@]+@)?([\w.-]{2,})(?::\d+\/|:(?!\/\/)|\/)(.+)$/.exec(entry.git) ?? [];
      // A GitLab can live below a path of its own.
      const prefix = entry.git.startsWith(`${webUrl}/`) ? site.pathname.slice(1) : '';
      const project = String(entry.ciProject ?? rest.slice(prefix.length).replace(/^\/+|(\.git)?\/*$/g, ''));
      const isOnSite = host ? hosts.includes(host.toLowerCase()) : entry.ciProject !== undefined;
      return { name: entry.name, folder: path.posix.join(entry.path ?? group, entry.name), project, isOnSite };
    }),
  );
}

function gitIn(folder: string, ...args: string[]): string | undefined {
  // Inside a git hook these would point at another repo.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR)$/.test(name)),
  );
  try {
    return execFileSync('git', args, { cwd: folder, env, encoding: 'utf8', stdio: 'pipe' }).trim() || undefined;
  } catch {
    return undefined;
  }
}

/** The registry's repo that `word` names, or without a word, the one that the user is in. */
function findKnownRepo(context: Context, site: Site, word?: string): KnownRepo | undefined {
  const repos = knownRepos(context, site);
  if (word === undefined) {
    const here = `${path.relative(fs.realpathSync(context.root), fs.realpathSync(context.cwd)).replaceAll('\\', '/')}/`;
    return repos.filter(({ folder }) => here.startsWith(`${folder}/`)).sort((a, b) => b.folder.length - a.folder.length)[0];
  }
  const named = repos.filter(({ name }) => name === word);
  if (named.length > 1)
    throw badInput(`Several repos are called "${word}".`, `Use ${named.map(({ folder }) => folder).join(' or ')}.`);
  return named[0] ?? repos.find(({ project }) => project === word) ?? repos.find(({ folder }) => folder === word);
}

/** A repo's path on the host. */
export function resolveRepo(context: Context, site: Site, word?: string): string {
  const known = findKnownRepo(context, site, word);
  if (known?.project && (known.isOnSite || known.project === word)) return known.project;
  if (known) {
    const hint =
      'Use the connector of its host. If this is its host under another name, list that name in the setting "gitHosts".';
    throw badInput(`The registry does not put ${known.name} on ${new URL(site.webUrl).host}.`, hint);
  }
  if (word && /^\d+$|^[^\s/]+(\/[^\s/]+)+$/.test(word)) return word.replace(/\.git$/, '');
  const hint = 'Give --repo with a name from `yarn metarepo list`, or a path such as acme/shop.';
  throw badInput(word ? `There is no repo "${word}" in the registry.` : 'This folder is not in one of the repos.', hint);
}

/** The branch that a repo's clone is on. */
function currentBranch(context: Context, site: Site, word?: string): string | undefined {
  const known = findKnownRepo(context, site, word);
  const clone = known && path.join(context.root, known.folder);
  return clone && fs.existsSync(path.join(clone, '.git')) ? gitIn(clone, 'branch', '--show-current') : undefined;
}

/** The paths of the named repos, or else of every repo that the registry has on this host. */
export function reposToSearch(context: Context, site: Site, words: string[] = []): string[] {
  const all = (): string[] => knownRepos(context, site).flatMap(({ isOnSite, project }) => (isOnSite ? project : []));
  const repos = words.length > 0 ? words.map((word) => resolveRepo(context, site, word)) : all();
  if (repos.length > 0) return [...new Set(repos)];
  const hint = 'Give --repo. If the registry calls that host by another name, list it in the setting "gitHosts".';
  throw new ConnectorError('no-repos', `The registry has no repo on ${new URL(site.webUrl).host}.`, hint, 2);
}

export interface Host {
  http: Http;
  site: Site;
}

/** A repo on GitHub or GitLab. `api` is the start of its paths. */
export interface OpenRepo extends Host {
  repo: string;
  api: string;
}

const defaultBranch = async ({ http, api }: OpenRepo): Promise<string> =>
  (await http.get<{ default_branch: string }>(api)).default_branch;

/** The given branch, else the clone's, else the repo's default branch. */
export async function branchToCheck(open: OpenRepo, input: { repo?: string; branch?: string }): Promise<string> {
  return input.branch ?? currentBranch(open.http.context, open.site, input.repo) ?? defaultBranch(open);
}

export async function branchesToMerge(
  open: OpenRepo,
  input: { repo?: string; source?: string; target?: string },
): Promise<{ source: string; target: string }> {
  const source = input.source ?? currentBranch(open.http.context, open.site, input.repo);
  if (!source) throw badInput(`${open.repo} has no clone here that is on a branch.`, 'Give --source.');
  const target = input.target ?? (await defaultBranch(open));
  if (source === target) throw badInput(`${source} cannot be merged into itself.`, 'Switch to your branch, or give --source.');
  return { source, target };
}
