import { defineAction } from '../shared/action.js';
import { remembered } from '../shared/context.js';
import { unless } from '../shared/errors.js';
import { reposToSearch } from '../shared/repos.js';
import { FIND_FLAGS, matchRequests, scanGaps, ticketMatcher } from '../shared/reviews.js';
import { mapSome, take } from '../shared/text.js';
import { connect, describeRequest, projectAt, type RawMergeRequest } from './lib/client.js';

const MOST_HITS = 500;

export default defineAction(import.meta.url, {
  summary: 'Find the merge requests that name a ticket in their title, branch or description',
  example: '--ticket SHOP-7',
  flags: FIND_FLAGS,
  async run({ ticket, repo: named, scan = 100, limit = 50 }, context) {
    const { words } = ticketMatcher(ticket);
    const gitlab = connect(context);
    const scans = await mapSome(reposToSearch(context, gitlab.site, named), async (repo) => {
      const project = projectAt(gitlab, repo);
      const list = (search?: string): AsyncGenerator<RawMergeRequest> =>
        gitlab.http.list(`${project.api}/merge_requests`, { state: 'all', order_by: 'updated_at', search });
      // GitLab's search does not cover branch names, so the recent requests are read as well.
      const recent = await unless(
        ['not-found', 'forbidden'],
        remembered(context, `gitlab ${repo} ${scan}`, () => take(list(), scan)),
      );
      const older = recent?.more ? await take(list(words), MOST_HITS) : undefined;
      const requests = [...(recent?.items ?? []), ...(older?.items ?? [])].map((raw) => describeRequest(project, raw));
      return { repo, more: recent?.more, requests, hasMoreHits: older?.more };
    });
    const gaps = [...scanGaps(scans, scan), scans.some((each) => each.hasMoreHits) && `A search had over ${MOST_HITS} hits.`];
    return matchRequests(
      ticket,
      scans.flatMap(({ requests }) => requests),
      limit,
      gaps,
    );
  },
});
