import { defineAction } from '../shared/action.js';
import { REPO_FLAG } from '../shared/repos.js';
import { budgetDiffs, type ChangedFile, DIFF_LINES_FLAG, type Thread } from '../shared/reviews.js';
import { cut, take } from '../shared/text.js';
import {
  describeComment,
  describeRequest,
  listComments,
  NUMBER_FLAG,
  openRepo,
  type RawComment,
  type RawPull,
  requestedReviewers,
} from './lib/client.js';

interface RawFile {
  filename: string;
  previous_filename?: string;
  status: string;
  changes?: number;
  patch?: string;
}

function describeFile({ filename, previous_filename, status, changes, patch }: RawFile): ChangedFile {
  const isWithheld = !patch && (status !== 'renamed' || !!changes);
  const omitted = isWithheld ? 'GitHub sent no diff: the file is too large, binary or empty' : undefined;
  return { path: filename, oldPath: previous_filename, status, diff: patch, omitted };
}

/** GitHub keeps comments, reviews and comments on lines in three lists. */
function threadsOf(general: RawComment[], onLines: RawComment[]): Thread[] {
  const byFirst = new Map<number, Thread>();
  for (const raw of onLines) {
    const first = raw.in_reply_to_id ?? raw.id;
    if (!byFirst.has(first)) byFirst.set(first, { path: raw.path, line: raw.line ?? raw.original_line, comments: [] });
    byFirst.get(first)?.comments.push(describeComment(raw));
  }
  const singles = general
    .filter(({ body, state }) => body && state !== 'PENDING')
    .map((raw) => ({ comments: [describeComment(raw)] }));
  const started = ({ comments }: Thread): number => Date.parse(comments[0]?.created ?? '') || 0;
  return [...singles, ...byFirst.values()].sort((a, b) => started(a) - started(b));
}

export default defineAction(import.meta.url, {
  summary: 'Get a pull request with its diff and discussion',
  example: '--repo shop --number 12',
  flags: { repo: REPO_FLAG, number: NUMBER_FLAG, diffLines: DIFF_LINES_FLAG },
  async run({ repo, number, diffLines = 1000 }, context) {
    const open = openRepo(context, repo);
    const { http, api } = open;
    const path = `${api}/pulls/${number}`;
    const raw = await http.get<RawPull>(path);
    const request = describeRequest(open, raw);
    const [changed, comments, reviews, onLines] = await Promise.all([
      take(http.list<RawFile>(`${path}/files`)),
      listComments(http, `${api}/issues/${number}/comments`),
      listComments(http, `${path}/reviews`),
      listComments(http, `${path}/comments`),
    ]);
    const { files, note } = budgetDiffs(changed.items.map(describeFile), diffLines);
    return {
      ...request,
      commit: raw.head.sha,
      mergeStatus: raw.mergeable_state,
      labels: raw.labels?.map(({ name }) => name) ?? [],
      reviewers: requestedReviewers(raw),
      discussion: threadsOf([...comments.items, ...reviews.items], onLines.items),
      files,
      ...cut(
        note,
        (raw.changed_files ?? 0) > files.length && `GitHub lists only ${files.length} of the ${raw.changed_files} changed files.`,
        [comments, reviews, onLines].some(({ more }) => more) && 'Only the first 2000 comments were read.',
      ),
    };
  },
});
