// Reads and extends a Markdown page by its sections, leaving everything else as people wrote it.

const blank = (text: string): string => text.replace(/[^\n]/g, ' ');

/** Where a fence that opens at `from` closes. One inside a list item cannot reach past the item. */
function fenceEnd(text: string, from: number, indent: string, fence: string): { end: number; isClosed: boolean } {
  const ending = new RegExp(`^[ \\t]*(${fence}[\`~]*)[ \\t]*$${indent ? '|^\\S' : ''}`, 'gm');
  ending.lastIndex = from;
  const found = ending.exec(text);
  return { end: found ? ending.lastIndex : text.length, isClosed: !!found?.[1] };
}

/** One pass over the page. What is never closed is ordinary text. */
function blankQuoted(text: string, { keepCode }: { keepCode: boolean }): string {
  const opening = /^([ \t]*)(`{3,20}|~{3,20})[^`\n]*$|(?<!`)<!--/gm;
  const unclosedUntil = new Map<string, number>();
  const lastCommentEnd = text.lastIndexOf('-->');
  let [result, copied] = ['', 0];
  for (let found = opening.exec(text); found; found = opening.exec(text)) {
    const { 1: indent = '', 2: fence, index } = found;
    if (fence ? index < (unclosedUntil.get(fence) ?? 0) : index > lastCommentEnd) continue;
    const { end, isClosed } = fence
      ? fenceEnd(text, opening.lastIndex, indent, fence)
      : { end: text.indexOf('-->', index) + 3, isClosed: true };
    if (fence && !isClosed) unclosedUntil.set(fence, end - 1);
    if (!isClosed) continue;
    const quoted = text.slice(index, end);
    result += text.slice(copied, index) + (fence && keepCode ? quoted : blank(quoted));
    copied = opening.lastIndex = end;
  }
  return result + text.slice(copied);
}

/** The page with comments and fenced code blanked, pasted no-break spaces made plain, and every position the same. */
export const proseOf = (text: string): string => blankQuoted(text, { keepCode: false }).replace(/[\u00a0\u3000\t]/g, ' ');

export const withoutComments = (text: string): string => blankQuoted(text, { keepCode: true });

export interface Section {
  title: string;
  level: number;
  /** Indexes of its heading's line, and of the line after its last. */
  from: number;
  to: number;
}

export function sectionsOf(text: string): Section[] {
  const lines = proseOf(text).split('\n');
  const sections = lines.flatMap((line, from) => {
    const [, marks, title = ''] = /^(#{1,6}) +(.*)/.exec(line) ?? [];
    return marks ? [{ title: title.trim(), level: marks.length, from, to: lines.length }] : [];
  });
  const open: Section[] = [];
  for (const section of sections) {
    while ((open.at(-1)?.level ?? 0) >= section.level) (open.pop() as Section).to = section.from;
    open.push(section);
  }
  return sections;
}

/** "Progress" also finds "3. Progress log". */
export function findSection(text: string, title: string): Section | undefined {
  const key = (heading: string): string =>
    `${heading
      .slice(0, 200)
      .toLowerCase()
      .replace(/^\P{L}+|[:*]+$/gu, '')} `;
  const below = sectionsOf(text).filter(({ level }) => level > 1);
  return below.find((one) => key(one.title) === key(title)) ?? below.find((one) => key(one.title).startsWith(key(title)));
}

export function sectionText(text: string, title: string): string | undefined {
  const section = findSection(text, title);
  return (
    section &&
    withoutComments(text)
      .split('\n')
      .slice(section.from + 1, section.to)
      .join('\n')
      .trim()
  );
}

export interface ListItem {
  /** Without its marker and checkbox, on one line. */
  text: string;
  checked: boolean;
  /** The index of its first line. */
  line: number;
}

/** The top-level list items of a section. */
export function itemsOf(text: string, title: string): ListItem[] {
  const section = findSection(text, title);
  const lines = proseOf(text).split('\n');
  const items: ListItem[] = [];
  for (let line = (section?.from ?? 0) + 1; line < (section?.to ?? 0); line++) {
    const content = lines[line] ?? '';
    const [, box, rest] = /^ ?(?:[-*+]|\d+[.)]) +(?:\[([ xX])\] +)?(.*)/.exec(content) ?? [];
    const last = items.at(-1);
    if (rest !== undefined) items.push({ text: rest.trim(), checked: !!box?.trim(), line });
    else if (last && /^\s+\S/.test(content)) last.text += ` ${content.trim()}`;
  }
  return items;
}

function tidy(text: string): string {
  return text
    .replace(/\r\n?/g, '\n')
    .replace(/[^\P{Cc}\n\t]/gu, '')
    .trim()
    .replaceAll('<!--', '<\\!--');
}

/** Someone's words, which keep their Markdown but cannot open a comment, a heading or a fence of the page. */
export function contained(text: string): string {
  const lines = tidy(text).split('\n');
  const prose = proseOf(lines.join('\n')).split('\n');
  return lines.map((line, index) => (/^(#{1,6} |```|~~~|[<=>]{7})/.test(prose[index] ?? '') ? `\\${line}` : line)).join('\n');
}

/** The paragraphs of a section, or none when it would be empty. */
export const titled = (title: string, body: string | undefined): string[] => (body ? [`## ${title}`, body] : []);

/** Further lines are indented, which keeps whatever they hold inside the item. */
export function listItem(text: string): string {
  return `- ${tidy(text).replace(/\n(?=.)/g, '\n  ')}`;
}

/** Adds lines at the end of a section, which is made at the end of the page if someone removed it. */
export function appendToSection(text: string, title: string, added: string): string {
  const section = findSection(text, title);
  if (!section) return `${text.trimEnd()}\n\n## ${title}\n\n${added}\n`;
  const lines = text.replace(/\n?$/, '\n').split('\n');
  const last = lines.findLastIndex((line, index) => index < section.to && line.trim() !== '');
  const continuesList = added.startsWith('- ') && /^(\s|[-*+] )/.test(lines[last] ?? '');
  lines.splice(last + 1, 0, ...(continuesList ? [] : ['']), added, ...(lines[last + 1]?.trim() ? [''] : []));
  return lines.join('\n');
}

export function checkItem(text: string, { line }: ListItem): string {
  const lines = text.split('\n');
  return lines.with(line, (lines[line] ?? '').replace(/^( ?\S+ +)(\[ \] +)?/, '$1[x] ')).join('\n');
}
