import { defineAction } from '../shared/action.js';
import { remembered } from '../shared/context.js';
import { unless } from '../shared/errors.js';
import { type Host, reposToSearch } from '../shared/repos.js';
import { FIND_FLAGS, matchRequests, scanGaps, ticketMatcher } from '../shared/reviews.js';
import { mapSome, take } from '../shared/text.js';
import { connect, describeRequest, type RawPull, repoAt } from './lib/client.js';

const MOST_HITS = 300;

interface Hit {
  number: number;
  title: string;
  body?: string | null;
  repository_url: string;
}

/** One search for each owner, since GitHub allows only 30 a minute. Hits have no branch, so each is then fetched. */
async function searchOlder(github: Host, repos: string[], ticket: string, isKnown: (repo: string, number: number) => boolean) {
  const { words, matches } = ticketMatcher(ticket);
  const found: { repo: string; number: number }[] = [];
  let isIncomplete = false;
  const itemsOf = (page: { items: Hit[]; incomplete_results?: boolean }): Hit[] => {
    isIncomplete ||= !!page.incomplete_results;
    return page.items;
  };
  for (const owner of new Set(repos.map((repo) => repo.split('/')[0]))) {
    const q = `"${words}" in:title,body is:pull-request ${repos.length === 1 ? `repo:${repos[0]}` : `user:${owner}`}`;
    const { items, more } = await take(github.http.list('/search/issues', { q, sort: 'updated' }, itemsOf), MOST_HITS);
    isIncomplete ||= more;
    for (const { repository_url, number, title, body } of items) {
      const repo = repos.find((each) => repository_url.toLowerCase().endsWith(`/repos/${each.toLowerCase()}`));
      if (repo && !isKnown(repo, number) && (matches(title) || matches(body))) found.push({ repo, number });
    }
  }
  const requests = await mapSome(found, async ({ repo, number }) => {
    const open = repoAt(github, repo);
    return describeRequest(open, await github.http.get<RawPull>(`${open.api}/pulls/${number}`));
  });
  return { requests, isIncomplete };
}

export default defineAction(import.meta.url, {
  summary: 'Find the pull requests that name a ticket in their title, branch or description',
  example: '--ticket SHOP-7',
  flags: FIND_FLAGS,
  async run({ ticket, repo: named, scan = 100, limit = 50 }, context) {
    ticketMatcher(ticket);
    const github = connect(context);
    // GitHub's search does not cover branch names, so the recent requests are read first.
    const scans = await mapSome(reposToSearch(context, github.site, named), async (repo) => {
      const open = repoAt(github, repo);
      const read = () =>
        take(github.http.list<RawPull>(`${open.api}/pulls`, { state: 'all', sort: 'updated', direction: 'desc' }), scan);
      const recent = await unless(['not-found', 'forbidden'], remembered(context, `github ${repo} ${scan}`, read));
      return { repo, more: recent?.more, requests: recent?.items.map((raw) => describeRequest(open, raw)) ?? [] };
    });
    const gaps = scanGaps(scans, scan);
    const recent = scans.flatMap(({ requests }) => requests);
    const isKnown = (repo: string, number: number): boolean =>
      recent.some((each) => each.repo === repo && each.number === number);
    const withMore = scans.flatMap(({ repo, more }) => (more ? repo : []));
    const older = await searchOlder(github, withMore, ticket, isKnown);
    gaps.push(older.isIncomplete && "GitHub's search did not finish, so older requests may be missing.");
    return matchRequests(ticket, [...recent, ...older.requests], limit, gaps);
  },
});
