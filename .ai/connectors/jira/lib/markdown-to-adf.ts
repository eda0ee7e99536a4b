// Markdown to the Atlassian Document Format. Jira refuses a document that nests anything where its schema does not allow it.
import { randomUUID } from 'node:crypto';

export interface Mark {
  type: string;
  attrs?: { href?: string };
}

export interface AdfNode {
  type: string;
  version?: number;
  text?: string;
  marks?: Mark[];
  attrs?: Record<string, unknown>;
  content?: AdfNode[];
}

const DEEPEST = 12;
/** Short rows of a table are filled up with empty cells, to this many. */
const WIDEST_PADDING = 20;
/** What emphasis may hold. Code spans are skipped whole, and the bound keeps unclosed marks cheap. */
const SPAN = '(?:\\\\[^]|`[^`]*`|[^\\\\`]){1,1000}?';
/** Stricter than CommonMark where that would eat the marks of a glob, 2*3*4 or __init__.py. */
const INLINE = new RegExp(
  [
    /\\(?<escaped>[!-/:-@[-`{-~])/.source,
    /(?<!`)(?<ticks>`+)(?<code>[^`]|[^`].*?[^`])\k<ticks>(?!`)/.source,
    /!?\[(?<label>(?:\\.|[^[\]\\])*)\]\((?<href>(?:[^\s()]|\([^\s()]*\))+)(?: "[^"]*")?\)/.source,
    /<(?<bracketed>https?:\/\/[^\s<>]+)>|(?<bare>https?:\/\/[^\s<>`\\]*(?:(?<=\(\w{0,99})\)|[^\s<>`\\.,;:!?)\]'"*_~]))/.source,
    `\\*\\*(?=\\S)(?<strong>${SPAN})(?<=\\S)\\*\\*(?!\\*)`,
    `(?<![\\p{L}\\d_])__(?=\\S)(?<strong2>${SPAN})(?<=\\S)__(?!\\.?[\\p{L}\\d_(])`,
    `(?<![/\\p{L}\\d])\\*(?=[^\\s*.])(?<em>${SPAN})(?<=[^\\s*]|\\\\\\*)\\*(?!\\*)`,
    `(?<![\\p{L}\\d_])_(?=[^\\s_])(?<em2>${SPAN})(?<=\\S)_(?![\\p{L}\\d_])`,
    `~~(?=\\S)(?<strike>${SPAN})(?<=\\S)~~`,
    /(?<lineBreak>\\?\n|<br ?\/?>)/.source,
  ].join('|'),
  'gu',
);
const FENCE = /^( {0,3})(`{3,}(?=[^`]*$)|~{3,})\s*(\S*)\s*(.*)/;
const INDENTED = /^( {4}|\t)/;
const HEADING = /^ {0,3}(#{1,6})\s+(.*)/;
const RULE = /^ {0,3}([-*_])(?: *\1){2,} *$/;
const QUOTE = /^ {0,3}> ?/;
const ITEM = /^( {0,3})([-*+]|\d{1,9}[.)])(?: |$)/;
const TASK = /^\[([ xX])\] /;
const TABLE_RULE = /^(?=.*\|)[ |:]*-[ |:-]*$/;

function inline(source: string, marks: Mark[] = []): AdfNode[] {
  const nodes: AdfNode[] = [];
  const has = (type: string): boolean => marks.some((mark) => mark.type === type);
  const adding = (mark: Mark): Mark[] => (has(mark.type) ? marks : [...marks, mark]);
  const addText = (text: string, own = marks): void => {
    const last = nodes.at(-1);
    if (last?.text && JSON.stringify(last.marks ?? []) === JSON.stringify(own)) last.text += text;
    else if (text) nodes.push({ type: 'text', text, ...(own.length > 0 && { marks: own }) });
  };
  let from = 0;
  for (const { 0: whole, index, groups = {} } of source.matchAll(INLINE)) {
    addText(source.slice(from, index));
    from = index + whole.length;
    const { escaped, code, label, href, lineBreak, strike } = groups;
    const [url, strong, em] = [groups.bracketed ?? groups.bare, groups.strong ?? groups.strong2, groups.em ?? groups.em2];
    const [type, inner] = Object.entries({ strong, em, strike }).find(([, text]) => text) ?? [];
    if (lineBreak) nodes.push({ type: 'hardBreak' });
    // The code mark combines with nothing but a link.
    else if (code) addText(code.replace(/^ (.+) $/, '$1'), [...marks.filter((mark) => mark.type === 'link'), { type: 'code' }]);
    else if (url) addText(url, adding({ type: 'link', attrs: { href: url } }));
    else if (href && /^(https?|mailto):/i.test(href))
      nodes.push(...inline(label || href, adding({ type: 'link', attrs: { href } })));
    else if (type && inner && !has(type)) nodes.push(...inline(inner, adding({ type })));
    else addText(escaped ?? whole);
  }
  addText(source.slice(from));
  return nodes;
}

const paragraph = (text: string, marks?: Mark[]): AdfNode => ({ type: 'paragraph', content: inline(text, marks) });
const orEmpty = (nodes: AdfNode[]): AdfNode[] => (nodes.length > 0 ? nodes : [paragraph('')]);
const startsBlock = (line: string): boolean => [FENCE, HEADING, RULE, QUOTE, ITEM].some((pattern) => pattern.test(line));
const indentOf = (line: string): number => line.search(/[^ ]|$/);

/** Removes and returns the first lines, while they pass the test. */
function takeWhile(lines: string[], test: (line: string, index: number) => boolean): string[] {
  const end = lines.findIndex((line, index) => !test(line, index));
  return lines.splice(0, end < 0 ? lines.length : end);
}

function codeBlock(lines: string[]): AdfNode {
  const [, indent = '', fence = '', language, remark] = FENCE.exec(lines.shift() ?? '') ?? [];
  const closer = new RegExp(`^ {0,3}${fence}+\\s*$`);
  const code = takeWhile(lines, (line) => !closer.test(line)).map((line) => line.slice(Math.min(indent.length, indentOf(line))));
  const text = [...(remark ? [remark] : []), ...code].join('\n');
  lines.shift();
  return { type: 'codeBlock', ...(language && { attrs: { language } }), content: text ? [{ type: 'text', text }] : [] };
}

function table(lines: string[]): AdfNode {
  const rows = takeWhile(lines, (line) => line.includes('|'))
    .toSpliced(1, 1)
    .map((line) =>
      line
        .trim()
        .replace(/^\||(?<!\\)\|$/g, '')
        .split(/(?<!\\)\|/),
    );
  const width = Math.min(WIDEST_PADDING, Math.max(...rows.map((row) => row.length)));
  const cells = (row: string[], type: string): AdfNode[] =>
    Array.from({ length: Math.max(width, row.length) }, (_, column) => ({
      type,
      content: [paragraph(row[column]?.trim().replaceAll('\\|', '|') ?? '')],
    }));
  const content = rows.map((row, index) => ({
    type: 'tableRow',
    content: cells(row, index === 0 ? 'tableHeader' : 'tableCell'),
  }));
  return { type: 'table', content };
}

function list(lines: string[], depth: number): AdfNode {
  const numberOf = (line = ''): number => Number.parseInt(ITEM.exec(line)?.[2] ?? '', 10);
  const order = numberOf(lines[0]);
  const items: string[][] = [];
  while (ITEM.test(lines[0] ?? '') && !RULE.test(lines[0] ?? '') && Number.isNaN(numberOf(lines[0])) === Number.isNaN(order)) {
    const first = lines.shift() ?? '';
    const width = ITEM.exec(first)?.[0].length ?? 0;
    const rest = takeWhile(lines, (line) => line.trim() === '' || indentOf(line) >= indentOf(first) + 2);
    items.push([first.slice(width), ...rest.map((line) => line.slice(Math.min(width, indentOf(line))))]);
  }
  const isTask = ([first = '', ...rest]: string[]): boolean => TASK.test(first) && rest.join('').trim() === '';
  if (depth === 0 && Number.isNaN(order) && items.every(isTask)) {
    const task = ([line = '']: string[]): AdfNode => ({
      type: 'taskItem',
      attrs: { localId: randomUUID(), state: line.startsWith('[ ]') ? 'TODO' : 'DONE' },
      content: inline(line.replace(TASK, '')),
    });
    return { type: 'taskList', attrs: { localId: randomUUID() }, content: items.map(task) };
  }
  const content = items.map((item): AdfNode => {
    const inner = blocks(item, depth + 1);
    return {
      type: 'listItem',
      content: ['paragraph', 'codeBlock'].includes(inner[0]?.type ?? '') ? inner : [paragraph(''), ...inner],
    };
  });
  return Number.isNaN(order) ? { type: 'bulletList', content } : { type: 'orderedList', attrs: { order }, content };
}

/** Below the top level there may be only paragraphs, lists and code, so the rest is simplified there. */
function blocks(lines: string[], depth: number): AdfNode[] {
  if (depth > DEEPEST) return [paragraph(lines.join('\n'))];
  const nodes: AdfNode[] = [];
  const startsTable = (at: number): boolean => depth === 0 && !!lines[at]?.includes('|') && TABLE_RULE.test(lines[at + 1] ?? '');
  for (let line = lines[0]; line !== undefined; line = lines[0]) {
    const [, hashes, title = ''] = HEADING.exec(line) ?? [];
    if (line.trim() === '') lines.shift();
    else if (FENCE.test(line)) nodes.push(codeBlock(lines));
    else if (INDENTED.test(line) && depth === 0) {
      const code = takeWhile(lines, (each) => INDENTED.test(each) || each.trim() === '').map((each) =>
        each.replace(INDENTED, ''),
      );
      nodes.push({ type: 'codeBlock', content: [{ type: 'text', text: code.join('\n').trimEnd() }] });
    } else if (hashes || RULE.test(line)) {
      lines.shift();
      if (depth > 0) nodes.push(hashes ? paragraph(title, [{ type: 'strong' }]) : paragraph(line));
      else
        nodes.push(
          hashes ? { type: 'heading', attrs: { level: hashes.length }, content: inline(title.trim()) } : { type: 'rule' },
        );
    } else if (QUOTE.test(line)) {
      const quoted = takeWhile(lines, (each) => QUOTE.test(each)).map((each) => each.replace(QUOTE, ''));
      const inner = blocks(quoted, depth + 1);
      nodes.push(...(depth > 0 ? inner : [{ type: 'blockquote', content: orEmpty(inner) }]));
    } else if (ITEM.test(line)) nodes.push(list(lines, depth));
    else if (startsTable(0)) nodes.push(table(lines));
    else {
      const text = takeWhile(lines, (each, at) => at === 0 || (each.trim() !== '' && !startsBlock(each) && !startsTable(at)));
      nodes.push(paragraph(text.map((each) => each.trim()).join('\n')));
    }
  }
  return nodes;
}

/** A single line break stays one, as in a comment on GitHub. */
export function markdownToAdf(markdown: string): AdfNode {
  const lines = markdown
    .split(/\r\n?|[\n\u2028\u2029]/)
    .map((line) => line.replace(/^\t+(?=[-*+] |\d+\. )/, (tabs) => '    '.repeat(tabs.length)));
  return { type: 'doc', version: 1, content: orEmpty(blocks(lines, 0)) };
}
