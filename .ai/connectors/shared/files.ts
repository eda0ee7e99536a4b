// Reads files as people save them: with a byte-order mark, as UTF-16, with CRLF, and JSON with comments.
import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import { badConfig } from './errors.js';

const MOST_BYTES = 16 * 1024 * 1024;
const MOST_NESTING = 100;
const JSON_TOKEN = /\s+|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|("[^"\\\n]*(?:\\.[^"\\\n]*)*"?|[\w.+-]+|[\s\S])/g;

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function decodeText(bytes: Buffer, name: string): string {
  if (bytes.length > MOST_BYTES) throw badConfig(`${name} is larger than 16 MB.`, 'Make it smaller.');
  const [first, second] = bytes.length % 2 === 0 ? bytes : [];
  const isLittleEndian = (first === 0xff && second === 0xfe) || (!!first && second === 0);
  const isBigEndian = (first === 0xfe && second === 0xff) || (first === 0 && !!second);
  if (!isLittleEndian && !isBigEndian && !isUtf8(bytes)) {
    throw badConfig(`${name}: the encoding is neither UTF-8 nor UTF-16.`, 'Save the file as UTF-8.');
  }
  const text = isBigEndian
    ? Buffer.from(bytes).swap16().toString('utf16le')
    : bytes.toString(isLittleEndian ? 'utf16le' : 'utf8');
  return text.replace(/^\ufeff+/, '').replace(/\r\n?/g, '\n');
}

/** Errors give the line and never quote it, as JSON.parse would: the line may hold a secret. */
export function parseJson(text: string, name: string): unknown {
  const tokens = [...text.matchAll(JSON_TOKEN)].filter((match) => match[1] !== undefined);
  let at = 0;
  const fail = (cause: string): never => {
    const line = text.slice(0, tokens[at]?.index).split('\n').length;
    throw badConfig(`${name}:${line}: ${cause}.`, 'Fix the JSON there.');
  };
  const take = (token: string): boolean => tokens[at]?.[0] === token && ++at > 0;
  const scalar = (): unknown => {
    try {
      const value = JSON.parse(tokens[at]?.[0] ?? '');
      at++;
      return value;
    } catch {
      return fail('a value is missing or malformed. Text needs straight double quotes, and \\\\ for a backslash');
    }
  };
  const until = (closer: string, readItem: () => void): void => {
    while (!take(closer)) {
      readItem();
      if (!take(',') && tokens[at]?.[0] !== closer) fail(`"," or "${closer}" is missing`);
    }
  };
  const value = (depth: number): unknown => {
    if (depth > MOST_NESTING) fail(`nested more than ${MOST_NESTING} levels deep`);
    if (take('[')) {
      const items: unknown[] = [];
      until(']', () => items.push(value(depth + 1)));
      return items;
    }
    if (!take('{')) return scalar();
    const entries = new Map<unknown, unknown>();
    until('}', () => {
      if (!tokens[at]?.[0].startsWith('"')) fail('a key in straight double quotes is missing');
      const key = scalar();
      if (!take(':')) fail('":" is missing');
      if (entries.has(key)) fail(`the key "${key}" appears twice`);
      entries.set(key, value(depth + 1));
    });
    return Object.fromEntries(entries);
  };
  const whole = value(0);
  return at < tokens.length ? fail('there is text after the end') : whole;
}

/** A JSON object from a file of the workspace. A missing or empty file gives an empty one. */
export function readJsonFile(root: string, file: string): Record<string, unknown> {
  const absolute = path.join(root, file);
  const text = fs.existsSync(absolute) ? decodeText(fs.readFileSync(absolute), file) : '';
  const value = text.trim() ? parseJson(text, file) : {};
  if (isRecord(value)) return value;
  throw badConfig(`${file} does not hold a JSON object.`, 'Put its content between { and }.');
}
