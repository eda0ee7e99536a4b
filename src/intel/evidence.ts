// What is known about a ticket, as it is shown to the model.

import { type ChangedFile, type Comment, generatedLast, type Thread } from '../../.ai/connectors/shared/reviews.js';
import { clip } from '../../.ai/connectors/shared/text.js';
import { hashOf } from '../files/text.js';
import type { Material, Redacted, Screen } from '../model/material.js';
import type { Repo } from '../workspace/registry.js';

export interface Ticket {
  summary: string;
  description: string;
  comments: Comment[];
  url?: string;
  updated?: string;
}

/** A merge or pull request, or what stands for one in a clone's history: a merge, a commit or a branch. */
export interface Request {
  repo: Repo;
  /** `#12`, `!12`, a short commit id or a branch. */
  ref: string;
  title: string;
  state: 'open' | 'merged' | 'closed';
  url?: string;
  /** When it was merged, or else last changed. */
  date?: string;
  description: string;
  discussion: Thread[];
  files: ChangedFile[];
}

/** A ticket or a request with its secrets redacted and its diff cut, so that many can be held at once. */
export interface Evidence {
  title: string;
  url?: string;
  /** As YYYY-MM-DD. */
  date?: string;
  /** Changes when there is something new to learn from it. */
  fingerprint: string;
  material: Material[];
}

export type Change = Evidence & Pick<Request, 'repo' | 'ref' | 'state'> & { isCut: boolean };

const DIFF_LINES = 500;
/** How far past the cut the redaction reads, so that it sees the end of a key that begins before it. */
const LOOK_AHEAD_LINES = 200;
/** With room for the mark on a line that a connector has cut already. */
const LONGEST_LINE = 1100;
const FILES_NAMED = 100;

const dayOf = (time = ''): string | undefined => /^\d{4}-\d\d-\d\d/.exec(time)?.[0];
const quoted = (comments: readonly Comment[]): string => comments.map(({ body }) => `Comment: ${body.trim()}`).join('\n');

/** The rules know a file's syntax, not a diff's, so the + and - are set aside meanwhile. */
function redactDiff(lines: string[], file: string, screen: Screen): string[] {
  const code = screen.redact(lines.map((line) => line.slice(1)).join('\n'), file).split('\n');
  return code.map((line, index) => (lines[index]?.charAt(0) ?? '') + clip(line, LONGEST_LINE));
}

function diffOf(files: ChangedFile[], screen: Screen): { text: Redacted; isCut: boolean } {
  let left = DIFF_LINES;
  let isCut = false;
  const parts = generatedLast(files).map(({ path, oldPath, status, diff, omitted }) => {
    const header = screen.redact(`=== ${path} (${status}${oldPath ? ` from ${oldPath}` : ''})`);
    if (screen.withholds(path) || (oldPath && screen.withholds(oldPath)))
      return `${header}\n[withheld: this file may hold secrets]`;
    if (!diff) return omitted ? `${header}\n[no diff: the file is too large or binary]` : header;
    const lines = diff.replace(/\n$/, '').replace(/\r$/gm, '').split('\n');
    const shown = left > 0 ? redactDiff(lines.slice(0, left + LOOK_AHEAD_LINES), path, screen).slice(0, left) : [];
    left -= shown.length;
    isCut ||= shown.length < lines.length;
    return [
      header,
      ...shown,
      ...(shown.length < lines.length ? [`[diff cut: ${lines.length - shown.length} more lines]`] : []),
    ].join('\n');
  });
  const named = parts.slice(0, Math.max(FILES_NAMED, parts.findLastIndex((part) => part.split('\n').length > 2) + 1));
  const rest = parts.length > named.length ? [`[diff cut: ${parts.length - named.length} more files]`] : [];
  return { text: [...named, ...rest].join('\n') as Redacted, isCut };
}

export function ticketEvidence(key: string, { summary, description, comments, url, updated }: Ticket, screen: Screen): Evidence {
  const text = [summary, description, quoted(comments)].filter(Boolean).join('\n\n');
  const material = [{ kind: 'ticket', name: key, text: screen.redact(text, 'ticket.md') }];
  return { title: screen.redact(summary), url, date: dayOf(updated), fingerprint: hashOf(text), material };
}

export function changeEvidence(
  { repo, ref, title, state, url, date, description, discussion, files }: Request,
  screen: Screen,
): Change {
  const threads = discussion.map(
    ({ path, line, comments }) => (path ? `On ${path}${line ? `:${line}` : ''}\n` : '') + quoted(comments),
  );
  const text = [`${title} (${state === 'closed' ? 'closed without being merged' : state})`, description, ...threads]
    .filter(Boolean)
    .join('\n\n');
  const diff = diffOf(files, screen);
  const name = `${repo.name} ${ref}`;
  return {
    ...{ repo, ref, state, url, title: screen.redact(title), date: dayOf(date), isCut: diff.isCut },
    fingerprint: hashOf(JSON.stringify([repo.path, ref, text, files.map((file) => [file.path, file.diff])])),
    material: [
      { kind: 'request', name, text: screen.redact(text, 'request.md') },
      { kind: 'diff', name, text: diff.text },
    ],
  };
}
