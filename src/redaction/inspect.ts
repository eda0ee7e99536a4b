// What gather and cloak decide about one file, and how they report it.
import { type Content, decodeContent, stringsOf } from './content.js';
import type { Finding } from './redact.js';
import type { Match } from './rule.js';
import { distinctiveValues, type Scanner } from './scanner.js';

/** A larger file is left out, which bounds memory. */
export const LARGEST_FILE_BYTES = 32 * 1024 * 1024;

export const LEFT_OUT_REASONS = {
  'secret-file': 'holds only secrets',
  'team-rule': 'the rules leave it out',
  'too-large': `larger than ${LARGEST_FILE_BYTES / 1024 / 1024} MB`,
  binary: 'binary, so it cannot be scanned',
  'binary-secret': 'binary, and holds a secret',
  'binary-keyword': 'binary, and holds a keyword',
  symlink: 'a symbolic link',
  submodule: 'a submodule',
  'unsafe-path': 'its name cannot be written safely here',
} as const;

export interface LeftOut {
  file: string;
  reason: keyof typeof LEFT_OUT_REASONS;
}

export interface RedactionReport {
  findings: (Finding & { file: string })[];
  leftOut: LeftOut[];
  /** Binary files, copied as they are. */
  unscanned: string[];
}

export const emptyReport = (): RedactionReport => ({ findings: [], leftOut: [], unscanned: [] });

export type Inspection =
  { kind: 'text'; content: Content; matches: Match[] } | { kind: 'binary' } | { kind: 'left-out'; reason: LeftOut['reason'] };

const KEY_FILE = /^\ufeff?\s*(-----BEGIN [A-Z0-9 ]*PRIVATE KEY[A-Z ]*-----\s|PuTTY-User-Key-File)/;

export function inspectFile(scanner: Scanner, file: string, bytes: Buffer): Inspection {
  const content = decodeContent(bytes);
  if (content) {
    if (KEY_FILE.test(content.text.slice(0, 200))) return { kind: 'left-out', reason: 'secret-file' };
    return { kind: 'text', content, matches: scanner.scan(content.text, file) };
  }
  // Changing a binary file would damage it, so one whose readable text holds a secret is left out whole.
  const strings = stringsOf(bytes);
  const hasSecret = scanner.scan(strings).some(({ category }) => category !== 'email');
  return hasSecret ? { kind: 'left-out', reason: 'binary-secret' } : { kind: 'binary' };
}

/** A larger one is a key store or a dump, and not a list of settings. */
export const LARGEST_SECRET_FILE_BYTES = 256 * 1024;

/** The values in a file that is left out, such as `.env`, to hide in the files that repeat them. */
export function secretsIn(scanner: Scanner, file: string, bytes: Buffer): string[] {
  const { text = '' } = (bytes.length <= LARGEST_SECRET_FILE_BYTES && decodeContent(bytes)) || {};
  return distinctiveValues(text, scanner.scan(text, file));
}
