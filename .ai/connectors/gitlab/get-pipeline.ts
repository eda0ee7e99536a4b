import { defineAction } from '../shared/action.js';
import { REPO_FLAG } from '../shared/repos.js';
import { PIPELINE_FLAGS } from '../shared/reviews.js';
import { openProject } from './lib/client.js';
import { findPipeline } from './lib/pipelines.js';

export default defineAction(import.meta.url, {
  summary: 'Show the status of the latest pipeline of a branch or a merge request',
  example: '--repo shop --branch main',
  flags: { repo: REPO_FLAG, ...PIPELINE_FLAGS },
  async run(input, context) {
    const project = openProject(context, input.repo);
    const { id, status, ref, sha, web_url } = await findPipeline(project, input);
    return { repo: project.repo, status, branch: ref, commit: sha, pipelines: [{ id, status, url: web_url }] };
  },
});
