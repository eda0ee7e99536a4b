import type { AdfNode } from './markdown-to-adf.js';

const DELIMITERS: Record<string, string> = { em: '*', strong: '**', strike: '~~' };

function isoDay(milliseconds: unknown): string {
  const date = new Date(Number(milliseconds));
  return Number.isNaN(date.getTime()) ? String(milliseconds) : date.toISOString().slice(0, 10);
}

/** Nodes whose text is in their attributes. */
const LEAVES: Record<string, (attrs: Record<string, unknown>) => unknown> = {
  hardBreak: () => '\n',
  mention: ({ text, id }) => `@${String(text || id).replace(/^@/, '')}`,
  emoji: ({ text, shortName }) => text || shortName,
  status: ({ text }) => `[${text}]`,
  date: ({ timestamp }) => isoDay(timestamp),
  placeholder: () => '',
  inlineCard: ({ url, data }) => url ?? Object(data).url ?? '[link]',
  blockCard: ({ url, data }) => url ?? Object(data).url ?? '[link]',
  embedCard: ({ url }) => url,
  media: ({ alt, url }) => `[attachment${alt || url ? `: ${alt || url}` : ''}]`,
  mediaInline: ({ alt }) => `[attachment${alt ? `: ${alt}` : ''}]`,
};

const fenceFor = (code: string, shortest: number): string =>
  '`'.repeat((code.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), shortest));

/** Escapes only what would otherwise be read as markup, so that snake_case and 2 * 3 stay legible. */
const escapeText = (text: string): string =>
  text.replace(/[`]|\\(?![\p{L}\d])|(?<! )\*|\*(?! )|~(?=~)|(?<![\p{L}\d])_|_(?![\p{L}\d])|\](?=\()|<(?=br|http)/gu, '\\$&');

function markedText({ text = '', marks = [] }: AdfNode): string {
  const href = marks.find(({ type }) => type === 'link')?.attrs?.href;
  const [before, core] = [text.slice(0, text.length - text.trimStart().length), text.trim()];
  if (!core) return text;
  const [ticks, padding] = [fenceFor(core, 1), /^`|`$/.test(core) ? ' ' : ''];
  let written = marks.some(({ type }) => type === 'code') ? ticks + padding + core + padding + ticks : escapeText(core);
  if (href === core) written = `<${href}>`;
  else if (href) written = `[${written}](${href.replaceAll(' ', '%20')})`;
  for (const [type, delimiter] of Object.entries(DELIMITERS)) {
    if (marks.some((mark) => mark.type === type)) written = delimiter + written + delimiter;
  }
  return before + written + text.slice(before.length + core.length);
}

const inline = (nodes: AdfNode[] = []): string => nodes.map(render).join('');
const blocks = (nodes: AdfNode[] = [], between = '\n\n'): string => nodes.map(render).filter(Boolean).join(between);
const hanging = (marker: string, text: string): string => marker + text.replace(/\n(?=.)/g, `\n${' '.repeat(marker.length)}`);
const quoted = (text: string): string => text.replace(/^/gm, '> ').replace(/^> $/gm, '>');

function listItem(marker: string, { content = [] }: AdfNode): string {
  const parts = content.map((node, index) => (index === 0 ? '' : node.type.endsWith('List') ? '\n' : '\n\n') + render(node));
  return hanging(marker, parts.join(''));
}

function table(rows: AdfNode[]): string {
  const cellText = (cell: AdfNode): string => blocks(cell.content, '\n').replaceAll('|', '\\|').replaceAll('\n', '<br>');
  const [head = [], ...body] = rows.map((row) => (row.content ?? []).map(cellText));
  return [head, head.map(() => '---'), ...body].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function render(node: AdfNode): string {
  const { type, attrs = {}, content = [] } = node;
  if (Object.hasOwn(LEAVES, type)) return String(LEAVES[type]?.(attrs) ?? '');
  switch (type) {
    case 'text':
      return markedText(node);
    case 'paragraph':
      return inline(content)
        .replace(/^(?=#{1,6}\s|>|[-+](\s|$)|--|\|)/gm, '\\')
        .replace(/^(\d+)(?=[.)](\s|$))/gm, '$1\\');
    case 'heading':
      return `${'#'.repeat(Number(attrs.level) || 1)} ${inline(content)}`;
    case 'rule':
      return '---';
    case 'codeBlock': {
      const code = content.map(({ text }) => text).join('');
      return `${fenceFor(code, 3)}${attrs.language ?? ''}\n${code}\n${fenceFor(code, 3)}`;
    }
    case 'blockquote':
      return quoted(blocks(content));
    case 'panel':
      return quoted(`**${attrs.panelType ?? 'note'}:** ${blocks(content)}`);
    case 'bulletList':
      return content.map((item) => listItem('- ', item)).join('\n');
    case 'orderedList':
      return content.map((item, index) => listItem(`${Number(attrs.order ?? 1) + index}. `, item)).join('\n');
    case 'taskList':
    case 'decisionList':
      return content.map((item) => (item.type === type ? hanging('  ', render(item)) : render(item))).join('\n');
    case 'taskItem':
    case 'blockTaskItem':
      return hanging('- ', `[${attrs.state === 'DONE' ? 'x' : ' '}] ${inline(content)}`);
    case 'decisionItem':
      return hanging('- ', `Decision: ${inline(content)}`);
    case 'table':
      return table(content);
    default: {
      // Expanders, layouts and whatever Atlassian adds next: keep their text.
      const inner = content.some((child) => child.type === 'text') ? inline(content) : blocks(content);
      return [attrs.title && `**${attrs.title}**`, inner || attrs.text].filter(Boolean).join('\n\n');
    }
  }
}

export const adfToMarkdown = (document: AdfNode): string => render(document);

/** The kinds of node in a document that Markdown cannot hold, such as media and mentions. */
export function richContent({ type, content = [] }: AdfNode): string[] {
  const isPlain =
    /^(doc|text|paragraph|heading|rule|codeBlock|blockquote|hardBreak|emoji|inlineCard|(bullet|ordered)List|listItem|task(List|Item)|table\w*)$/;
  return [...new Set(isPlain.test(type) ? content.flatMap(richContent) : [type])];
}
