import { ticketMatcher } from '../../.ai/connectors/shared/reviews.js';
import { NOTES } from '../notes/places.js';
import { usageError } from '../support/errors.js';
import { escapeRegExp, oneLine, slugify } from '../support/words.js';
import type { Repo } from '../workspace/registry.js';
import { requireRepo } from '../workspace/selection.js';
import type { Workspace } from '../workspace/workspace.js';

export interface TicketId {
  /** `ABC-560`, or `shop#12` for an issue on GitHub or GitLab. */
  key: string;
  number: string;
  /** The repo that an issue belongs to. */
  home?: Repo;
  file: string;
  /** Whether a title, a branch or a message in `repo` names it. */
  isNamedIn(text: string, repo: Repo): boolean;
}

const JIRA_LINK = /(?:\/browse\/|[?&]selectedIssue=)([\w-]+)/;

function issueId(workspace: Workspace, home: Repo, number: string): TicketId {
  const name = workspace.repos.filter((repo) => repo.name === home.name).length > 1 ? home.path : home.name;
  const inFull = new RegExp(`(?<![\\w.-])${escapeRegExp(home.name)}(#|/(-/)?issues/)${number}(?!\\d)`, 'i');
  const { matches } = ticketMatcher(number);
  return {
    key: `${name}#${number}`,
    number,
    home,
    // Not shop-12, which is the same file as SHOP-12 on macOS and Windows.
    file: `${NOTES.tickets}/${slugify(name)}-issue-${number}.md`,
    // A bare #12 means this issue only in its own repo.
    isNamedIn: (text, repo) =>
      inFull.test(text) || (repo === home && matches(text.replace(/[\w.-]+(#|\/(-\/)?issues\/)\d+/g, ''))),
  };
}

/** A bare number is an issue of the one selected repo. */
export function parseTicketId(word: string, workspace: Workspace, selected: readonly Repo[]): TicketId {
  const [, project, digits] = /^([a-z][a-z\d_]{0,40})[-\s/](\d{1,12})$/i.exec(JIRA_LINK.exec(word)?.[1] ?? word.trim()) ?? [];
  if (project && digits) {
    const key = `${project.toUpperCase()}-${digits}`;
    return { key, number: digits, file: `${NOTES.tickets}/${key}.md`, isNamedIn: ticketMatcher(key).matches };
  }
  const [, name, number] = /^(?:(.*)#)?(\d{1,12})$/.exec(word.trim()) ?? [];
  const home = number && name ? requireRepo(workspace, name) : selected.length === 1 ? selected[0] : undefined;
  if (number && home) return issueId(workspace, home, number);
  const cause = number ? 'does not say which repo it is in' : 'is not a ticket';
  throw usageError(
    'invalid-ticket',
    `"${oneLine(word, 60)}" ${cause}.`,
    'Give a key such as SHOP-7, or a repo and an issue number such as shop#12.',
  );
}
