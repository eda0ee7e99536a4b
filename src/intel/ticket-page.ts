import { markdownTable, markdownText } from '../files/markdown.js';
import { asLine } from '../notes/model-markdown.js';
import { escapeRegExp } from '../support/words.js';
import type { TicketAnswer } from './answers.js';
import type { Change, Evidence } from './evidence.js';
import { changeLabel, evidenceMarker, latestDate, linked, readyForMore } from './pages.js';
import type { TicketId } from './ticket-id.js';

/** A ticket with all that was found for it. */
export interface Dossier {
  id: TicketId;
  ticket?: Evidence;
  changes: Change[];
}

export const evidenceIn = ({ ticket, changes }: Dossier): Evidence[] => [...(ticket ? [ticket] : []), ...changes];

/** Without the key that a request's title starts with. */
export function titleOf({ id, ticket, changes }: Dossier): string {
  const title = ticket?.title ?? changes[0]?.title ?? '';
  const key = escapeRegExp(id.key).replace(/-(?=\d+$)/, '[- /]');
  return title.replace(new RegExp(`^[[(]?${key}(?!\\d)[\\])]?[\\s:.-]*`, 'i'), '');
}

const paragraph = (text: string): string => asLine(text, 2000) || 'Nothing to note.';
const bullets = (items: readonly string[]): string =>
  items
    .filter((item) => item.trim())
    .map((item) => `- ${asLine(item, 600)}`)
    .join('\n') || 'Nothing to note.';

/** A new page, or the old one with a new reading below it. */
export function growTicketPage(page: string | undefined, dossier: Dossier, answer: TicketAnswer): string {
  const { id, ticket, changes } = dossier;
  const limits = [
    !ticket && 'The ticket itself was not read.',
    changes.length === 0 && 'No changes were found.',
    changes.some(({ isCut }) => isCut) && 'Long diffs were cut.',
  ];
  const rows = changes.map((change) => [
    markdownText(change.repo.name),
    changeLabel(change),
    change.date ?? '',
    markdownText(change.title, 150),
  ]);
  const sections = {
    Intent: paragraph(answer.intent),
    'What changed': bullets(answer.changes),
    'Areas touched': bullets(answer.areas),
    'Intent against implementation': paragraph(answer.intentVersusImplementation),
    Insights: bullets(answer.insights),
    Confidence: [`**${changes.length > 0 ? answer.confidence : 'low'}**.`, asLine(answer.confidenceReason, 600), ...limits]
      .filter(Boolean)
      .join(' '),
    Sources: [
      ticket && `Ticket: ${linked(markdownText(id.key), ticket.url)}`,
      rows.length > 0 && markdownTable(['Repo', 'Change', 'Date', 'Title'], rows),
      evidenceMarker(id.key, evidenceIn(dossier)),
    ]
      .filter(Boolean)
      .join('\n\n'),
  };
  const isUpdate = !!page?.trim();
  const opening = isUpdate
    ? `${readyForMore(page ?? '')}\n## Update of ${latestDate(evidenceIn(dossier)) ?? markdownText(id.key)}`
    : `# ${markdownText(`${id.key}: ${titleOf(dossier)}`, 200)}`;
  const parts = Object.entries(sections).map(([title, text]) => `${isUpdate ? '###' : '##'} ${title}\n\n${text}`);
  return `${[opening, ...parts].join('\n\n')}\n`;
}
