// Data Center takes wiki markup. This writes the documents that markdownToAdf makes.
import type { AdfNode } from './markdown-to-adf.js';

const DELIMITERS: Record<string, string> = { strong: '*', em: '_', strike: '-' };

/** Users' text must not become a macro, a mention, an image or emphasis. Inside a word, - and _ mean nothing. */
const escapeText = (text: string): string =>
  text
    .replaceAll('\\', '&#92;')
    .replace(/[{}[\]|*^~]|!(?=\S)|\?(?=\?)|(?<![\p{L}\d])[-_+]|[-_+](?![\p{L}\d])|^#/gu, '\\$&')
    .replace(/^(h[1-6]|bq)\./, '$1&#46;');

function inline(nodes: AdfNode[] = [], lineBreak = '\n'): string {
  const written = nodes.map(({ type, text = '', marks = [] }) => {
    if (type === 'hardBreak') return lineBreak;
    const core = text.trim();
    const marked = marks.reduceRight((inner, { type: mark, attrs }) => {
      const href = attrs?.href?.replace(/[|[\]]/g, encodeURIComponent);
      if (href) return href === core ? `[${href}]` : `[${inner}|${href}]`;
      return mark === 'code' ? `{{${inner}}}` : DELIMITERS[mark] + inner + DELIMITERS[mark];
    }, escapeText(core));
    return core ? text.replace(core, () => marked) : text;
  });
  return written.join('');
}

function codeBlock({ attrs, content }: AdfNode): string {
  const code = content?.[0]?.text ?? '';
  // Nothing can be escaped in there, so the block must not hold its own closing tag.
  if (/\{code/i.test(code)) return `{noformat}\n${code.replace(/\{(?=noformat)/gi, '{\u200b')}\n{noformat}`;
  return `{code${/^\w+$/.test(String(attrs?.language ?? '')) ? `:${attrs?.language}` : ''}}\n${code}\n{code}`;
}

function list({ type, content = [] }: AdfNode, outer: string): string {
  const marker = outer + (type === 'orderedList' ? '#' : '*');
  const part = (node: AdfNode): string => (node.type.endsWith('List') ? list(node, marker) : render(node));
  const item = ({ type: kind, attrs, content: inner = [] }: AdfNode): string =>
    kind === 'taskItem' ? `${attrs?.state === 'DONE' ? '☑' : '☐'} ${inline(inner)}` : inner.map(part).join('\n');
  return content.map((each) => `${marker} ${item(each)}`).join('\n');
}

function row({ content = [] }: AdfNode): string {
  const bar = content[0]?.type === 'tableHeader' ? '||' : '|';
  return bar + content.map((cell) => inline(cell.content?.[0]?.content, ' \\\\ ') || ' ').join(bar) + bar;
}

function render(node: AdfNode): string {
  const { type, attrs, content = [] } = node;
  if (type === 'doc') return content.map(render).join('\n\n');
  if (type === 'heading') return `h${attrs?.level}. ${inline(content)}`;
  if (type === 'rule') return '----';
  if (type === 'codeBlock') return codeBlock(node);
  if (type === 'blockquote') return `{quote}\n${content.map(render).join('\n\n')}\n{quote}`;
  if (type === 'table') return content.map(row).join('\n');
  return type.endsWith('List') ? list(node, '') : inline(content);
}

export const adfToWiki = (document: AdfNode): string => render(document);
