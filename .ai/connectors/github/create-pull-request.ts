import { defineAction } from '../shared/action.js';
import type { Request } from '../shared/http.js';
import { branchesToMerge, REPO_FLAG } from '../shared/repos.js';
import { CREATE_FLAGS } from '../shared/reviews.js';
import { describeRequest, openRepo, type RawPull, requestedReviewers } from './lib/client.js';

export default defineAction(import.meta.url, {
  summary: 'Open a pull request with reviewers. If the branch has one open already, that one is returned unchanged',
  example: '--repo shop --title "SHOP-7 Keep the cart" --reviewers mia,acme/web-team --dry-run',
  writes: true,
  flags: { repo: REPO_FLAG, ...CREATE_FLAGS },
  async run(input, context) {
    const open = openRepo(context, input.repo);
    const { http, api, repo } = open;
    const { source, target } = await branchesToMerge(open, input);
    const head = source.includes(':') ? source : `${repo.split('/')[0]}:${source}`;
    const findResult = async (): Promise<RawPull | undefined> =>
      http.expectList(await http.get<RawPull[]>(`${api}/pulls`, { head, base: target, state: 'open' }))[0];
    const existing = await findResult();
    if (existing) return { ...describeRequest(open, existing), created: false };

    const wanted = (input.reviewers ?? http.settings.list('reviewers')).map((name) => name.replace(/^@/, ''));
    const askForReview = (number: number | string): Request => ({
      path: `${api}/pulls/${number}/requested_reviewers`,
      body: {
        reviewers: wanted.filter((name) => !name.includes('/')),
        team_reviewers: wanted.flatMap((name) => name.split('/')[1] ?? []),
      },
    });
    const body = { title: input.title, head: source, base: target, body: input.description ?? '', draft: !!input.draft };
    const raw = await http.write(
      { path: `${api}/pulls`, body },
      { findResult, followedBy: wanted[0] ? [askForReview('NEW')] : [] },
    );
    const created = { ...describeRequest(open, raw), created: true, reviewers: requestedReviewers(raw) };
    try {
      return wanted[0]
        ? { ...created, reviewers: requestedReviewers(await http.write<RawPull>(askForReview(raw.number))) }
        : created;
    } catch (error) {
      // The pull request exists, and a failure here would invite a second one.
      return { ...created, warning: `The reviewers were not added. ${(error as Error).message}` };
    }
  },
});
