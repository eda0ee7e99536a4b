import { defineAction } from '../shared/action.js';
import { type OpenRepo, REPO_FLAG } from '../shared/repos.js';
import { type Job, PIPELINE_FLAGS } from '../shared/reviews.js';
import { mapSome, take } from '../shared/text.js';
import { openRepo } from './lib/client.js';
import { describeRuns, findRuns, type Progress, type Run, statusOf } from './lib/runs.js';

interface RawJob extends Progress {
  id: number;
  name: string;
  html_url?: string;
  steps?: (Progress & { name: string })[];
}

const hasFailed = (progress: Progress): boolean => statusOf(progress) === 'failed';

async function failedJobs({ http, api, repo }: OpenRepo, run: Run): Promise<Job[]> {
  const jobs = http.list<RawJob, { jobs: RawJob[] }>(
    `${api}/actions/runs/${run.id}/jobs`,
    { filter: 'latest' },
    (page) => page.jobs,
  );
  return (await take(jobs)).items.filter(hasFailed).map(({ id, name, conclusion, steps, html_url }) => {
    const step = steps?.find(hasFailed);
    const reason = `${conclusion}${step ? ` in the step "${step.name}"` : ''}`;
    return { repo, id, name, stage: run.name, reason, allowFailure: run.conclusion === 'success', url: html_url };
  });
}

export default defineAction(import.meta.url, {
  summary: 'List the failed jobs of the latest workflow runs, with the step that failed',
  example: '--repo shop --number 12',
  flags: { repo: REPO_FLAG, ...PIPELINE_FLAGS },
  async run(input, context) {
    const open = openRepo(context, input.repo);
    const runs = await findRuns(open, input);
    return { ...describeRuns(open, runs), jobs: (await mapSome(runs, (run) => failedJobs(open, run))).flat() };
  },
});
