import { defineAction } from '../shared/action.js';
import { unless } from '../shared/errors.js';
import type { Http } from '../shared/http.js';
import { REPO_FLAG } from '../shared/repos.js';
import { budgetDiffs, type ChangedFile, DIFF_LINES_FLAG } from '../shared/reviews.js';
import { cut, take } from '../shared/text.js';
import { describeRequest, NUMBER_FLAG, openProject, type RawMergeRequest } from './lib/client.js';
import { discussionOf } from './lib/discussions.js';

type RawDiff = { old_path: string; new_path: string; diff?: string } & Partial<
  Record<'new_file' | 'deleted_file' | 'renamed_file' | 'too_large' | 'collapsed', boolean>
>;

async function diffsOf(http: Http, path: string): Promise<{ items: RawDiff[]; more: boolean }> {
  const paged = await unless(['not-found'], take(http.list<RawDiff>(`${path}/diffs`, { per_page: 30 }), 3000));
  if (paged) return paged;
  // Before GitLab 15.7.
  const { changes, overflow } = await http.get<{ changes?: RawDiff[]; overflow?: boolean }>(`${path}/changes`);
  return { items: http.expectList(changes), more: !!overflow };
}

function describeFile(raw: RawDiff): ChangedFile {
  // An empty diff can mean "too big" as well as "only renamed".
  const isWithheld = !raw.diff && (raw.too_large || raw.collapsed || !raw.renamed_file);
  return {
    path: raw.new_path,
    oldPath: raw.renamed_file ? raw.old_path : undefined,
    status: raw.new_file ? 'added' : raw.deleted_file ? 'removed' : raw.renamed_file ? 'renamed' : 'modified',
    diff: raw.diff || undefined,
    omitted: isWithheld ? 'GitLab sent no diff: the file is too large, binary or empty' : undefined,
  };
}

export default defineAction(import.meta.url, {
  summary: 'Get a merge request with its diff and discussion',
  example: '--repo shop --number 12',
  flags: { repo: REPO_FLAG, number: NUMBER_FLAG, diffLines: DIFF_LINES_FLAG },
  async run({ repo, number, diffLines = 1000 }, context) {
    const project = openProject(context, repo);
    const { http } = project;
    const path = `${project.api}/merge_requests/${number}`;
    const raw = await http.get<RawMergeRequest>(path);
    const request = describeRequest(project, raw);
    const [diffs, discussion] = await Promise.all([diffsOf(http, path), discussionOf(http, path)]);
    const { files, note } = budgetDiffs(diffs.items.map(describeFile), diffLines);
    const hasMoreFiles = diffs.more || !!raw.changes_count?.endsWith('+');
    return {
      ...request,
      commit: raw.sha,
      mergeStatus: raw.detailed_merge_status,
      labels: raw.labels ?? [],
      reviewers: raw.reviewers?.map(({ username }) => username) ?? [],
      discussion: discussion.threads,
      files,
      ...cut(note, hasMoreFiles && 'More files changed than GitLab lists.', discussion.note),
    };
  },
});
