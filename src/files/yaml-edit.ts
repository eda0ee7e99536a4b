// Edits YAML as text, so that every other line stays exactly as its author wrote it.
import { isDeepStrictEqual } from 'node:util';
import { isMap, isNode, isScalar, isSeq, type Node, type Pair, type YAMLMap, type YAMLSeq } from 'yaml';
import { usageError } from '../support/errors.js';
import { type KeyPath, valueAt } from './json.js';
import { formatYaml, parseYaml, parseYamlDocument } from './yaml.js';

const startOf = (node: unknown): number => (node as Node).range?.[0] ?? 0;
const lineStart = (text: string, offset: number): number => (offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1);
const columnOf = (text: string, offset: number): number => offset - lineStart(text, offset);
const splice = (text: string, from: number, to: number, put: string): string => text.slice(0, from) + put + text.slice(to);
const indented = (block: string, columns: number): string => block.replace(/^(?=.)/gm, ' '.repeat(columns));
const terminated = (text: string): string => (text === '' || text.endsWith('\n') ? text : `${text}\n`);

/** Where the node's last value ends. A block collection's own range takes in the comments after it. */
function endOf(node: unknown): number {
  if (!isNode(node)) return 0;
  if (!(isMap(node) || isSeq(node)) || node.flow) return node.range?.[1] ?? 0;
  const last = node.items.at(-1);
  return isMap(node) ? endOfPair(last as Pair) : endOf(last);
}

const endOfPair = (pair: Pair): number => Math.max(endOf(pair.key), endOf(pair.value));
const afterLine = (text: string, end: number): number => text.indexOf('\n', end - 1) + 1;

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  return typeof value === 'string' && /^[a-z][\w./:-]*\w$/i.test(value) ? formatYaml(value).trimEnd() : JSON.stringify(value);
}

function nodeAt(text: string, file: string, keyPath: KeyPath): unknown {
  const document = parseYamlDocument(text, file);
  return keyPath.length === 0 ? document.contents : document.getIn(keyPath, true);
}

const pairOf = (map: YAMLMap, key: string): Pair | undefined =>
  map.items.find((pair) => isScalar(pair.key) && pair.key.value === key);

/** Refuses an edit that means anything but `change`, as one through an anchor would. */
function verified(before: string, after: string, file: string, change: (data: unknown) => void): string {
  try {
    const expected = JSON.parse(JSON.stringify(parseYaml(before, file) ?? {}));
    change(expected);
    if (isDeepStrictEqual(JSON.parse(JSON.stringify(parseYaml(after, file))), expected)) return after;
  } catch {
    // The edit broke the file, which is refused just the same.
  }
  throw usageError(
    'cannot-edit',
    `${file} cannot be edited there without changing something else, perhaps through an anchor.`,
    'Make this change by hand. Nothing was written.',
  );
}

/** Puts `body` after the colon of a pair, in place of its value, keeping a comment on that line. */
function replaceValue(text: string, pair: Pair, body: { inline: string } | { block: string }): string {
  const afterColon = text.indexOf(':', endOf(pair.key)) + 1;
  const isEmpty = endOf(pair.value) <= startOf(pair.value);
  const end = isEmpty ? afterColon : endOf(pair.value) - (text[endOf(pair.value) - 1] === '\n' ? 1 : 0);
  if ('block' in body)
    return splice(text, afterColon, afterLine(text, end + 1), text.slice(end, afterLine(text, end + 1)) + body.block);
  const comments = text.slice(afterColon, end).match(isSeq(pair.value) && !pair.value.flow ? /(?<=\s)#.*/g : /^$/g) ?? [];
  return splice(text, afterColon, end, [` ${body.inline}`, ...comments].join(' ').trimEnd());
}

function withField(text: string, map: unknown, key: string, value: unknown): string {
  if (!isMap(map)) return `${text}${key}: ${inline(value)}\n`;
  const pair = pairOf(map, key);
  if (pair) return replaceValue(text, pair, { inline: inline(value) });
  const last = map.items.at(-1);
  const end = last ? endOfPair(last) : startOf(map) + 1;
  if (map.flow) return splice(text, end, end, `${last ? ', ' : ''}${inline(key)}: ${inline(value)}`);
  const line = indented(`${key}: ${inline(value)}\n`, columnOf(text, startOf(map.items[0]?.key)));
  return splice(text, afterLine(text, end), afterLine(text, end), line);
}

/** Sets a field of the map at `keyPath` to a scalar or a list of scalars. */
export function setYamlField(source: string, file: string, keyPath: KeyPath, key: string, value: unknown): string {
  const text = terminated(source);
  const edited = withField(text, nodeAt(text, file, keyPath), key, value);
  return verified(text, edited, file, (data) => Reflect.set(valueAt(data, keyPath) as object, key, value));
}

/** From the start of the line that holds an item's dash, to the end of its last line. */
function itemSpan(text: string, list: YAMLSeq, index: number): [from: number, to: number] {
  const from = index === 0 ? lineStart(text, startOf(list)) : afterLine(text, endOf(list.items[index - 1]));
  return [from + Math.max(0, text.slice(from).search(/^ *-(?=\s)/m)), afterLine(text, endOf(list.items[index]))];
}

/** Whether the author leaves a blank line between items. */
function isSpaced(text: string, list: YAMLSeq): boolean {
  return list.items.length > 1 && /^ *\n/m.test(text.slice(itemSpan(text, list, 0)[1], itemSpan(text, list, 1)[0]));
}

function withItems(text: string, file: string, key: string, values: object[], written: string): string {
  const top = nodeAt(text, file, []);
  const pair = isMap(top) ? pairOf(top, key) : undefined;
  const list = pair?.value;
  if (!pair) return `${text}${key}:\n${indented(written, 2)}`;
  if (isSeq(list) && list.flow && (list.items.length > 0 || (top as YAMLMap).flow)) {
    const end = list.items.length > 0 ? endOf(list.items.at(-1)) : startOf(list) + 1;
    return splice(text, end, end, `${list.items.length > 0 ? ', ' : ''}${JSON.stringify(values).slice(1, -1)}`);
  }
  if (!isSeq(list) || list.flow) return replaceValue(text, pair, { block: indented(written, 2) });
  const end = afterLine(text, endOf(list));
  return splice(text, end, end, (isSpaced(text, list) ? '\n' : '') + indented(written, columnOf(text, startOf(list))));
}

/** Adds to the list under a top-level key. `written` is the items as YAML, with their dashes in the first column. */
export function appendYamlItems(
  source: string,
  file: string,
  key: string,
  values: object[],
  written = formatYaml(values),
): string {
  const text = terminated(source);
  return verified(text, withItems(text, file, key, values, written), file, (data) => {
    const before = (valueAt(data, [key]) ?? []) as unknown[];
    Reflect.set(data as object, key, [...before, ...JSON.parse(JSON.stringify(values))]);
  });
}

/** An item as its author wrote it, with the comments right above it, for `appendYamlItems`. */
export function writtenYamlItem(source: string, file: string, key: string, index: number): string | undefined {
  const text = terminated(source);
  const list = nodeAt(text, file, [key]);
  if (!isSeq(list) || list.flow) return undefined;
  const [from, to] = itemSpan(text, list, index);
  const lines = text.slice(0, from).split('\n').slice(0, -1);
  const comments = lines.slice(lines.findLastIndex((line) => !/^ *#/.test(line)) + 1);
  const margin = new RegExp(`^ {0,${columnOf(text, startOf(list))}}`, 'gm');
  return [...comments, text.slice(from, to)].join('\n').replace(margin, '');
}

/** Removes an item's own lines from the list under a top-level key. Comments around it stay. */
export function removeYamlItem(source: string, file: string, key: string, index: number): string {
  const text = terminated(source);
  const list = nodeAt(text, file, [key]) as YAMLSeq;
  let edited: string;
  if (list.flow) {
    const [next, previous] = [list.items[index + 1], list.items[index - 1]];
    const from = next || !previous ? startOf(list.items[index]) : endOf(previous);
    edited = splice(text, from, next ? startOf(next) : endOf(list.items[index]), '');
  } else {
    const [from, to] = itemSpan(text, list, index);
    const leavesGap = text.slice(from - 2, from) === '\n\n' && (text[to] ?? '\n') === '\n';
    edited = splice(text, leavesGap ? from - 1 : from, to, '');
  }
  return verified(text, edited, file, (data) => {
    const kept = (valueAt(data, [key]) as unknown[]).toSpliced(index, 1);
    Reflect.set(data as object, key, kept.length > 0 || list.flow ? kept : null);
  });
}
