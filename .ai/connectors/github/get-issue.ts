import { defineAction } from '../shared/action.js';
import { REPO_FLAG } from '../shared/repos.js';
import { cut } from '../shared/text.js';
import { describeComment, listComments, openRepo, type RawPull } from './lib/client.js';

export default defineAction(import.meta.url, {
  summary: 'Get a GitHub issue with its comments',
  example: '--repo shop --number 34',
  flags: { repo: REPO_FLAG, number: { type: 'number', required: true, summary: "The issue's number" } },
  async run({ number, ...input }, context) {
    const { http, api, repo } = openRepo(context, input.repo);
    const issue = await http.get<RawPull>(`${api}/issues/${number}`);
    if (!issue.number) throw http.unexpected('something other than an issue');
    const { items, more } = await listComments(http, `${api}/issues/${number}/comments`);
    return {
      repo,
      number,
      summary: issue.title,
      status: issue.state,
      reporter: issue.user?.login,
      labels: issue.labels?.map(({ name }) => name) ?? [],
      created: issue.created_at,
      updated: issue.updated_at,
      url: issue.html_url,
      description: issue.body ?? '',
      comments: items.map(describeComment),
      ...cut(more && 'Only the first 2000 comments were read.'),
    };
  },
});
