import type { Span } from '../redaction/rule.js';
import { usageError } from '../support/errors.js';
import { escapeRegExp } from '../support/words.js';

export interface Replacement {
  keyword: string;
  replacement: string;
}

/** A stretch of a text, and what is to stand in its place. */
export interface Hidden extends Span {
  other: string;
}

/** A word in a text. `other` is the other side of its pair, in the same style. */
export interface Hit extends Hidden {
  /** Which of the pairs it is. */
  pair: number;
}

const WORD = /\p{Lu}?[\p{Ll}\p{M}]+|(?:\p{Lu}\p{M}*)+(?![\p{Ll}\p{M}])|\p{N}+|[\p{L}\p{M}]+/gu;
const ENCODED_SPACE = /%20|&nbsp;/gi;
const SEPARATOR = /%20|[^\p{L}\p{M}\p{N}]+/u;
const EXAMPLE = 'Write it as --replace XCorp=Acme.';

const wordsOf = (name: string): string[] => name.match(WORD) ?? [];
const fold = (name: string): string => wordsOf(name).join('').normalize().toLowerCase();
const isUpper = (text: string): boolean => text !== text.toLowerCase() && text === text.toUpperCase();
const capital = (word: string): string => word.replace(/^./u, (first) => first.toUpperCase());

/** Whether a word starts at `offset`, as after a space, in `fooBar`, in `HTTPServer`, or after `\n`. */
export function isWordEdge(text: string, offset: number): boolean {
  const [before, after] = [text.slice(Math.max(0, offset - 3), offset), text.slice(offset, offset + 2)];
  if (!/\p{L}$/u.test(before) || !/^\p{L}/u.test(after) || /(\\[nrt]|%\d[A-F])$/.test(before)) return true;
  return /\p{Lu}$/u.test(before) ? /^\p{Lu}\p{Ll}/u.test(after) : !/^\p{Ll}/u.test(after);
}

/** `name` in the case and with the separators of `found`, which is some spelling of its partner `typed`. */
function inStyleOf(found: string, typed: string, name: string, separators: readonly string[]): string {
  const words = wordsOf(name);
  const letters = found.replace(ENCODED_SPACE, '');
  const isLower = letters === letters.toLowerCase() && (letters !== letters.toUpperCase() || found !== typed);
  const styled = words.map((word, index) => {
    if (isUpper(letters)) return word.toUpperCase();
    if (isLower || (index === 0 && /^\p{Ll}/u.test(found))) return word.toLowerCase();
    return found === typed && SEPARATOR.test(name) && separators.some(Boolean) ? word : capital(word);
  });
  const usual = separators.find(Boolean) ?? '';
  const between = (index: number): string => (separators.length === words.length - 1 ? (separators[index] ?? '') : usual);
  return styled.map((word, index) => (index === 0 ? word : between(index - 1) + word)).join('');
}

function patternOf(name: string): string {
  const spelled = (word: string): string =>
    `(?:${[...new Set([word.normalize('NFC'), word.normalize('NFD'), word.toUpperCase()])].map(escapeRegExp).join('|')})`;
  const typed = name.split(WORD).filter(Boolean).map(escapeRegExp);
  return wordsOf(name)
    .map(spelled)
    .join(`(${[...typed, '__', '[-_. \\u00a0]', ENCODED_SPACE.source, ''].join('|')})`);
}

/** Finds one side of the pairs in any case style, the longest first. */
export class WordFinder {
  private readonly any: RegExp | undefined;
  private readonly pairs: { from: string; to: string; pair: number; pattern: RegExp; startsShort: boolean }[];

  constructor(pairs: readonly [from: string, to: string][]) {
    this.pairs = pairs
      .map(([from, to], pair) => ({
        from,
        to,
        pair,
        pattern: new RegExp(patternOf(from), 'iuy'),
        startsShort: (wordsOf(from)[0] ?? '').length < 3,
      }))
      .sort((a, b) => fold(b.from).length - fold(a.from).length);
    this.any = pairs.length > 0 ? new RegExp(this.pairs.map(({ pattern }) => pattern.source).join('|'), 'giu') : undefined;
  }

  /** The hits that lie clear of `taken`, which is in order. */
  find(text: string, taken: readonly Span[] = []): Hit[] {
    const hits: Hit[] = [];
    const { any } = this;
    if (!any) return hits;
    let next = 0;
    any.lastIndex = 0;
    for (let match = any.exec(text); match; match = any.exec(text)) {
      while ((taken[next]?.end ?? Number.POSITIVE_INFINITY) <= match.index) next++;
      const hit = this.hitAt(text, match.index, taken[next]?.start ?? text.length);
      if (hit) hits.push(hit);
      any.lastIndex = hit?.end ?? match.index + String.fromCodePoint(text.codePointAt(match.index) ?? 0).length;
    }
    return hits;
  }

  private hitAt(text: string, start: number, limit: number): Hit | undefined {
    for (const { from, to, pair, pattern, startsShort } of this.pairs) {
      pattern.lastIndex = start;
      const [found, ...separators] = pattern.exec(text) ?? [];
      if (!found || start + found.length > limit) continue;
      // `x-corp` is the keyword XCorp, but the end of `tax-corp` is not.
      if (startsShort && separators[0] && !isWordEdge(text, start)) continue;
      return { start, end: start + found.length, pair, other: inStyleOf(found, from, to, separators) };
    }
    return undefined;
  }
}

export const keywordFinder = (pairs: readonly Replacement[]): WordFinder =>
  new WordFinder(pairs.map(({ keyword, replacement }) => [keyword, replacement]));

export const replacementFinder = (pairs: readonly Replacement[]): WordFinder =>
  new WordFinder(pairs.map(({ keyword, replacement }) => [replacement, keyword]));

function parsePair(written: string): Replacement {
  const [keyword = '', replacement = '', ...more] = written.split('=').map((side) => side.trim());
  const refuse = (cause: string): Error => usageError('invalid-replacement', `--replace ${written}: ${cause}.`, EXAMPLE);
  if (!keyword || !replacement || more.length > 0) throw refuse('it needs a keyword, one "=" and a replacement');
  if (fold(keyword).length < 2 || fold(replacement).length < 2 || written.length > 200)
    throw refuse('each side needs 2 to 100 letters');
  if (/[\\/\p{Cc}]/u.test(keyword)) throw refuse('a keyword cannot hold a slash or a control character');
  if (!/^\p{L}[\p{L}\p{M}\p{N} ._-]*$/u.test(replacement))
    throw refuse('a replacement starts with a letter, and holds only letters, digits, spaces, ".", "_" and "-"');
  return { keyword, replacement };
}

/** `existing` and then each new `Keyword=Replacement`, without repeats. */
export function addReplacements(existing: readonly Replacement[], written: readonly string[]): Replacement[] {
  const all = [...existing];
  const refuse = (message: string, hint: string): Error => usageError('invalid-replacement', message, hint);
  // A keyword may hold a comma, so one parts two pairs only after a replacement.
  for (const pair of written.flatMap((pairs) => pairs.split(/(?<==[^,]*),/)).map(parsePair)) {
    const twin = all.find(({ keyword }) => fold(keyword) === fold(pair.keyword));
    const rival = all.find(({ replacement }) => fold(replacement) === fold(pair.replacement));
    if (twin && twin === rival) continue;
    if (twin)
      throw refuse(`"${twin.keyword}" is already replaced by "${twin.replacement}".`, 'Keep that, or pull into a new folder.');
    if (rival)
      throw refuse(
        `"${rival.replacement}" already stands for "${rival.keyword}", so new text could not be put back.`,
        'Give each keyword its own replacement.',
      );
    all.push(pair);
  }
  for (const { keyword } of all) {
    const holder = all.find(({ replacement }) => fold(replacement).includes(fold(keyword)));
    if (holder)
      throw refuse(`The replacement "${holder.replacement}" holds the keyword "${keyword}".`, 'Choose another replacement.');
  }
  return all;
}
