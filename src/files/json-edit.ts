// jsonc-parser's own editor reformats neighbours and drops their comments, so we splice by its offsets.
import { createScanner, findNodeAtLocation, type Node } from 'jsonc-parser';
import { usageError } from '../support/errors.js';
import { type KeyPath, parseJsonTree } from './json.js';

const endOf = (node: Node): number => node.offset + node.length;
const lineStart = (text: string, offset: number): number => (offset > 0 ? text.lastIndexOf('\n', offset - 1) + 1 : 0);
const indentAt = (text: string, offset: number): string => /^[ \t]*/.exec(text.slice(lineStart(text, offset)))?.[0] ?? '';
const isOneLine = (text: string, node: Node): boolean => !text.slice(node.offset, endOf(node)).includes('\n');
const splice = (text: string, from: number, to: number, added = ''): string => text.slice(0, from) + added + text.slice(to);
const indentUnit = (text: string): string => /^[ \t]+(?=["{[])/m.exec(text)?.[0] ?? '  ';

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  const pairs = Object.entries(value).filter(([, inner]) => inner !== undefined);
  if (pairs.length === 0) return '{}';
  return `{ ${pairs.map(([key, inner]) => `${JSON.stringify(key)}: ${inline(inner)}`).join(', ')} }`;
}

function render(text: string, value: unknown, indent: string, onOneLine: boolean): string {
  return onOneLine ? inline(value) : JSON.stringify(value, null, indentUnit(text)).replaceAll('\n', `\n${indent}`);
}

function commaAfter(text: string, node: Node): number | undefined {
  const scanner = createScanner(text, true);
  scanner.setPosition(endOf(node));
  scanner.scan();
  return text[scanner.getTokenOffset()] === ',' ? scanner.getTokenOffset() : undefined;
}

/** Adds a last item, or with `key` a last property, in the style of the one before it. */
function append(text: string, container: Node, value: unknown, key?: string): string {
  const label = key === undefined ? '' : `${JSON.stringify(key)}: `;
  const last = container.children?.at(-1);
  const close = endOf(container) - 1;
  if (last && isOneLine(text, container)) return splice(text, endOf(last), endOf(last), `, ${label}${inline(value)}`);

  const outer = indentAt(text, container.offset);
  const startsItsLine = last && lineStart(text, last.offset) > container.offset;
  const indent = startsItsLine ? indentAt(text, last.offset) : outer + indentUnit(text);
  const item = label + render(text, value, indent, last?.type === 'object' && isOneLine(text, last));
  const hasTrailingComma = last !== undefined && commaAfter(text, last) !== undefined;
  const contentEnd = text.slice(0, close).trimEnd().length;
  const closing = text.slice(contentEnd, close).includes('\n') ? text.slice(contentEnd, close) : `\n${outer}`;
  const added = splice(text, contentEnd, close, `\n${indent}${item}${hasTrailingComma ? ',' : ''}${closing}`);
  return last && !hasTrailingComma ? splice(added, endOf(last), endOf(last), ',') : added;
}

function wrongType(name: string, keyPath: KeyPath, expected: string): Error {
  const what = keyPath.length > 0 ? `"${keyPath.join('.')}"` : 'the top level';
  return usageError('invalid-json', `${name}: ${what} is not ${expected}.`, 'Correct it. The file was not changed.');
}

/** Sets one value, making the objects that lead to it. Everything else stays as written. */
export function setJsonValue(text: string, name: string, keyPath: KeyPath, value: unknown): string {
  const tree = parseJsonTree(text, name);
  const node = findNodeAtLocation(tree, [...keyPath]);
  if (node) {
    const staysOnOneLine = isOneLine(text, node) && (node.children?.length ?? 1) > 0;
    return splice(text, node.offset, endOf(node), render(text, value, indentAt(text, node.offset), staysOnOneLine));
  }
  const parentPath = keyPath.slice(0, -1);
  const key = String(keyPath.at(-1));
  const parent = findNodeAtLocation(tree, parentPath);
  if (!parent) return setJsonValue(text, name, parentPath, { [key]: value });
  if (parent.type !== 'object') throw wrongType(name, parentPath, 'an object');
  return append(text, parent, value, key);
}

export function appendJsonItem(text: string, name: string, keyPath: KeyPath, item: unknown): string {
  const list = findNodeAtLocation(parseJsonTree(text, name), [...keyPath]);
  if (!list) return setJsonValue(text, name, keyPath, [item]);
  if (list.type !== 'array') throw wrongType(name, keyPath, 'a list');
  return append(text, list, item);
}

/** Removes a property or an item, and its line if that leaves it blank. Comments around it stay. */
export function removeJsonValue(text: string, name: string, keyPath: KeyPath): string {
  const value = findNodeAtLocation(parseJsonTree(text, name), [...keyPath]);
  const node = value?.parent?.type === 'property' ? value.parent : value;
  const container = node?.parent;
  if (!node || !container?.children) return text;

  const comma = commaAfter(text, node);
  const previous = container.children[container.children.indexOf(node) - 1];
  const withoutNode = splice(comma === undefined ? text : splice(text, comma, comma + 1), node.offset, endOf(node));
  const start = lineStart(text, node.offset);
  const blankLine = /^[ \t]*\n/.exec(withoutNode.slice(start))?.[0];
  const spaceAfter = comma === undefined ? 0 : (/^ */.exec(withoutNode.slice(node.offset))?.[0].length ?? 0);
  const spaceBefore = comma === undefined && previous && text[node.offset - 1] === ' ' ? 1 : 0;
  const result = blankLine
    ? splice(withoutNode, start, start + blankLine.length)
    : splice(withoutNode, node.offset - spaceBefore, node.offset + spaceAfter);

  const danglingComma = comma === undefined && previous ? commaAfter(text, previous) : undefined;
  if (danglingComma !== undefined) return splice(result, danglingComma, danglingComma + 1);
  const emptied = /^[[{](\s+)[\]}]/.exec(result.slice(container.offset))?.[1];
  return emptied ? splice(result, container.offset + 1, container.offset + 1 + emptied.length) : result;
}
