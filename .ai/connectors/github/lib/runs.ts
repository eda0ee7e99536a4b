// GitHub has no single pipeline: a commit has one run for each workflow.
import { ConnectorError } from '../../shared/errors.js';
import type { Input } from '../../shared/flags.js';
import type { Query } from '../../shared/http.js';
import { branchToCheck, type OpenRepo } from '../../shared/repos.js';
import { atMostOne, type PIPELINE_FLAGS } from '../../shared/reviews.js';
import { take } from '../../shared/text.js';
import type { RawPull } from './client.js';

export interface Progress {
  status: string | null;
  conclusion: string | null;
}

export interface Run extends Progress {
  id: number;
  name?: string;
  workflow_id?: number;
  event?: string;
  head_branch?: string;
  head_sha: string;
  html_url?: string;
}

/** In GitLab's words, so that both connectors read alike. Worst first. */
const STATUSES: Record<string, string[]> = {
  failed: ['failure', 'timed_out', 'startup_failure'],
  running: ['in_progress'],
  pending: ['queued', 'requested', 'pending'],
  manual: ['action_required', 'waiting'],
  canceled: ['cancelled', 'stale'],
  success: ['success', 'neutral'],
  skipped: ['skipped'],
};

export function statusOf(...all: Progress[]): string {
  const words = all.map(({ status, conclusion }) => conclusion ?? status ?? '');
  return Object.keys(STATUSES).find((status) => words.some((word) => STATUSES[status]?.includes(word))) ?? 'unknown';
}

/** The latest run of each workflow, for one commit. */
export async function findRuns(open: OpenRepo, input: Input<typeof PIPELINE_FLAGS> & { repo?: string }): Promise<Run[]> {
  const { http, api, repo } = open;
  atMostOne(input, 'number', 'branch', 'pipeline');
  if (input.pipeline) return [await http.get<Run>(`${api}/actions/runs/${input.pipeline}`)];
  const list = async (query: Query, limit: number): Promise<Run[]> => {
    const runs = http.list<Run, { workflow_runs: Run[] }>(`${api}/actions/runs`, query, (page) => page.workflow_runs);
    return (await take(runs, limit)).items;
  };
  const branch = input.number ? undefined : await branchToCheck(open, input);
  const commit = branch
    ? (await list({ branch, per_page: 2 }, 1))[0]?.head_sha
    : (await http.get<RawPull>(`${api}/pulls/${input.number}`)).head.sha;
  const runs = commit ? await list({ head_sha: commit, branch }, 1000) : [];
  const latest = new Map(runs.sort((a, b) => a.id - b.id).map((run) => [`${run.workflow_id ?? run.name} ${run.event}`, run]));
  if (latest.size > 0) return [...latest.values()];
  throw new ConnectorError(
    'no-pipeline',
    `${repo} has no workflow run for that.`,
    'Check that the branch is pushed, or give --branch.',
  );
}

export function describeRuns(
  { repo }: OpenRepo,
  runs: Run[],
): { repo: string; status: string; branch?: string; commit?: string } {
  return { repo, status: statusOf(...runs), branch: runs[0]?.head_branch, commit: runs[0]?.head_sha };
}
