// Data Center's wiki markup as ADF, from which Markdown is written. What is not understood stays as text.
import type { AdfNode, Mark } from './markdown-to-adf.js';

const DEEPEST = 12;
const MACRO = /(?<!\\)\{(code|noformat|quote|panel)(?::([^}\n]{0,200}))?\}([\s\S]*?)\{\1\}/g;
/** A macro can span lines and stand anywhere, so its number holds its place meanwhile. */
const HELD = /\uf8ff(\d+)\uf8ff/;
const HEADING = /^\s*(?:h([1-6])|bq)\.\s+(.*)/;
const RULE = /^\s*-{4,}\s*$/;
const ITEM = /^\s*([*#]{1,12}|-)\s+(.*)/;
const ROW = /^\s*\|/;
/** A bar in a link or an image does not end the cell. */
const CELL = /(\|\|?)((?:\\.|\[[^[\]\n]{0,500}\]|![^\s!|]{1,200}\|[^!|\n]{0,100}!|[^|])*)/g;

const EMPHASIS: Record<string, string> = { '*': 'strong', _: 'em', '-': 'strike', '+': 'underline' };
const INLINE = new RegExp(
  [
    /(?<lineBreak> ?\\\\(?=\s|$) ?\n?|\n)/,
    /\\(?<escaped>[-{}[\]|*^~!?_+#])|&#(?<entity>\d{2,5});/,
    // The editor writes {{{}code{}}} and {*}bold{*} beside a letter.
    /\{\{(?:\{\})?(?<code>(?:\\.|[^\\\n]){1,1000}?)(?:\{\})?\}\}/,
    /\{(?<braced>[*_+-])\}(?<inBraces>.{1,1000}?)\{\k<braced>\}/,
    /(?<colour>\{color(?::[^}\n]{0,40})?\})/,
    /\[~(?<user>[^\s\]]{1,200})\]/,
    /\[\^(?<file>[^\]\n]{1,200})\]|!(?<image>[^\s!|][^!|\n]{0,200}\.\w{2,5})(?:\|[^!\n]{0,100})?!/,
    /\[(?:(?<label>(?:\\.|[^[\]|\\\n]){0,500})\|)?(?<href>(?:https?:\/\/|mailto:)[^\s|\]]{1,2000})(?:\|[^\]\n]{0,200})?\]/,
    /(?<bare>https?:\/\/[^\s<>{}[\]|\\]*[^\s<>{}[\]|\\.,;:!?)'"*_])/,
    /(?<![\p{L}\d])(?<sign>[*_+-])(?<!\k<sign>.)(?!\s|\k<sign>)(?<inner>(?:\\.|[^\\\n]){1,1000}?)(?<=\S)\k<sign>(?![\p{L}\d]|\k<sign>)/u,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gu',
);

const unescaped = (text: string): string => text.replace(/\\(\W|_)/g, '$1').replaceAll('&#92;', '\\');

function inline(source: string, marks: Mark[] = []): AdfNode[] {
  const nodes: AdfNode[] = [];
  const adding = (mark: Mark): Mark[] => [...marks.filter(({ type }) => type !== mark.type), mark];
  const addText = (text: string, own = marks): void => {
    const last = nodes.at(-1);
    if (last?.text && last.marks === own) last.text += text;
    else if (text) nodes.push({ type: 'text', text, marks: own });
  };
  let from = 0;
  for (const { 0: whole, index, groups = {} } of source.matchAll(INLINE)) {
    addText(source.slice(from, index));
    from = index + whole.length;
    const { lineBreak, escaped, entity, code, colour, user, label } = groups;
    const [alt, href] = [groups.file ?? groups.image, groups.href ?? groups.bare];
    const [type, inner] = [EMPHASIS[groups.sign ?? groups.braced ?? ''], groups.inner ?? groups.inBraces];
    if (lineBreak) nodes.push({ type: 'hardBreak' });
    else if (code) addText(unescaped(code), adding({ type: 'code' }));
    else if (user) nodes.push({ type: 'mention', attrs: { id: user } });
    else if (alt) nodes.push({ type: 'mediaInline', attrs: { alt } });
    else if (href && label) nodes.push(...inline(label, adding({ type: 'link', attrs: { href } })));
    else if (href) addText(href, adding({ type: 'link', attrs: { href } }));
    else if (type && inner) nodes.push(...inline(inner, adding({ type })));
    else if (!colour) addText(entity ? String.fromCodePoint(Number(entity)) : (escaped ?? whole));
  }
  addText(source.slice(from));
  return nodes;
}

/** Paragraphs, and the macros that were held between them. */
function flow(text: string, held: AdfNode[]): AdfNode[] {
  return text.split(HELD).flatMap((part, index) => {
    if (index % 2 === 1) return held[Number(part)] ?? [];
    return part.trim() ? { type: 'paragraph', content: inline(part.trim()) } : [];
  });
}

/** `markers` has a character for each level, such as `#*` for a bullet in a numbered list. */
function addItem(siblings: AdfNode[], markers: string, content: AdfNode[]): void {
  const type = markers[0] === '#' ? 'orderedList' : 'bulletList';
  const last = siblings.at(-1);
  const isOpen = last?.type === type || (markers.length > 1 && last?.type.endsWith('List'));
  if (!isOpen) siblings.push({ type, content: [] });
  const items = siblings.at(-1)?.content ?? [];
  if (markers.length === 1 || items.length === 0) items.push({ type: 'listItem', content: markers.length === 1 ? content : [] });
  if (markers.length > 1) addItem(items.at(-1)?.content ?? [], markers.slice(1), content);
}

function row(text: string, held: AdfNode[]): AdfNode {
  const cells = [...text.trim().matchAll(CELL)].filter(([, , inside]) => inside);
  const content = cells.map(([, bar, inside = '']) => ({
    type: bar === '||' ? 'tableHeader' : 'tableCell',
    content: flow(inside, held),
  }));
  return { type: 'tableRow', content };
}

function macro(name: string, options: string, body: string, depth: number): AdfNode {
  if (name === 'quote') return { type: 'blockquote', content: blocks(body, depth + 1) };
  const title = /(?:^|\|)title=([^|]*)/.exec(options)?.[1];
  if (name === 'panel') return { type: 'panel', attrs: { panelType: title }, content: blocks(body, depth + 1) };
  const language = /(?:^|\|)(?:language=)?([\w+#-]+)(?:$|\|)/.exec(options)?.[1];
  return { type: 'codeBlock', attrs: { language }, content: [{ type: 'text', text: body.replace(/^ *\n|\n$/g, '') }] };
}

function blocks(wiki: string, depth: number): AdfNode[] {
  const held: AdfNode[] = [];
  const hold = (_: string, name: string, options = '', body = ''): string =>
    `\uf8ff${held.push(macro(name, options, body, depth)) - 1}\uf8ff`;
  const lines = (depth < DEEPEST ? wiki.replace(MACRO, hold) : wiki).split('\n');
  const nodes: AdfNode[] = [];
  const goesOn = (line = ''): boolean => line.trim() !== '' && ![HEADING, RULE, ITEM, ROW].some((start) => start.test(line));
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] ?? '';
    const isAfterGap = !lines[at - 1]?.trim();
    const withNextLines = (first: string): string => {
      const parts = [first];
      while (goesOn(lines[at + 1])) parts.push(lines[++at] ?? '');
      return parts.join('\n');
    };
    const [heading, level, title = ''] = HEADING.exec(line) ?? [];
    const [, markers, item = ''] = ITEM.exec(line) ?? [];
    if (RULE.test(line)) nodes.push({ type: 'rule' });
    else if (level && !HELD.test(title))
      nodes.push({ type: 'heading', attrs: { level: Number(level) }, content: inline(title.trim()) });
    else if (heading) nodes.push(...(level ? flow(title, held) : [{ type: 'blockquote', content: flow(title, held) }]));
    else if (markers) addItem(nodes, markers, flow(withNextLines(item), held));
    else if (ROW.test(line)) {
      if (isAfterGap || nodes.at(-1)?.type !== 'table') nodes.push({ type: 'table', content: [] });
      nodes.at(-1)?.content?.push(row(/\|\s*$/.test(line) ? line : withNextLines(line), held));
    } else if (line.trim()) nodes.push(...flow(withNextLines(line), held));
  }
  return nodes;
}

export function wikiToAdf(wiki: string): AdfNode {
  return { type: 'doc', version: 1, content: blocks(wiki.replace(/\r\n?/g, '\n').replaceAll('\uf8ff', '&#63743;'), 0) };
}
