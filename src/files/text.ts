import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { commonEnds } from '../support/collections.js';
import { usageError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** A text file, and enough about how it was saved to write it back the same way. */
export interface TextFile {
  /** With `\n` line ends and no byte-order mark. */
  text: string;
  /** With the line ends as saved. */
  raw: string;
  encoding: Encoding;
  bom: boolean;
}

const BOM = '\ufeff';

function detectEncoding(bytes: Buffer): Encoding {
  if (bytes.length < 2 || bytes.length % 2 !== 0) return 'utf-8';
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

function decodeAs(bytes: Buffer, encoding: Encoding): string {
  if (encoding === 'utf-8') return bytes.toString('utf8');
  return (encoding === 'utf-16be' ? Buffer.from(bytes).swap16() : bytes).toString('utf16le');
}

/** The one place where bytes that users saved become text. `name` is for errors. */
export function decodeText(bytes: Buffer, name: string): TextFile {
  if (bytes.length > LIMITS.textFileBytes) {
    const most = LIMITS.textFileBytes / 1024 / 1024;
    throw usageError('file-too-large', `${name} is larger than ${most} MB.`, 'Split it, or move it elsewhere.');
  }
  const encoding = detectEncoding(bytes);
  const decoded = decodeAs(bytes, encoding);
  const unreadable = encoding === 'utf-8' && !isUtf8(bytes) ? decoded.indexOf('\ufffd') : decoded.indexOf('\0');
  if (unreadable >= 0) {
    throw usageError(
      'unknown-encoding',
      `${name}:${positionOf(decoded, unreadable).line}: the encoding is neither UTF-8 nor UTF-16.`,
      'Save the file as UTF-8.',
    );
  }
  const raw = decoded.replace(/^\ufeff+/, '');
  return { text: raw.replace(/\r\n?/g, '\n'), raw, encoding, bom: decoded.startsWith(BOM) };
}

/** Unchanged lines at both ends keep their own line end; new ones get the file's usual one. */
function restoreLineEnds(text: string, saved: TextFile): string {
  if (!saved.raw.includes('\r')) return text;
  const rawLines = saved.raw.split(/(?<=\n|\r(?!\n))/);
  const before = saved.text.split(/(?<=\n)/);
  const after = text.split(/(?<=\n)/);
  const { head, tail } = commonEnds(before, after);
  const usual = rawLines.filter((line) => line.endsWith('\r\n')).length * 2 >= rawLines.length - 1 ? '\r\n' : '\n';
  const changed = after.slice(head, after.length - tail).map((line) => line.replace('\n', usual));
  return [...rawLines.slice(0, head), ...changed, ...rawLines.slice(rawLines.length - tail)].join('');
}

/** Encodes `text` the way `saved` was saved; a new file is UTF-8 with `\n`. */
export function encodeText(text: string, saved?: TextFile): Buffer {
  if (!saved) return Buffer.from(text);
  const whole = (saved.bom ? BOM : '') + restoreLineEnds(text, saved);
  if (saved.encoding === 'utf-8') return Buffer.from(whole);
  const bytes = Buffer.from(whole, 'utf16le');
  return saved.encoding === 'utf-16be' ? bytes.swap16() : bytes;
}

export function positionOf(text: string, offset: number): { line: number; column: number } {
  const before = text.slice(0, offset);
  return { line: before.split('\n').length, column: offset - before.lastIndexOf('\n') };
}

/** A short fingerprint, to tell whether content changed. */
export function hashOf(content: string | Buffer): string {
  return createHash('sha256').update(content).digest('hex').slice(0, 16);
}
