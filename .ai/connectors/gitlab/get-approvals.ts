import { defineAction } from '../shared/action.js';
import { REPO_FLAG } from '../shared/repos.js';
import { NUMBER_FLAG, openProject, type RawMergeRequest } from './lib/client.js';

interface Approvals {
  approved_by?: { user: { username: string } }[];
  approvals_required?: number;
  approvals_left?: number;
}

export default defineAction(import.meta.url, {
  summary: 'Show who has approved a merge request, and who has yet to',
  example: '--repo shop --number 12',
  flags: { repo: REPO_FLAG, number: NUMBER_FLAG },
  async run(input, context) {
    const { http, api, repo } = openProject(context, input.repo);
    const path = `${api}/merge_requests/${input.number}`;
    const [request, approvals] = await Promise.all([http.get<RawMergeRequest>(path), http.get<Approvals>(`${path}/approvals`)]);
    const approvedBy = http.expectList(approvals.approved_by).map(({ user }) => user.username);
    return {
      repo,
      number: input.number,
      // GitLab's own "approved" is true for a request that needs no approval and has none.
      approved: approvedBy.length > 0 && !approvals.approvals_left && request.detailed_merge_status !== 'requested_changes',
      approvedBy,
      waitingFor: (request.reviewers ?? []).map(({ username }) => username).filter((name) => !approvedBy.includes(name)),
      approvalsRequired: approvals.approvals_required,
      approvalsLeft: approvals.approvals_left,
      mergeStatus: request.detailed_merge_status,
    };
  },
});
