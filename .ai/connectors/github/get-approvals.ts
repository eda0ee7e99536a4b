import { defineAction } from '../shared/action.js';
import { REPO_FLAG } from '../shared/repos.js';
import { take } from '../shared/text.js';
import { NUMBER_FLAG, openRepo, type RawComment, type RawPull, requestedReviewers } from './lib/client.js';

export default defineAction(import.meta.url, {
  summary: 'Show who has approved a pull request, who wants changes, and who has yet to review',
  example: '--repo shop --number 12',
  flags: { repo: REPO_FLAG, number: NUMBER_FLAG },
  async run(input, context) {
    const { http, api, repo } = openRepo(context, input.repo);
    const path = `${api}/pulls/${input.number}`;
    const [pull, reviews] = await Promise.all([http.get<RawPull>(path), take(http.list<RawComment>(`${path}/reviews`))]);
    // Each person's last verdict counts. A later comment does not undo it.
    const decisive = reviews.items.filter(({ state = '' }) => ['APPROVED', 'CHANGES_REQUESTED', 'DISMISSED'].includes(state));
    const verdicts = [...new Map(decisive.map(({ user, state }) => [user?.login ?? 'ghost', state]))];
    const who = (verdict: string): string[] => verdicts.flatMap(([login, state]) => (state === verdict ? login : []));
    const [approvedBy, changesRequestedBy] = [who('APPROVED'), who('CHANGES_REQUESTED')];
    return {
      repo,
      number: input.number,
      approved: approvedBy.length > 0 && changesRequestedBy.length === 0,
      approvedBy,
      changesRequestedBy,
      waitingFor: requestedReviewers(pull),
      mergeStatus: pull.mergeable_state,
    };
  },
});
