// A model repeats what it was shown, so its Markdown is treated like anyone else's text.
import { markdownCode, markdownText } from '../files/markdown.js';
import { oneLine } from '../support/words.js';

export interface Line {
  text: string;
  /** In a code fence, or one of its two ends. */
  isCode: boolean;
}

const CODE_SPAN = /((?<![\\`])`[^`\n]+`(?!`))/;

/** The lines, and the fence that is still open after the last. */
export function splitLines(markdown: string): { lines: Line[]; openFence: string | undefined } {
  let open: { indent: string; fence: string } | undefined;
  const lines = markdown.split('\n').map((text): Line => {
    const [, indent = '', fence] = /^( {0,3})(`{3,}(?!.*`)|~{3,})/.exec(text) ?? [];
    const isCode = !!open || !!fence;
    if (!open) open = fence ? { indent, fence } : undefined;
    else if (fence?.startsWith(open.fence) && text.trim() === fence) open = undefined;
    return { text, isCode };
  });
  return { lines, openFence: open && open.indent + open.fence };
}

/** No HTML, and no image, whose address could carry data away when the page is viewed. */
function inertProse(line: string): string {
  const parts = line.split(CODE_SPAN);
  return parts
    .map((part, index) => (index % 2 ? part : part.replace(/<(?=[a-z!/?])(?!br\s*\/?>)/gi, '&lt;').replace(/!+\[/g, '[')))
    .join('');
}

/** An answer that stays inside its own second-level section: it can hold no marker, open fence or higher heading. */
export function asSection(answer: string, title: string): string {
  const text = answer
    .replace(/\r\n?/g, '\n')
    .replace(/[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu, '')
    .replace(/metarepo:(?=begin|end|answer|missing|source|repo|evidence)/g, 'metarepo ')
    .replace(/<{7} /g, '<<< ')
    .trim()
    .replace(/^```(?:markdown|md)\n([\s\S]*)\n```$/, '$1')
    .replace(/^#+ (.*)\n(?=\s*\S)/, (heading, words: string) => (words.toLowerCase() === title.toLowerCase() ? '' : heading))
    .trim();
  const { lines, openFence } = splitLines(text);
  const levelOf = ({ text, isCode }: Line): number => (isCode ? 0 : (/^#{1,6}(?= )/.exec(text)?.[0].length ?? 0));
  const deeper = 3 - lines.reduce((top, line) => Math.min(top, levelOf(line) || 3), 3);
  const shown = lines.map((line) => {
    if (line.isCode) return line.text;
    const level = levelOf(line);
    return inertProse('#'.repeat(level && Math.min(6, level + deeper)) + line.text.slice(level));
  });
  return [...shown, ...(openFence ? [openFence] : [])].join('\n').trim();
}

/** One line of text in which only code spans keep their meaning. */
export function asLine(answer: string, most: number): string {
  const parts = oneLine(answer, most).split(CODE_SPAN);
  const spaced = (part: string): string => part.replace(/\S(.*\S)?/, (words) => markdownText(words));
  return parts.map((part, index) => (index % 2 ? markdownCode(part.slice(1, -1)) : spaced(part))).join('');
}
