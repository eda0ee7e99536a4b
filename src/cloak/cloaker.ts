import { decodeContent } from '../redaction/content.js';
import { KnownValues } from '../redaction/known-values.js';
import { PLACEHOLDER, placeholderFor } from '../redaction/placeholder.js';
import { hideMatches, lineCounter, replaceSpans } from '../redaction/redact.js';
import type { Match, Span } from '../redaction/rule.js';
import { Scanner } from '../redaction/scanner.js';
import { type Hidden, keywordFinder, type WordFinder } from './keywords.js';
import type { CloakMap } from './map.js';
import { tellNeighboursApart } from './neighbours.js';

/** A stretch of a cloaked text, and what the real text has there. */
export interface Swap extends Span {
  real: string;
}

/** A cloaked text, with all that is needed to get the real one back exactly. */
export interface Cloaked {
  text: string;
  swaps: Swap[];
}

export function realText({ text, swaps }: Cloaked): string {
  return replaceSpans(text, swaps, ({ real }) => real);
}

/** Puts each hit's `other` in its place, and records what was there. */
export function swapOut(real: string, hits: readonly Hidden[]): Cloaked {
  const swaps: Swap[] = [];
  let shift = 0;
  const text = replaceSpans(real, hits, ({ start, end, other }) => {
    swaps.push({ start: start + shift, end: start + shift + other.length, real: real.slice(start, end) });
    shift += other.length - (end - start);
    return other;
  });
  return { text, swaps };
}

export const byStart = (a: Span, b: Span): number => a.start - b.start;

export function spansOf(text: string, pattern: RegExp): Span[] {
  return Array.from(text.matchAll(pattern), ({ index, 0: found }) => ({ start: index, end: index + found.length }));
}

/** Hides a map's keywords and secrets. Each secret that it meets is added to the map. */
export class Cloaker {
  readonly scanner: Scanner;
  readonly map: CloakMap;
  private readonly key: Uint8Array;
  private readonly keywords: WordFinder;
  private readonly known = new KnownValues();
  private readonly knownBefore: Set<string>;

  constructor(map: CloakMap, placeholderKey: Uint8Array) {
    this.map = map;
    this.key = placeholderKey;
    this.scanner = new Scanner(map.settings);
    this.keywords = keywordFinder(map.replacements);
    this.knownBefore = new Set(map.hiddenEverywhere);
    for (const value of this.knownBefore) this.known.add(value);
  }

  /** Notes the secrets of one file, so that `withKnown` finds them in the others. */
  hideEverywhere(values: readonly string[]): void {
    for (const value of values) {
      if (this.knownBefore.has(value)) continue;
      this.knownBefore.add(value);
      this.known.add(value);
      this.map.hiddenEverywhere.push(value);
    }
  }

  withKnown(text: string, matches: Match[]): Match[] {
    return this.scanner.addKnown(text, matches, this.known);
  }

  cloak(real: string, secrets: readonly Span[]): Cloaked {
    const hidden = secrets.map(({ start, end }) => {
      const value = real.slice(start, end);
      const other = placeholderFor(value, this.key);
      this.map.secrets[other] = value;
      return { start, end, other };
    });
    return swapOut(real, tellNeighboursApart(real, [...hidden, ...this.keywords.find(real, secrets)].sort(byStart)));
  }

  /** Hides only secrets, for a person to read. */
  mask(file: string, real: string): string {
    return hideMatches(real, this.withKnown(real, this.scanner.scan(real, file)), this.key);
  }

  /** The secrets of an edited text that no rule would find where they now stand. */
  exposedIn(file: string, cloaked: Cloaked): string[] {
    const isSecret = ({ start, end }: Span): boolean => Object.hasOwn(this.map.secrets, cloaked.text.slice(start, end));
    if (!cloaked.swaps.some(isSecret)) return [];
    const found = this.scanner.scan(realText(cloaked), file);
    let [shift, next] = [0, 0];
    return cloaked.swaps.flatMap((swap) => {
      const start = swap.start + shift;
      shift += swap.real.length - (swap.end - swap.start);
      while ((found[next]?.end ?? Number.POSITIVE_INFINITY) < start + swap.real.length) next++;
      return isSecret(swap) && (found[next]?.start ?? Number.POSITIVE_INFINITY) > start ? [swap.real] : [];
    });
  }

  /** The name of one file or folder. */
  cloakName(name: string): Cloaked {
    return this.cloak(name, this.scanner.scanName(name));
  }

  /** Where a keyword is in a file as it is saved: a line, 0 for its path or a binary file, or undefined for nowhere. */
  findKeyword(file: string, bytes: Buffer): number | undefined {
    const firstIn = (text: string): number | undefined => this.keywords.find(text, spansOf(text, PLACEHOLDER))[0]?.start;
    if (firstIn(file) !== undefined) return 0;
    const content = decodeContent(bytes);
    const readings = content
      ? [content.text, ...(content.encoding === 'latin1' ? [bytes.toString()] : [])]
      : [bytes.toString('latin1'), bytes.toString(), bytes.toString('utf16le'), bytes.toString('utf16le', 1)];
    for (const text of readings) {
      const offset = firstIn(text);
      if (offset !== undefined) return content ? lineCounter(text)(offset) : 0;
    }
    return undefined;
  }
}
