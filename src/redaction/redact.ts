import { randomBytes } from 'node:crypto';
import { placeholderFor } from './placeholder.js';
import type { Category, Match, Span } from './rule.js';
import type { RedactionSettings } from './rules.js';
import { Scanner } from './scanner.js';

/** Where a secret is and which rule found it. It never holds the value. */
export interface Finding {
  rule: string;
  category: Category;
  line: number;
}

export interface FindOptions {
  /** The text's path. Its ending tells code, where a bare word is a name, from configuration, where it is a value. */
  file?: string;
  /** A team's own rules. */
  settings?: RedactionSettings;
  /** Default: every category. */
  only?: readonly Category[];
}

export interface RedactOptions extends FindOptions {
  /** Placeholders are the same under the same key. Default: a random key that lasts as long as the process. */
  key?: Uint8Array;
  /** Writes each placeholder instead, such as a fixed word. */
  placeholder?(rule: string): string;
}

let processKey: Buffer | undefined;

/** Gives the line of each offset, which must come in order. */
export function lineCounter(text: string): (offset: number) => number {
  const breaks = /\r\n?|\n/g;
  let next = breaks.exec(text);
  let line = 1;
  return (offset) => {
    for (; next && next.index < offset; next = breaks.exec(text)) line++;
    return line;
  };
}

export function findingsOf(text: string, matches: readonly Match[]): Finding[] {
  const lineOf = lineCounter(text);
  return matches
    .filter(({ continues }) => !continues)
    .map(({ rule, category, start }) => ({ rule, category, line: lineOf(start) }));
}

/** `spans` are in order and do not overlap. */
export function replaceSpans<Item extends Span>(
  text: string,
  spans: readonly Item[],
  replacement: (span: Item) => string,
): string {
  let result = '';
  let offset = 0;
  for (const span of spans) {
    result += text.slice(offset, span.start) + replacement(span);
    offset = span.end;
  }
  return result + text.slice(offset);
}

export function hideMatches(text: string, matches: readonly Match[], key: Uint8Array): string {
  return replaceSpans(text, matches, ({ start, end }) => placeholderFor(text.slice(start, end), key));
}

/** Finds secrets, email addresses and internal addresses in a text. */
export function findSecrets(text: string, { file, settings, only }: FindOptions = {}): Finding[] {
  return findingsOf(text, new Scanner(settings, only).scan(text, file));
}

/** Replaces what `findSecrets` finds with placeholders. Every other character stays. */
export function redactText(
  text: string,
  { file, settings, only, key, placeholder }: RedactOptions = {},
): { text: string; findings: Finding[] } {
  processKey ??= randomBytes(32);
  const matches = new Scanner(settings, only).scan(text, file);
  const hidden = placeholder
    ? replaceSpans(text, matches, ({ rule }) => placeholder(rule))
    : hideMatches(text, matches, key ?? processKey);
  return { text: hidden, findings: findingsOf(text, matches) };
}
