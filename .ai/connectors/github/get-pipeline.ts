import { defineAction } from '../shared/action.js';
import { REPO_FLAG } from '../shared/repos.js';
import { PIPELINE_FLAGS } from '../shared/reviews.js';
import { openRepo } from './lib/client.js';
import { describeRuns, findRuns, statusOf } from './lib/runs.js';

export default defineAction(import.meta.url, {
  summary: 'Show the status of the latest workflow runs of a branch or a pull request',
  example: '--repo shop --branch main',
  flags: { repo: REPO_FLAG, ...PIPELINE_FLAGS },
  async run(input, context) {
    const open = openRepo(context, input.repo);
    const runs = await findRuns(open, input);
    const pipelines = runs.map((run) => ({ id: run.id, name: run.name, status: statusOf(run), url: run.html_url }));
    return { ...describeRuns(open, runs), pipelines };
  },
});
