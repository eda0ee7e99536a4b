import { ConnectorError, unless } from '../../shared/errors.js';
import type { Input } from '../../shared/flags.js';
import { branchToCheck, type OpenRepo } from '../../shared/repos.js';
import { atMostOne, type Job, type PIPELINE_FLAGS } from '../../shared/reviews.js';
import { take } from '../../shared/text.js';
import { projectAt } from './client.js';

export interface Pipeline {
  id: number;
  project_id?: number;
  status: string;
  ref?: string;
  sha?: string;
  web_url?: string;
}

interface RawJob {
  id: number;
  name: string;
  stage?: string;
  status: string;
  allow_failure?: boolean;
  failure_reason?: string;
  web_url?: string;
  downstream_pipeline?: Pipeline | null;
}

async function latestOfBranch({ http, api }: OpenRepo, ref: string): Promise<Pipeline | undefined> {
  const [own] = http.expectList(await http.get<Pipeline[]>(`${api}/pipelines`, { ref, per_page: 1 }));
  // A merge request's pipelines run on a ref of their own, not on the branch.
  const query = { source_branch: ref, state: 'opened', per_page: 1 };
  const [request] = (await unless(['not-found', 'forbidden'], http.get<{ iid: number }[]>(`${api}/merge_requests`, query))) ?? [];
  const [ofRequest] = request ? await http.get<Pipeline[]>(`${api}/merge_requests/${request.iid}/pipelines`) : [];
  return ofRequest && ofRequest.id > (own?.id ?? 0) ? ofRequest : own;
}

export async function findPipeline(
  project: OpenRepo,
  input: Input<typeof PIPELINE_FLAGS> & { repo?: string },
): Promise<Pipeline> {
  const { http, api, repo } = project;
  atMostOne(input, 'number', 'branch', 'pipeline');
  const found = input.pipeline
    ? await http.get<Pipeline>(`${api}/pipelines/${input.pipeline}`)
    : input.number
      ? http.expectList(await http.get<Pipeline[]>(`${api}/merge_requests/${input.number}/pipelines`))[0]
      : await latestOfBranch(project, await branchToCheck(project, input));
  if (found?.id) return found;
  throw new ConnectorError(
    'no-pipeline',
    `${repo} has no pipeline for that.`,
    'Check that the branch is pushed, or give --branch.',
  );
}

/** Also those of child and downstream pipelines, which sit behind "bridge" jobs. */
export async function failedJobs(project: OpenRepo, pipeline: Pipeline, depth = 0): Promise<Job[]> {
  const { http, api, repo } = project;
  const list = async (kind: string): Promise<RawJob[]> =>
    (await take(http.list<RawJob>(`${api}/pipelines/${pipeline.id}/${kind}`, kind === 'jobs' ? { 'scope[]': 'failed' } : {})))
      .items;
  const describe = ({ id, name, stage, failure_reason, allow_failure, web_url }: RawJob): Job => ({
    repo,
    id,
    name,
    stage,
    reason: failure_reason,
    allowFailure: !!allow_failure,
    url: web_url,
  });
  const jobs = (await list('jobs')).map(describe);
  for (const bridge of (await unless(['not-found'], list('bridges'))) ?? []) {
    const child = bridge.downstream_pipeline;
    if (bridge.status !== 'failed' && child?.status !== 'failed') continue;
    const owner =
      !child?.project_id || child.project_id === pipeline.project_id ? project : projectAt(project, `${child.project_id}`);
    const inner = child && depth < 5 ? await unless(['not-found', 'forbidden'], failedJobs(owner, child, depth + 1)) : undefined;
    const marked = inner?.map((job) => ({ ...job, allowFailure: job.allowFailure || !!bridge.allow_failure }));
    jobs.push(...(marked?.length ? marked : [describe(bridge)]));
  }
  return jobs;
}
