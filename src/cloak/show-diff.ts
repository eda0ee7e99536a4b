import { structuredPatch } from 'diff';
import { decodeContent } from '../redaction/content.js';
import { isSecretFile } from '../redaction/secret-files.js';
import type { Cloaker } from './cloaker.js';

const MOST_EDITS = 4000;

const rangeOf = (start: number, count: number): string => `${count === 0 ? start - 1 : start},${count}`;

function hunksOf(before: string, after: string): string {
  // With one side empty there is nothing to search for, however long the other is.
  const maxEditLength = before && after ? MOST_EDITS : Number.MAX_SAFE_INTEGER;
  const patch = structuredPatch('', '', before, after, '', '', { context: 3, maxEditLength });
  const hunks = patch?.hunks.map(
    ({ oldStart, oldLines, newStart, newLines, lines }) =>
      `@@ -${rangeOf(oldStart, oldLines)} +${rangeOf(newStart, newLines)} @@\n${lines.join('\n')}\n`,
  );
  return hunks?.join('') ?? 'Too much changed to show.\n';
}

/** A unified diff of a real file. It has the real names, and placeholders for secrets, since it ends up in logs. */
export function maskedDiff(cloaker: Cloaker, file: string, before: Buffer | undefined, after: Buffer | undefined): string {
  const header = `--- ${before ? `a/${file}` : '/dev/null'}\n+++ ${after ? `b/${file}` : '/dev/null'}\n`;
  // No rule would find all that such a file holds.
  if (before && isSecretFile(file)) return `${header}The file holds secrets, so it is not shown.\n`;
  const [old, now] = [before, after].map((bytes) => decodeContent(bytes ?? Buffer.alloc(0)));
  if (!old || !now) return `${header}The binary file differs.\n`;
  const shown = (text: string): string => cloaker.mask(file, text).replace(/\r\n?/g, '\n');
  const hunks = hunksOf(shown(old.text), shown(now.text));
  const isResaved = hunks === '' || old.encoding !== now.encoding || old.text.includes('\r') !== now.text.includes('\r');
  return header + (before && after && isResaved ? 'The line ends or the encoding changed.\n' : '') + hunks;
}
