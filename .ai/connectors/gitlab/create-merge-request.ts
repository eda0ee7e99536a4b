import { defineAction } from '../shared/action.js';
import { badInput } from '../shared/errors.js';
import type { Http } from '../shared/http.js';
import { branchesToMerge, REPO_FLAG } from '../shared/repos.js';
import { CREATE_FLAGS } from '../shared/reviews.js';
import { describeRequest, openProject, type RawMergeRequest, withoutQuickActions } from './lib/client.js';

async function userId(http: Http, username: string): Promise<number> {
  const [user] = http.expectList(await http.get<{ id: number }[]>('/users', { username }));
  if (!user) throw badInput(`GitLab has no user "${username}", so nothing was created.`, 'Correct --reviewers.');
  return user.id;
}

export default defineAction(import.meta.url, {
  summary: 'Open a merge request with reviewers. If the branch has one open already, that one is returned unchanged',
  example: '--repo shop --title "SHOP-7 Keep the cart" --reviewers mia,lee --dry-run',
  writes: true,
  flags: { repo: REPO_FLAG, ...CREATE_FLAGS },
  async run(input, context) {
    const project = openProject(context, input.repo);
    const { http, api } = project;
    const branches = await branchesToMerge(project, input);
    const ends = { source_branch: branches.source, target_branch: branches.target };
    const path = `${api}/merge_requests`;
    const findResult = async (): Promise<RawMergeRequest | undefined> =>
      http.expectList(await http.get<RawMergeRequest[]>(path, { ...ends, state: 'opened' }))[0];
    const existing = await findResult();
    if (existing) return { ...describeRequest(project, existing), created: false };

    const wanted = (input.reviewers ?? http.settings.list('reviewers')).map((name) => name.replace(/^@/, ''));
    const body = {
      ...ends,
      title: (input.draft && !/^draft:/i.test(input.title) ? 'Draft: ' : '') + input.title,
      description: withoutQuickActions(input.description ?? ''),
      reviewer_ids: await Promise.all(wanted.map((name) => userId(http, name))),
    };
    const raw = await http.write({ path, body }, { findResult });
    const reviewers = raw.reviewers?.map(({ username }) => username) ?? [];
    const warning =
      reviewers.length < wanted.length ? 'GitLab did not take every reviewer. Its free tier keeps only one.' : undefined;
    return { ...describeRequest(project, raw), created: true, reviewers, warning };
  },
});
