import { oneLine } from '../support/words.js';

/**
 * Someone's text as one line of Markdown that stays text: no links, HTML, table breaks, block markers
 * or `@file` imports (Claude Code, Gemini and Copilot would load that file).
 */
export function markdownText(text: string, most?: number): string {
  return oneLine(text, most)
    .replace(/[\\`|[\]*]|(?<![\p{L}\p{N}])_|^(?:#|>|~(?=~~))/gu, '\\$&')
    .replaceAll('<', '&lt;')
    .replace(/(?<![\p{L}\p{N}])@[^\s\\]+/gu, '`$&`');
}

/** Most names and paths are like this, and a map has tens of thousands. */
const NEEDS_NO_CARE = /^[!-;=-_a-~]+(?: [!-;=-_a-~]+)*$/;

export function markdownCode(text: string): string {
  if (text.length < 1000 && NEEDS_NO_CARE.test(text)) return `\`${text}\``;
  const line = oneLine(text).replaceAll('<!--', '<! --');
  const fence = '`'.repeat(Math.max(0, ...(line.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return fence.length > 1 ? `${fence} ${line} ${fence}` : `${fence}${line}${fence}`;
}

/** `target` is a relative path with `/`. */
export function markdownLink(label: string, target: string): string {
  const escaped = target.replace(/[\s%()<>#?[\]|\\`:]/g, (character) =>
    '()'.includes(character) ? `%${character.charCodeAt(0).toString(16)}` : encodeURIComponent(character),
  );
  return `[${markdownText(label)}](${escaped})`;
}

/** Cells are Markdown already. */
export function markdownTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const escaped = (cell: string): string => (cell.includes('|') ? cell.replace(/(?<!\\)\|/g, '\\|') : cell);
  const line = (cells: readonly string[]): string => `| ${cells.map(escaped).join(' | ')} |`;
  return [line(header), `|${header.map(() => '---').join('|')}|`, ...rows.map(line)].join('\n');
}

/** The first sentence of a page's first paragraph, else its title, as plain text. */
export function summaryOf(markdown: string): string {
  const prose = markdown
    .slice(0, 8000)
    .replace(/^---\n[\s\S]*?\n---\n/, '')
    .replace(/<!-- metarepo:begin[\s\S]*?(<!-- metarepo:end.*|$)/g, '')
    .replace(/<!--[\s\S]*?-->|^```[\s\S]*?^```/gm, '');
  const paragraphs = prose.replace(/^#.*$/gm, '').split(/\n\s*\n/);
  const paragraph = paragraphs.find((text) => /^\s*(\*\*|[`[])?[\p{L}\p{N}]/u.test(text) && !/^\s*\d+\. /.test(text));
  const plain = oneLine(paragraph ?? /^#+ (.*)/m.exec(prose)?.[1] ?? '')
    .replace(/!?\[([^\]]*)\]\([^)]*\)/g, '$1')
    .replace(/\\(.)|`|\*\*/g, '$1');
  return /^.*?[.!?](?= \p{Lu}|$)/u.exec(plain)?.[0] ?? plain;
}
