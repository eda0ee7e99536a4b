// The organisation's template as it was last applied. It is the base of the next merge, which a folder
// or a rewritten branch could not give. One JSON file, so that no tool takes its skills or rules for live ones.
import { isUtf8 } from 'node:buffer';
import type { Draft } from '../files/draft.js';
import { formatJson, parseJson, valueAt } from '../files/json.js';
import { compareText } from '../support/words.js';
import { assertKnownFormat } from './format-version.js';

const FILE = '.metarepo/template.json';
const FORMAT = 1;

/** Content by path from the workspace root. */
export type FileSet = Map<string, Buffer>;

export function readTemplateCopy(draft: Draft): FileSet {
  const stored = parseJson(draft.readText(FILE) ?? '{}', FILE);
  assertKnownFormat(stored, FILE, FORMAT);
  const part = (key: string, encoding: BufferEncoding): [string, Buffer][] =>
    Object.entries(valueAt(stored, [key]) ?? {}).map(([file, content]) => [file, Buffer.from(String(content), encoding)]);
  return new Map([...part('text', 'utf8'), ...part('base64', 'base64')]);
}

export function writeTemplateCopy(draft: Draft, files: FileSet): void {
  const sorted = [...files].sort(([a], [b]) => compareText(a, b));
  const part = (encoding: BufferEncoding): object =>
    Object.fromEntries(
      sorted
        .filter(([, bytes]) => isUtf8(bytes) === (encoding === 'utf8'))
        .map(([file, bytes]) => [file, bytes.toString(encoding)]),
    );
  draft.writeText(FILE, formatJson({ formatVersion: FORMAT, text: part('utf8'), base64: part('base64') }));
}
