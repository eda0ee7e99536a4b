import { structuredPatch } from 'diff';
import { decodeContent } from '../redaction/content.js';
import { KnownValues } from '../redaction/known-values.js';
import type { Session } from './compare.js';

const MOST_EDITS = 4000;
const BREAK = /\r\n?/g;

/** Gives unified diffs of real files. They have the real names, and placeholders for secrets, since they end up in logs. */
export function differ(
  { map, cloaker }: Session,
  secrets: Iterable<string>,
): (file: string, before?: Buffer, after?: Buffer) => string {
  const moved = new KnownValues();
  for (const value of [...secrets, ...map.hiddenEverywhere]) moved.add(value);
  return (file, before, after) => {
    const [old, now] = [before, after].map((bytes) => (bytes ? decodeContent(bytes) : { text: '', encoding: undefined }));
    const header = `--- ${before ? `a/${file}` : '/dev/null'}\n+++ ${after ? `b/${file}` : '/dev/null'}\n`;
    if (!old || !now) return `${header}The binary file differs.\n`;
    const shown = (text: string): string => cloaker.mask(text, cloaker.scanner.scan(text, file, moved)).replace(BREAK, '\n');
    const patch = structuredPatch('', '', shown(old.text), shown(now.text), '', '', {
      context: 3,
      maxEditLength: before && after ? MOST_EDITS : 1e9,
    });
    const isResaved = before && after && (old.encoding !== now.encoding || old.text.includes('\r') !== now.text.includes('\r'));
    const note = isResaved || patch?.hunks.length === 0 ? 'The line ends or the encoding changed.\n' : '';
    if (!patch) return `${header}Too much changed to show.\n`;
    const hunks = patch.hunks.map(({ oldStart, oldLines, newStart, newLines, lines }) => {
      const range = (start: number, count: number): string => `${count === 0 ? start - 1 : start},${count}`;
      return `@@ -${range(oldStart, oldLines)} +${range(newStart, newLines)} @@\n${lines.join('\n')}\n`;
    });
    return header + (before && after ? note : '') + hunks.join('');
  };
}
