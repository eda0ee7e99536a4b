// Other people's files, in any encoding. Unlike `decodeText`, this refuses nothing, and encoding gives the same bytes back.
import { isUtf8 } from 'node:buffer';

/** `latin1` stands for every legacy encoding: it maps bytes to characters one to one, and leaves ASCII readable. */
export type ContentEncoding = 'utf-8' | 'latin1' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be';

export interface Content {
  /** With its byte-order mark and line ends. */
  text: string;
  encoding: ContentEncoding;
}

const SAMPLE = 8192;
const MARKS: [string, ContentEncoding][] = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

function controlShare(text: string): number {
  const sample = text.slice(0, SAMPLE);
  let controls = 0;
  for (let index = 0; index < sample.length; index++) {
    const code = sample.charCodeAt(index);
    if (code < 9 || (code > 13 && code < 27) || (code > 27 && code < 32)) controls++;
  }
  return controls / Math.max(1, sample.length);
}

/** Without a mark, UTF-16 shows as a zero in every other byte of its ASCII characters. */
function wideEncoding(bytes: Buffer): ContentEncoding | undefined {
  const start = bytes.toString('hex', 0, 4);
  const marked = MARKS.find(([mark]) => start.startsWith(mark))?.[1];
  if (marked || !bytes.includes(0)) return marked;
  const length = Math.min(bytes.length, SAMPLE);
  let [even, odd] = [0, 0];
  for (let index = 0; index < length; index++) if (bytes[index] === 0) index % 2 === 0 ? even++ : odd++;
  if (Math.max(even, odd) < length / 8 || Math.min(even, odd) > Math.max(even, odd) / 20) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

function decodeWide(bytes: Buffer, encoding: ContentEncoding): string | undefined {
  if (encoding.startsWith('utf-16'))
    return bytes.length % 2 === 0
      ? (encoding === 'utf-16be' ? Buffer.from(bytes).swap16() : bytes).toString('utf16le')
      : undefined;
  if (bytes.length % 4 !== 0) return undefined;
  let text = '';
  for (let offset = 0; offset < bytes.length; offset += 4) {
    const point = encoding === 'utf-32le' ? bytes.readUInt32LE(offset) : bytes.readUInt32BE(offset);
    if (point > 0x10ffff || (point >= 0xd800 && point < 0xe000)) return undefined;
    text += String.fromCodePoint(point);
  }
  return text;
}

/** Undefined for a binary file. */
export function decodeContent(bytes: Buffer): Content | undefined {
  const wide = wideEncoding(bytes);
  if (wide) {
    const text = decodeWide(bytes, wide);
    // A tool that appended plain bytes to a UTF-16 file left text that this reading would hide.
    const isMixed = /[ -~]{12}.{0,400}\n/.test(bytes.toString('latin1')) && bytes.includes('=');
    return text !== undefined && !isMixed && controlShare(text) < 0.02 ? { text, encoding: wide } : undefined;
  }
  const encoding = isUtf8(bytes) ? 'utf-8' : 'latin1';
  const text = bytes.toString(encoding);
  const isBinary = text.startsWith('%PDF-') || (bytes.includes(0) && (controlShare(text) > 0.02 || /\0.?\0.?\0/s.test(text)));
  return isBinary ? undefined : { text, encoding };
}

export function encodeContent({ text, encoding }: Content): Buffer {
  if (encoding === 'utf-8' || encoding === 'latin1') return Buffer.from(text, encoding);
  if (encoding === 'utf-16le') return Buffer.from(text, 'utf16le');
  if (encoding === 'utf-16be') return Buffer.from(text, 'utf16le').swap16();
  const points = Array.from(text, (character) => character.codePointAt(0) ?? 0);
  const bytes = Buffer.alloc(points.length * 4);
  for (const [index, point] of points.entries()) bytes.writeUInt32LE(point, index * 4);
  return encoding === 'utf-32be' ? bytes.swap32() : bytes;
}

/** The readable text in a binary file, whether it is stored narrow or wide. */
export function stringsOf(bytes: Buffer): string {
  const text = bytes.toString('latin1');
  const narrow = text.match(/[\t -~]{8,}/g) ?? [];
  const wide = text.match(/(?:[\t -~]\0){7,8192}[\t -~]?/g) ?? [];
  return [...narrow, ...wide.map((run) => run.replaceAll('\0', ''))].join('\n');
}
