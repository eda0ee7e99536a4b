import { defineAction } from '../shared/action.js';
import { REPO_FLAG } from '../shared/repos.js';
import { LOG_BYTES, LOG_FLAGS, logTail } from '../shared/reviews.js';
import { openProject } from './lib/client.js';

export default defineAction(import.meta.url, {
  summary: "Get the end of a job's log, without colours, timestamps and progress bars",
  example: '--repo shop --job 81',
  flags: { repo: REPO_FLAG, ...LOG_FLAGS },
  async run({ job, lines = 200, ...input }, context) {
    const { http, api, repo } = openProject(context, input.repo);
    return { repo, job, ...logTail(await http.download(`${api}/jobs/${job}/trace`, LOG_BYTES), lines) };
  },
});
