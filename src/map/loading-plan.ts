// Which files an agent should read for a task, within a budget of tokens.
import path from 'node:path';
import { lstatIfExists } from '../files/disk.js';
import type { Repo } from '../workspace/registry.js';
import type { Workspace } from '../workspace/workspace.js';
import { capabilitiesOf, searchCapabilities } from './capabilities.js';
import type { KeyFile } from './facts.js';
import { linkRepos } from './link/link.js';
import { MAP_FILES, readStoredFacts, repoPage } from './store.js';

export interface PlannedFile {
  /** From the workspace's root. */
  path: string;
  /** For a file in a repo: the repo, and the file from its top. */
  repo?: string;
  file?: string;
  tokens: number;
  reason: string;
}

export interface LoadingPlan {
  budget: number;
  tokens: number;
  /** The most useful first. */
  files: PlannedFile[];
  /** How many more would have helped, but did not fit. */
  omitted: number;
}

export interface LoadingPlanOptions {
  /** The repos to work in. Default: all. */
  repos?: readonly Repo[];
  /** Words that say what the task is about. */
  task?: string;
  /** Default: 30,000 tokens. */
  budget?: number;
}

const REASONS: Record<KeyFile['purpose'], string> = {
  overview: 'what the repo is',
  entry: 'where it starts',
  api: 'what it serves',
  types: 'its types',
  client: 'what it calls',
  data: 'its tables',
  events: 'its events',
  build: 'how it is built',
};
const MATCHES_PLANNED = 40;

/** From the stored map, so it is empty until there is one. Files that are not on this machine are left out. */
export function loadingPlan(
  workspace: Workspace,
  { repos = workspace.repos, task = '', budget = 30_000 }: LoadingPlanOptions = {},
): LoadingPlan {
  const system = linkRepos(workspace, readStoredFacts(workspace));
  const chosen = system.repos.filter((facts) => repos.some((repo) => repo.path === facts.path));
  const folders = new Map(system.repos.map((facts) => [facts.name, facts.path]));
  const inRepo = (repo: string, file: string, reason: string): Omit<PlannedFile, 'tokens'> => ({
    path: `${folders.get(repo)}/${file}`,
    repo,
    file,
    reason,
  });

  const telling = task.replace(/\b(the|a|an|to|of|in|on|for|and|or|with|is|it|add|fix|change|make|new)\b/gi, ' ');
  const matches = searchCapabilities(capabilitiesOf(system), telling, { any: true }).slice(0, MATCHES_PLANNED);
  const matched = new Set(matches.map(({ repo, file, line }) => `${repo} ${file}:${line}`));
  const callers = system.calls.filter(
    ({ endpoint }) => endpoint && matched.has(`${endpoint.repo} ${endpoint.file}:${endpoint.line}`),
  );
  // Once the task points at some repos, the others' files would only use up the budget.
  const involved = chosen.filter(({ name }) => [...matches, ...callers].some(({ repo }) => repo === name));
  const studied = involved.length > 0 ? involved : chosen;
  const names = new Set(studied.map(({ name }) => name));
  const used = system.calls.flatMap(({ repo, endpoint }) =>
    endpoint && names.has(repo) && !names.has(endpoint.repo) ? [endpoint] : [],
  );
  // Every repo's first file of each kind comes before any repo's second.
  const keyFiles = studied
    .flatMap(({ name, keyFiles: all }) =>
      all.map((key) => ({ ...key, name, rank: all.filter(({ purpose }) => purpose === key.purpose).indexOf(key) })),
    )
    .sort((a, b) => a.rank - b.rank || Object.keys(REASONS).indexOf(a.purpose) - Object.keys(REASONS).indexOf(b.purpose));
  const wanted = [
    ...(chosen.length > 0 ? [{ path: MAP_FILES.topology, reason: 'how the repos fit together' }] : []),
    ...matches.map(({ repo, file, name }) => inRepo(repo, file, `declares ${name}`)),
    ...callers.map(({ repo, file, method, path: route }) => inRepo(repo, file, `calls ${method} ${route}`)),
    ...(studied.length <= 3
      ? studied.map((facts) => ({ path: repoPage(facts.path), reason: `what ${facts.name} offers and uses` }))
      : []),
    ...keyFiles.map(({ name, file, purpose }) => inRepo(name, file, REASONS[purpose])),
    ...used.map(({ repo, file, method, path: route }) => inRepo(repo, file, `serves ${method} ${route}`)),
  ];

  const plan: LoadingPlan = { budget, tokens: 0, files: [], omitted: 0 };
  const seen = new Set<string>();
  for (const entry of wanted) {
    const stats = seen.has(entry.path) ? undefined : lstatIfExists(path.join(workspace.root, entry.path));
    seen.add(entry.path);
    if (!stats?.isFile()) continue;
    const tokens = Math.ceil(stats.size / 4);
    if (plan.tokens + tokens > budget) plan.omitted++;
    else {
      plan.files.push({ ...entry, tokens });
      plan.tokens += tokens;
    }
  }
  return plan;
}
