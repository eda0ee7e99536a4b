import { parseJson } from '../files/json.js';
import { collisionKey, pathProblem } from '../files/paths.js';
import { hashOf } from '../files/text.js';
import {
  hideCredentials,
  isSameRemote,
  parseRemote,
  refProblem,
  repoNameFromUrl,
  resolveRemote,
  urlProblem,
} from '../git/url.js';
import { groupBy, isRecord } from '../support/collections.js';
import { usageError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { hasSelectors, type SelectionFlags, selectRepos } from '../workspace/selection.js';
import { remoteUrl, type Workspace } from '../workspace/workspace.js';

const LIST_VARIABLE = 'REPOS_TO_CLONE_JSON';

/** A repo to gather. */
export interface GatherSource {
  name: string;
  /** Its folder in the bundle. */
  folder: string;
  url: string;
  /** Default: the branch that the remote's HEAD names. */
  branch?: string;
  description?: string;
}

/** `longName` tells it from others of the same name. */
type Candidate = Omit<GatherSource, 'folder'> & { longName: string };

function withFolders(candidates: readonly Candidate[]): GatherSource[] {
  const safe = (name: string): string => name.replace(/[\\/:*?"<>|\p{Cc}]+/gu, '-').replace(/^(?=\.metarepo|readme\.md$)/i, '_');
  const byName = groupBy(candidates, ({ name }) => collisionKey(safe(name)));
  const preferred = ({ name, longName }: Candidate): string =>
    safe(byName.get(collisionKey(safe(name)))?.length === 1 ? name : longName);
  const byFolder = groupBy(candidates, (candidate) => collisionKey(preferred(candidate)));
  return candidates.map((candidate) => {
    const { longName: _, ...source } = candidate;
    const folder = preferred(candidate);
    const isFree = byFolder.get(collisionKey(folder))?.length === 1 && collisionKey(folder) !== '' && !pathProblem(folder);
    return { ...source, folder: isFree ? folder : `${folder}-${hashOf(`${source.url} ${source.branch}`).slice(0, 6)}` };
  });
}

function fromEntry(entry: unknown, where: string, cwd: string): Candidate {
  const fields = isRecord(entry) ? entry : { url: entry };
  const { url = fields.git, name, branch, description } = fields;
  if (typeof url !== 'string' || [name, branch, description].some((field) => field !== undefined && typeof field !== 'string'))
    throw usageError('invalid-url', `${where} is not a repo.`, 'Give a URL, or an object of texts: "url", "name" and "branch".');
  const problem = urlProblem(url);
  if (problem)
    throw usageError(
      'invalid-url',
      `${where}: "${hideCredentials(url)}" ${problem}.`,
      'Give a plain git URL, and log in through a credential helper or ssh.',
    );
  const branchProblem = typeof branch === 'string' && refProblem(branch);
  if (branchProblem) throw usageError('invalid-url', `${where}: the branch ${branchProblem}.`, 'Correct it, or leave it out.');
  const resolved = resolveRemote(url, cwd);
  const shortName = String(name || repoNameFromUrl(resolved));
  const owner = parseRemote(resolved).path.split(/[\\/]/).filter(Boolean).at(-2);
  return {
    name: shortName,
    longName: owner ? `${owner}-${shortName}` : shortName,
    url: resolved,
    branch: branch as string | undefined,
    description: description as string | undefined,
  };
}

function fromVariable(text: string, cwd: string): Candidate[] {
  const entries = parseJson(text.replace(/^\ufeff/, ''), LIST_VARIABLE);
  if (!Array.isArray(entries) || entries.length === 0 || entries.length > LIMITS.repos) {
    const hint = 'For example: ["git@example.com:acme/shop.git"]';
    throw usageError('invalid-url', `${LIST_VARIABLE} must be a JSON list of 1 to ${LIMITS.repos} repos.`, hint);
  }
  return entries.map((entry, index) => fromEntry(entry, `${LIST_VARIABLE}[${index}]`, cwd));
}

function withoutRepeats(candidates: readonly Candidate[]): Candidate[] {
  return [...groupBy(candidates, ({ name }) => name).values()].flatMap((namesakes) =>
    namesakes.filter(
      (one, index) => namesakes.findIndex(({ url, branch }) => isSameRemote(url, one.url) && branch === one.branch) === index,
    ),
  );
}

/** `--url`; else the selection flags; else the list in the environment; else the workspace's focus, or all of it. */
export function chooseSources(
  workspace: Workspace | undefined,
  flags: SelectionFlags & { url?: string[] },
  cwd: string,
): { sources: GatherSource[]; focus?: string[]; isFromRegistry?: boolean } {
  const { url: urls = [] } = flags;
  const selects = hasSelectors(flags) || !!flags.all || !!flags.exclude?.length;
  const list = process.env[LIST_VARIABLE]?.trim();
  if (urls.length > 0 && selects)
    throw usageError(
      'usage',
      '--url cannot be combined with --repo, --group, --tag, --exclude or --all.',
      'Run gather once for each.',
    );
  if (urls.length > 0) return { sources: withFolders(withoutRepeats(urls.map((url) => fromEntry(url, '--url', cwd)))) };
  if (list && !selects) return { sources: withFolders(withoutRepeats(fromVariable(list, cwd))) };
  if (!workspace)
    throw usageError(
      'no-workspace',
      'There is no workspace here to take repos from.',
      `Give --url, or a JSON list in ${LIST_VARIABLE}.`,
    );
  const { repos, focus } = selectRepos(workspace, flags);
  const chosen = new Set(repos);
  // Folders are given over the whole registry, so that a repo has the same one under every selection.
  const all = withFolders(
    workspace.repos.map((repo) => {
      const { name, path: longName, branch, description } = repo;
      return { name, longName, url: remoteUrl(workspace, repo), branch, description };
    }),
  );
  return {
    sources: workspace.repos.flatMap((repo, index) => (chosen.has(repo) ? (all[index] ?? []) : [])),
    focus,
    isFromRegistry: true,
  };
}
