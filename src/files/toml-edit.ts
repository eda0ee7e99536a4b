import { parse, stringify, TomlError } from 'smol-toml';
import { isRecord } from '../support/collections.js';
import { usageError } from '../support/errors.js';
import { type KeyPath, valueAt } from './json.js';

/** A table header, a key with its value, a comment or a blank line, with the text it was written as. */
interface Statement {
  text: string;
  kind: 'header' | 'pair' | 'other';
  /** From the top of the document. */
  keyPath: string[];
}

export function parseToml(text: string, name: string): Record<string, unknown> {
  try {
    return parse(text, { integersAsBigInt: 'asNeeded' });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split('\n')[0]?.replace('Invalid TOML document: ', '');
    throw usageError(
      'invalid-toml',
      `${name}:${error.line}:${error.column}: ${cause}.`,
      'Fix the TOML there. The file was not changed.',
    );
  }
}

function parses(text: string): boolean {
  try {
    parseToml(text, '');
    return true;
  } catch {
    return false;
  }
}

const KEY = /^\s*\[{0,2}((?:[\w\s.-]|"(?:[^"\\]|\\.)*"|'[^']*')+)/;

/** Lets the real parser undo the quoting of a dotted key. */
function keyPathOf(statement: string): string[] {
  const keyPath: string[] = [];
  let value: unknown = parse(`${KEY.exec(statement)?.[1]} = 0`);
  while (isRecord(value)) {
    const [key, inner] = Object.entries(value)[0] as [string, unknown];
    keyPath.push(key);
    value = inner;
  }
  return keyPath;
}

/** A statement ends at the first line end where the real parser accepts it. */
function statementsOf(text: string): Statement[] {
  const statements: Statement[] = [];
  let table: string[] = [];
  let current = '';
  for (const line of (text.endsWith('\n') || !text ? text : `${text}\n`).split(/(?<=\n)/)) {
    current += line;
    if (!parses(current)) continue;
    const kind = /^\s*(#|$)/.test(current) ? 'other' : /^\s*\[/.test(current) ? 'header' : 'pair';
    if (kind === 'header') table = keyPathOf(current);
    statements.push({ text: current, kind, keyPath: kind === 'pair' ? [...table, ...keyPathOf(current)] : table });
    current = '';
  }
  return statements;
}

const startsWith = (keyPath: KeyPath, prefix: KeyPath): boolean => prefix.every((key, index) => keyPath[index] === key);
const nest = (keyPath: KeyPath, value: unknown): unknown => keyPath.reduceRight((inner, key) => ({ [key]: inner }), value);

function checked(edited: string, name: string, keyPath: KeyPath, shouldExist: boolean): string {
  if (parses(edited) && (valueAt(parseToml(edited, name), keyPath) !== undefined) === shouldExist) return edited;
  throw usageError(
    'invalid-toml',
    `${name}: "${keyPath.join('.')}" lies in an inline or dotted table, which cannot be edited safely.`,
    `Write it as a [${keyPath[0]}] table. The file was not changed.`,
  );
}

/** Removes a key or a whole table. Comments stay. */
export function removeTomlValue(text: string, name: string, keyPath: KeyPath): string {
  if (valueAt(parseToml(text, name), keyPath) === undefined) return text;
  const isDropped = (statement: Statement | undefined): boolean =>
    !!statement && statement.kind !== 'other' && startsWith(statement.keyPath, keyPath);
  const kept = statementsOf(text).filter((statement, index, all) => {
    const isGapAboveTable = !statement.text.trim() && all[index + 1]?.kind === 'header' && isDropped(all[index + 1]);
    return !isDropped(statement) && !isGapAboveTable;
  });
  const edited = kept.map((statement) => statement.text).join('');
  return checked(edited.replace(/^\n+/, ''), name, keyPath, false);
}

/** Sets a key, or a whole table when `value` is an object. Everything else stays as written. */
export function setTomlValue(text: string, name: string, keyPath: KeyPath, value: unknown): string {
  const written = typeof value === 'object' || valueAt(parseToml(text, name), keyPath) === undefined ? [] : statementsOf(text);
  const pair = written.find(
    (old) => old.kind === 'pair' && old.keyPath.length === keyPath.length && startsWith(old.keyPath, keyPath),
  );
  if (pair) {
    // A key that has a value keeps its place.
    pair.text = `${KEY.exec(pair.text)?.[0]}${stringify({ key: value }).trim().slice('key '.length)}\n`;
    return checked(written.map((statement) => statement.text).join(''), name, keyPath, true);
  }
  const statements = statementsOf(removeTomlValue(text, name, keyPath));
  const texts = statements.map((statement) => statement.text);
  const table = keyPath.slice(0, -1);
  const header = statements.findIndex(
    (statement) =>
      statement.kind === 'header' && statement.keyPath.length === table.length && startsWith(statement.keyPath, table),
  );
  if (isRecord(value) || (table.length > 0 && header < 0)) {
    texts.push(`${texts.join('').trim() ? '\n' : ''}${stringify(nest(keyPath, value)).trim()}\n`);
  } else {
    const gap = header < 0 && statements[0]?.kind === 'header' ? '\n' : '';
    texts.splice(header + 1, 0, `${stringify(nest(keyPath.slice(-1), value)).trim()}\n${gap}`);
  }
  return checked(texts.join(''), name, keyPath, true);
}
