import { defineAction } from '../shared/action.js';
import { REPO_FLAG } from '../shared/repos.js';
import { cut } from '../shared/text.js';
import { openProject, type RawMergeRequest } from './lib/client.js';
import { discussionOf } from './lib/discussions.js';

export default defineAction(import.meta.url, {
  summary: 'Get a GitLab issue with its comments',
  example: '--repo shop --number 34',
  flags: { repo: REPO_FLAG, number: { type: 'number', required: true, summary: "The issue's number (iid)" } },
  async run({ number, ...input }, context) {
    const { http, api, repo } = openProject(context, input.repo);
    const issue = await http.get<RawMergeRequest>(`${api}/issues/${number}`);
    if (!issue.iid) throw http.unexpected('something other than an issue');
    const { threads, note } = await discussionOf(http, `${api}/issues/${number}`);
    return {
      repo,
      number,
      summary: issue.title,
      status: issue.state === 'opened' ? 'open' : issue.state,
      reporter: issue.author?.username,
      labels: issue.labels ?? [],
      created: issue.created_at,
      updated: issue.updated_at,
      url: issue.web_url,
      description: issue.description ?? '',
      comments: threads.flatMap(({ comments }) => comments),
      ...cut(note),
    };
  },
});
