// A marked block is the part of a Markdown or ignore file that we own. The rest is the user's.
import { usageError } from '../support/errors.js';

interface Span {
  /** The marker lines. */
  begin: number;
  end: number;
}

const MARKER = /^(?:<!--|#) metarepo:(begin|end) ([\w-]+)(?: |$)/;
const isMarkdown = (file: string): boolean => /\.mdc?$/i.test(file);

function marker(file: string, text: string): string {
  return isMarkdown(file) ? `<!-- metarepo:${text} -->` : `# metarepo:${text}`;
}

/** Lines inside closed code fences, where a marker is only being quoted. */
function quotedLines(lines: string[]): Set<number> {
  const quoted = new Set<number>();
  let open: { fence: string; at: number } | undefined;
  lines.forEach((line, index) => {
    const fence = /^ {0,3}(`{3,}(?!.*`)|~{3,})/.exec(line)?.[1];
    if (fence && !open) open = { fence, at: index };
    else if (open && fence?.startsWith(open.fence) && line.trim() === fence) {
      for (let inside = open.at; inside < index; inside++) quoted.add(inside);
      open = undefined;
    }
  });
  return quoted;
}

function findSpans(lines: string[], file: string, id: string): Span[] {
  const quoted = isMarkdown(file) ? quotedLines(lines) : undefined;
  const unpaired = (line: number): Error =>
    usageError(
      'broken-block',
      `${file}:${line + 1}: this "${id}" marker has no partner, so the generated part cannot be told from yours.`,
      'Restore the missing marker, or delete this one together with the generated lines.',
    );
  const spans: Span[] = [];
  let begin: number | undefined;
  for (const [index, line] of lines.entries()) {
    const [, edge, found] = MARKER.exec(line.trim()) ?? [];
    if (found !== id || quoted?.has(index)) continue;
    if ((edge === 'begin') !== (begin === undefined)) throw unpaired(begin ?? index);
    if (begin !== undefined) spans.push({ begin, end: index });
    begin = edge === 'begin' ? index : undefined;
  }
  if (begin !== undefined) throw unpaired(begin);
  return spans;
}

/** The lines between the markers, or undefined when there is no such block. */
export function readBlock(text: string, file: string, id: string): string | undefined {
  const lines = text.split('\n');
  const [span] = findSpans(lines, file, id);
  return span && lines.slice(span.begin + 1, span.end).join('\n');
}

function cut(lines: string[], spans: Span[]): void {
  for (const { begin, end } of spans.toReversed()) {
    const from = lines[begin - 1] === '' ? begin - 1 : begin;
    lines.splice(from, end + 1 - from);
  }
}

/** Replaces the block where it stands, or adds it at the end. Copies that a merge left are removed. */
export function writeBlock(text: string, file: string, id: string, body: string): string {
  const content = body.replace(/^\n+/, '').trimEnd();
  const block = [
    marker(file, `begin ${id} (generated: edits between the markers are overwritten)`),
    content,
    marker(file, `end ${id}`),
  ]
    .filter(Boolean)
    .join('\n');
  const lines = text.split('\n');
  const [span, ...copies] = findSpans(lines, file, id);
  if (!span) return `${text}${text === '' ? '' : text.endsWith('\n') ? '\n' : '\n\n'}${block}\n`;
  cut(lines, copies);
  lines.splice(span.begin, span.end + 1 - span.begin, block);
  return lines.join('\n');
}

export function removeBlock(text: string, file: string, id: string): string {
  const lines = text.split('\n');
  cut(lines, findSpans(lines, file, id));
  return lines.join('\n');
}
