// Reads and extends a Markdown page by its sections, leaving everything else as people wrote it.

const blank = (text: string): string => text.replace(/[^\n]/g, ' ');
const QUOTED = /^(`{3,}|~{3,})[^`\n]*\n[\s\S]*?^\1[`~]*[ \t]*$|(?<!`)<!--[\s\S]*?-->/gm;

/** The page with comments and fenced code blanked, and every position the same. */
export function proseOf(text: string): string {
  return text.replace(QUOTED, blank);
}

export function withoutComments(text: string): string {
  return text.replace(QUOTED, (quoted) => (quoted.startsWith('<!--') ? blank(quoted) : quoted));
}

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
  const key = (heading: string): string => `${heading.toLowerCase().replace(/^\P{L}+|[:*]+$/gu, '')} `;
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

/** Someone's words, which keep their Markdown but cannot open a comment, a heading or a fence of the page. */
export function contained(text: string): string {
  return text
    .replace(/\r\n?/g, '\n')
    .replace(/[^\P{Cc}\n\t]/gu, '')
    .trim()
    .replaceAll('<!--', '<\\!--')
    .replace(/^(?=#|```|~~~|[<=>]{7})/gm, '\\');
}

export function listItem(text: string): string {
  return `- ${contained(text).replace(/\n(?=.)/g, '\n  ')}`;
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
