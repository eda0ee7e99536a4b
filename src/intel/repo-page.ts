// Merges what a ticket taught into a repo's page. It inserts lines and adds to their ends, and does nothing else.
import { markdownTable, markdownText } from '../files/markdown.js';
import { asLine, type Line, splitLines } from '../notes/model-markdown.js';
import { repoMarker } from '../notes/places.js';
import type { Repo } from '../workspace/registry.js';
import { SECTIONS, type SectionId } from './answers.js';
import { readyForMore } from './pages.js';

/** A list item of the page, whoever wrote it. */
export interface Entry {
  section: string;
  /** Without its tickets and dates. */
  text: string;
  tickets: string[];
  /** The index of its last line. */
  end: number;
}

export interface Lesson {
  key: string;
  date: string | undefined;
  additions: { section: SectionId; text: string }[];
  /** The text of the entries that were seen again. */
  confirmed: string[];
  /** Its row in the table of sources. */
  source: string[];
}

const SOURCES = 'Sources';
const MOST_ADDITIONS = 25;
const ITEM = /^\s*(?:[-*+]|\d+[.)]) +(\S.*)/;
const KEY = String.raw`(?:[A-Z][A-Z\d_]*-\d+|[^\s(),]+#\d+)`;
const CREDIT = new RegExp(String.raw`\s*\((?:confirmed: (${KEY})|(${KEY}), (?:\d{4}-\d\d-\d\d|undated))\)`, 'g');
/** Anything like it in a model's text, since only code may say which tickets showed something. */
const CLAIMED_CREDIT = new RegExp(String.raw`\s*[([]?[Cc]onfirmed:\s*${KEY}(?:, *${KEY})*[)\]]?|\s*\(${KEY}, [^)]*\)`, 'g');

const headingOf = ({ text, isCode }: Line): string | undefined => (isCode ? undefined : /^#{1,2} +(.*?)\s*$/.exec(text)?.[1]);
const gist = (text: string): string =>
  text
    .replaceAll('&lt;', '<')
    .toLowerCase()
    .replace(/[\s\\`*_]+|\.\s*$/g, '');

export function newRepoPage(repo: Repo): string {
  const opening = 'What past tickets taught about this repo. `metarepo intel` only adds to this page, so edit it freely.';
  const headings = [...Object.values(SECTIONS), SOURCES].map((title) => `## ${title}`);
  return `${[`# ${markdownText(repo.name)}`, repoMarker(repo), opening, ...headings].join('\n\n')}\n`;
}

export function entriesOf(page: string): Entry[] {
  const items: { section: string; whole: string; end: number }[] = [];
  let section = '';
  for (const [index, line] of splitLines(page).lines.entries()) {
    section = headingOf(line) ?? section;
    if (line.isCode || gist(section) === gist(SOURCES)) continue;
    const item = ITEM.exec(line.text)?.[1];
    const last = items.at(-1);
    if (item) items.push({ section, whole: item, end: index });
    else if (last?.end === index - 1 && /^\s+[^\s|<]/.test(line.text))
      Object.assign(last, { whole: `${last.whole} ${line.text.trim()}`, end: index });
  }
  return items.map(({ section: title, whole, end }) => ({
    section: title,
    text: whole.replace(CREDIT, '').trim(),
    tickets: [...whole.matchAll(CREDIT)].map((match) => match[1] ?? match[2] ?? ''),
    end,
  }));
}

/** Puts `added` after the section's last line, or after the last that matches `anchor`. A missing section is made. */
function insert(page: string, title: string, added: (isAnchored: boolean) => string, anchor: RegExp): string {
  const { lines } = splitLines(page);
  const texts = lines.map(({ text }) => text);
  const find = (wanted: string): number => lines.findIndex((line) => gist(headingOf(line) ?? '') === gist(wanted));
  const start = find(title);
  if (start < 0) {
    const sources = find(SOURCES);
    if (sources < 0) return `${page}\n## ${title}\n\n${added(false)}\n`;
    return texts.toSpliced(sources, 0, `## ${title}`, '', added(false), '').join('\n');
  }
  const next = lines.findIndex((line, index) => index > start && headingOf(line) !== undefined);
  const inSection = lines.slice(0, next < 0 ? undefined : next);
  const last = inSection.findLastIndex(({ text }) => text.trim() !== '');
  const anchored = inSection.findLastIndex(({ text, isCode }, index) => index > start && !isCode && anchor.test(text));
  // A table's rows must stay together, even with notes below them.
  const isAnchored = anchored === last || (anchored >= 0 && title === SOURCES);
  return texts.toSpliced((isAnchored ? anchored : last) + 1, 0, ...(isAnchored ? [] : ['']), added(isAnchored)).join('\n');
}

export function mergeLesson(before: string, lesson: Lesson): { page: string; added: number; confirmed: number } {
  const key = lesson.key.replace(/[\s(),|<>]+/g, '-');
  const entries = entriesOf(before);
  const known = new Set(entries.map(({ text }) => gist(text)));
  const proposed = lesson.additions
    .slice(0, MOST_ADDITIONS)
    .map(({ section, text }) => ({ section, text: asLine(text.replace(CLAIMED_CREDIT, '').replace(/^\s*[-*+] /, ''), 600) }));
  // An addition that is there already is a confirmation.
  const seenAgain = new Set([...lesson.confirmed, ...proposed.map(({ text }) => text)].map(gist));
  const confirmed = entries.filter(({ text, tickets }) => seenAgain.has(gist(text)) && !tickets.includes(key));
  const lines = readyForMore(before).split('\n');
  for (const { end } of confirmed) lines[end] += ` (confirmed: ${key})`;

  let page = lines.join('\n');
  let added = 0;
  for (const { section, text } of proposed) {
    if (gist(text) === '' || known.has(gist(text))) continue;
    known.add(gist(text));
    page = insert(page, SECTIONS[section], () => `- ${text} (${key}, ${lesson.date ?? 'undated'})`, ITEM);
    added++;
  }
  const table = markdownTable(['Ticket', 'Date', 'Title', 'Changes'], [lesson.source]);
  page = insert(page, SOURCES, (isAnchored) => (isAnchored ? (table.split('\n').at(-1) ?? '') : table), /^\|/);
  return { page, added, confirmed: confirmed.length };
}
