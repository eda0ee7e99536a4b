// Single keys in JSON and TOML files, and single items in JSON lists.
import { conflictSides } from '../files/conflicts.js';
import { fromPointer, type KeyPath, parseJson, toPointer, valueAt } from '../files/json.js';
import { appendJsonItem, removeJsonValue, setJsonValue } from '../files/json-edit.js';
import { hashOf } from '../files/text.js';
import { parseToml, removeTomlValue, setTomlValue } from '../files/toml-edit.js';
import { isRecord, remembering } from '../support/collections.js';
import { MetarepoError } from '../support/errors.js';
import type { Claims } from './claims.js';

/** A file is read once for each key, and every repo's bridge makes nearly the same edits. */
const recent: typeof remembering = (work) => remembering(work, 200);

const JSON_SYNTAX = { blank: '{}\n', parse: recent(parseJson), set: recent(setJsonValue), remove: removeJsonValue };
const TOML_SYNTAX = { blank: '', parse: recent(parseToml), set: recent(setTomlValue), remove: removeTomlValue };
const appendItem = recent(appendJsonItem);
const hashOfWanted = recent(hashOfValue);
const syntaxOf = (file: string): typeof JSON_SYNTAX => (file.endsWith('.toml') ? TOML_SYNTAX : JSON_SYNTAX);

/** The same for any order of keys, since tools rewrite their own settings. */
export function hashOfValue(value: unknown): string {
  const ordered = (_key: string, inner: unknown): unknown =>
    isRecord(inner)
      ? Object.fromEntries(
          Object.keys(inner)
            .sort()
            .map((key) => [key, inner[key]]),
        )
      : typeof inner === 'bigint'
        ? `${inner}`
        : inner;
  return hashOf(JSON.stringify(value, ordered));
}

/** A merge conflict that lies wholly in our keys needs no hand work: one side is taken, and its values are then regenerated. */
function resolveConflict({ draft, previous }: Claims, file: string): void {
  if (!draft.readBytes(file)?.includes('<<<<<<< ')) return;
  const { parse, remove } = syntaxOf(file);
  const owned = previous.keys[file] ?? {};
  const valueIn = (text: string, pointer: string): unknown => valueAt(parse(text, file), fromPointer(pointer));
  const usersPart = (side: string): string =>
    Object.keys(owned).reduce(
      (text, key) => (valueIn(text, key) === undefined ? text : remove(text, file, fromPointer(key))),
      side,
    );
  const [ours, theirs] = conflictSides(draft.readText(file) ?? '');
  try {
    if (usersPart(ours) !== usersPart(theirs)) return;
    for (const pointer of Object.keys(owned)) owned[pointer] = hashOfValue(valueIn(ours, pointer) ?? null);
    draft.writeText(file, ours);
  } catch (error) {
    // Opening the file reports the conflict.
    if (!(error instanceof MetarepoError)) throw error;
  }
}

function open({ draft }: Claims, file: string, keyPath: KeyPath): { text: string; current: unknown } {
  const saved = draft.readText(file);
  const text = saved?.trim() ? saved : syntaxOf(file).blank;
  return { text, current: valueAt(syntaxOf(file).parse(text, file), keyPath) };
}

/** Sets a key, unless the user has given it a value of their own. */
export function claimKey(claims: Claims, file: string, keyPath: KeyPath, value: unknown): void {
  const { draft, previous, next, force } = claims;
  const pointer = toPointer(keyPath);
  const own = (hash: string): void => {
    next.keys[file] = { ...next.keys[file], [pointer]: hash };
  };
  resolveConflict(claims, file);
  const owned = next.keys[file]?.[pointer] ?? previous.keys[file]?.[pointer];
  if (owned) own(owned);
  const { text, current } = open(claims, file, keyPath);
  const [has, wanted] = [current === undefined ? undefined : hashOfValue(current), hashOfWanted(value)];
  if (has === wanted) {
    if (owned) own(wanted);
  } else if (has === undefined || has === owned || (owned && force)) {
    if (draft.writeText(file, syntaxOf(file).set(text, file, keyPath, value))) own(wanted);
  } else {
    const message = `${file} has its own value for "${keyPath.join('.')}", which was kept.`;
    draft.report('warning', file, {
      code: 'own-value',
      message,
      hint: 'To have it generated, delete that key and run `yarn metarepo sync`.',
    });
  }
}

export function claimItem(claims: Claims, file: string, keyPath: KeyPath, item: unknown): void {
  const { draft, previous, next } = claims;
  const [pointer, wanted] = [toPointer(keyPath), hashOfValue(item)];
  const own = (): void => {
    next.items[file] = { ...next.items[file], [pointer]: [...new Set(next.items[file]?.[pointer]).add(wanted)] };
  };
  if (previous.items[file]?.[pointer]?.includes(wanted)) own();
  const { text, current } = open(claims, file, keyPath);
  if (Array.isArray(current) && current.some((present) => hashOfValue(present) === wanted)) return;
  if (draft.writeText(file, appendItem(text, file, keyPath, item))) own();
}

/** Removes a value, then each container and finally the file that this leaves empty. */
function removeAndPrune(claims: Claims, file: string, keyPath: KeyPath): void {
  const syntax = syntaxOf(file);
  let { text } = open(claims, file, keyPath);
  for (let length = keyPath.length; length > 0; length--) {
    const value = valueAt(syntax.parse(text, file), keyPath.slice(0, length));
    if (length < keyPath.length && Object.keys(value ?? {}).length > 0) break;
    text = syntax.remove(text, file, keyPath.slice(0, length));
  }
  if (text.trim() === syntax.blank.trim()) claims.draft.delete(file);
  else claims.draft.writeText(file, text);
}

/** A value that the user has changed stays. */
export function releaseKey(claims: Claims, file: string, pointer: string, hash: string): void {
  const { current } = open(claims, file, fromPointer(pointer));
  if (current !== undefined && hashOfValue(current) === hash) removeAndPrune(claims, file, fromPointer(pointer));
}

export function releaseItem(claims: Claims, file: string, pointer: string, hash: string): void {
  const { current } = open(claims, file, fromPointer(pointer));
  const index = Array.isArray(current) ? current.findIndex((item) => hashOfValue(item) === hash) : -1;
  if (index >= 0) removeAndPrune(claims, file, [...fromPointer(pointer), index]);
}
