// What the GitHub and GitLab connectors have in common. Their results have the same shapes.
import { badInput, ConnectorError } from './errors.js';
import { type Cut, clip, cut } from './text.js';

const GENERATED =
  /(^|\/)(package-lock\.json|pnpm-lock\.yaml|go\.sum|[^/]+\.(lock|lockfile|snap|map|min\.(js|css)|pb\.go|generated\.\w+)|(dist|vendor|(__)?generated(__)?)\/.*)$/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: terminal codes are what this removes
const TERMINAL_CODES = /\u001b(\[[0-?]*[ -/]*[@-~]|\][^\u0007\u001b]*(\u0007|\u001b\\))/g;
/** With timestamps on, GitLab marks the rest of a line with a plus. */
const CONTINUATION = /\n\d{4}-\d\d-\d\dT[\d:.]+Z [\da-f]{2}[OE]\+/g;
/** A job's log is read from its end, and no further back than this. */
export const LOG_BYTES = 4 * 1024 * 1024;

/** A merge or pull request. */
export interface ReviewRequest {
  /** Its repo's path on the host. */
  repo: string;
  number: number;
  title: string;
  state: 'open' | 'merged' | 'closed';
  draft: boolean;
  author?: string;
  sourceBranch: string;
  targetBranch: string;
  url: string;
  updated?: string;
  merged?: string;
}

export interface ChangedFile {
  path: string;
  oldPath?: string;
  status: string;
  diff?: string;
  /** Why the diff is missing or partial. */
  omitted?: string;
}

export interface Comment {
  author?: string;
  created?: string;
  body: string;
}

export interface Thread {
  path?: string;
  line?: number;
  resolved?: boolean;
  comments: Comment[];
}

export interface Job {
  /** Differs from the pipeline's for a job of a downstream pipeline. */
  repo: string;
  id: number;
  name: string;
  /** The stage, or the workflow. */
  stage?: string;
  reason?: string;
  allowFailure: boolean;
  url?: string;
}

export interface HostedRepo {
  /** Its path on the host. */
  repo: string;
  name: string;
  description: string;
  defaultBranch?: string;
  sshUrl: string;
  httpUrl: string;
  topics: string[];
  archived: boolean;
  fork: boolean;
  /** On GitHub the last push. On GitLab a comment counts too. */
  lastActivity?: string;
  /** It may have no commit at all. */
  seemsEmpty: boolean;
}

/** ABC-560 also matches `abc 560` and `ABC/560`, but never ABC-5601. `words` are what to ask a search index for. */
export function ticketMatcher(ticket: string): { words: string; matches(text?: string | null): boolean } {
  const [, project, number] = /^(?:([a-z][a-z\d_]*)[-\s/]|#)?(\d+)$/i.exec(ticket.trim()) ?? [];
  if (!number)
    throw badInput(`"${clip(ticket, 60)}" is not a ticket.`, 'Give a key such as SHOP-7, or an issue number such as #12.');
  const start = project ? `(?<![a-z\\d])${project}[-_\\s/]` : '(#|(^|/)(issues?[-/])?(?=\\d+(-[a-z]|$))|/issues/)';
  const pattern = new RegExp(`${start}${number}(?!\\d)`, 'i');
  return { words: project ? `${project} ${number}` : number, matches: (text) => pattern.test(text ?? '') };
}

export const generatedLast = (files: ChangedFile[]): ChangedFile[] =>
  files.toSorted((a, b) => Number(GENERATED.test(a.path)) - Number(GENERATED.test(b.path)));

/** Shares `mostLines` of diff among the files, with lockfiles and generated files last. */
export function budgetDiffs(files: ChangedFile[], mostLines: number): { files: ChangedFile[]; note?: string } {
  let left = mostLines;
  const kept = generatedLast(files).map((file): ChangedFile => {
    if (!file.diff) return file;
    const lines = file.diff.replace(/\n$/, '').split('\n');
    const shown = lines.slice(0, left).map((line) => clip(line, 1000));
    left -= shown.length;
    const omitted = shown.length < lines.length ? `${lines.length - shown.length} lines past --diff-lines` : undefined;
    return { ...file, diff: shown.join('\n') || undefined, omitted };
  });
  const partial = kept.filter(({ omitted }) => omitted).length;
  return {
    files: kept,
    note: partial ? `The diffs of ${partial} of ${files.length} files are partial or missing: see "omitted".` : undefined,
  };
}

function cleanLine(raw: string): string | undefined {
  const hasMarker = /section_(start|end):\d+:|##\[endgroup\]/.test(raw);
  const line = raw
    .replace(TERMINAL_CODES, '')
    .replace(/^\ufeff?\d{4}-\d\d-\d\dT[\d:.]+Z ([\da-f]{2}[OE][+ ])?/, '')
    .replace(/section_(start|end):\d+:[^\r]*\r?|##\[(end)?group\]/g, '');
  // A progress bar redraws its line. Only the last drawing counts.
  const shown = (line.split('\r').findLast(Boolean) ?? '').replace(/[^\P{Cc}\t]/gu, '').trimEnd();
  return hasMarker && !shown ? undefined : clip(shown, 1000);
}

/** The last lines of a job's log, without colours, timestamps and fold markers. */
export function logTail({ text, isTail }: { text: string; isTail: boolean }, most: number): { log: string } & Cut {
  const lines = text
    .replace(CONTINUATION, '')
    .split('\n')
    .slice(isTail ? 1 : 0)
    .flatMap((line) => cleanLine(line) ?? []);
  // GitHub runs clean-up steps after a failure, which would fill the tail.
  const lastError = lines.findLastIndex((line) => line.startsWith('##[error]'));
  const cleanUp = lastError < 0 ? -1 : lines.indexOf('Post job cleanup.', lastError);
  const end = cleanUp < 0 ? lines.findLastIndex(Boolean) + 1 : cleanUp;
  const start = Math.max(0, end - most);
  const earlier = `${isTail ? 'More than ' : ''}${start} earlier lines were left out. Raise --lines for more.`;
  return {
    log: lines.slice(start, end).join('\n'),
    ...cut((isTail || start > 0) && earlier, cleanUp >= 0 && 'The clean-up after the last error was left out.'),
  };
}

export const FIND_FLAGS = {
  ticket: { type: 'string', required: true, summary: 'A key such as SHOP-7, or an issue number such as #12' },
  repo: { type: 'list', summary: "Look only in these repos. Default: the registry's repos on this host" },
  scan: { type: 'number', summary: 'How many recent requests of each repo to check by branch name (default 100)' },
  limit: { type: 'number', summary: 'The most to return (default 50)' },
} as const;

export const DIFF_LINES_FLAG = { type: 'number', summary: 'The most lines of diff (default 1000)' } as const;

export const CREATE_FLAGS = {
  title: { type: 'string', required: true, summary: 'The title' },
  description: { type: 'text', summary: 'The description, in Markdown' },
  source: { type: 'string', summary: "The branch to merge, already pushed. Default: the clone's branch" },
  target: { type: 'string', summary: "The branch to merge into. Default: the repo's default branch" },
  reviewers: { type: 'list', summary: 'Who should review it. Default: the setting "reviewers"' },
  draft: { type: 'boolean', summary: 'Open it as a draft' },
} as const;

export const PIPELINE_FLAGS = {
  number: { type: 'number', summary: 'The latest of this merge or pull request' },
  branch: { type: 'string', summary: "The latest of this branch. Default: the clone's branch, else the default branch" },
  pipeline: { type: 'number', summary: 'This pipeline or workflow run' },
} as const;

export const LOG_FLAGS = {
  job: { type: 'number', required: true, summary: "The job's id, from get-failed-jobs" },
  lines: { type: 'number', summary: 'How many of the last lines (default 200)' },
} as const;

export function atMostOne(input: Record<string, unknown>, ...names: string[]): void {
  const given = names.filter((name) => input[name] !== undefined).map((name) => `--${name}`);
  if (given.length > 1) throw badInput(`${given.join(' and ')} cannot be combined.`);
}

export interface Findings extends Cut {
  requests: (ReviewRequest & { matchedBy: string })[];
}

/** Keeps the requests that really name the ticket, once each and newest first. */
export function matchRequests(
  ticket: string,
  candidates: (ReviewRequest & { description: string })[],
  limit: number,
  gaps: (string | false)[],
): Findings {
  const { matches } = ticketMatcher(ticket);
  const distinct = new Map(candidates.map((request) => [`${request.repo}!${request.number}`.toLowerCase(), request]));
  const found = [...distinct.values()].flatMap(({ description, ...request }) => {
    const places = Object.entries({ title: request.title, branch: request.sourceBranch, description });
    const matchedBy = places.find(([, text]) => matches(text))?.[0];
    return matchedBy ? [{ ...request, matchedBy }] : [];
  });
  found.sort((a, b) => Date.parse(b.updated ?? '') - Date.parse(a.updated ?? '') || 0);
  return { requests: found.slice(0, limit), ...cut(found.length > limit && `${found.length} match. Raise --limit.`, ...gaps) };
}

/** What the search of each repo could not cover. */
export function scanGaps(scans: { repo: string; more?: boolean }[], scan: number): (string | false)[] {
  const names = (repos: { repo: string }[]): string => clip(repos.map(({ repo }) => repo).join(', '), 300);
  const [unseen, partial] = [scans.filter(({ more }) => more === undefined), scans.filter(({ more }) => more)];
  if (unseen.length === scans.length) {
    throw new ConnectorError(
      'not-found',
      `Not found or not permitted: ${names(unseen)}.`,
      'Check the names, and what the token may see.',
    );
  }
  return [
    unseen.length > 0 && `Not found or not permitted: ${names(unseen)}.`,
    partial.length > 0 && `Branch names were checked in only the latest ${scan} requests of ${names(partial)}. Raise --scan.`,
  ];
}
