import { defineAction } from '../shared/action.js';
import { REPO_FLAG } from '../shared/repos.js';
import { PIPELINE_FLAGS } from '../shared/reviews.js';
import { openProject } from './lib/client.js';
import { failedJobs, findPipeline } from './lib/pipelines.js';

export default defineAction(import.meta.url, {
  summary: "List a pipeline's failed jobs, with those of its child and downstream pipelines",
  example: '--repo shop --number 12',
  flags: { repo: REPO_FLAG, ...PIPELINE_FLAGS },
  async run(input, context) {
    const project = openProject(context, input.repo);
    const pipeline = await findPipeline(project, input);
    const { status, ref, sha } = pipeline;
    return { repo: project.repo, status, branch: ref, commit: sha, jobs: await failedJobs(project, pipeline) };
  },
});
