import { PLACEHOLDER } from '../redaction/placeholder.js';
import { lineCounter } from '../redaction/redact.js';
import type { Span } from '../redaction/rule.js';
import { Source } from '../redaction/source.js';
import { findKept, type Kept, type Twins } from './align.js';
import { byStart, type Cloaked, type Swap, spansOf, swapOut } from './cloaker.js';
import { keywordFinder, replacementFinder, type WordFinder } from './keywords.js';
import type { CloakMap } from './map.js';
import { chooseReal, recordUsage, type Usage } from './vocabulary.js';

/** A placeholder, or what an edit has left of one. */
const PLACEHOLDER_LIKE = new RegExp(
  `${PLACEHOLDER.source}|[Rr][Ee][Dd][Aa][Cc][Tt][Ee][Dd][_-](?:SECRET|EMAIL|HOST|IP|secret|email|host|ip)[_-]\\w*`,
  'g',
);

export interface Restored extends Cloaked {
  /** Lines with a placeholder that the map does not know. */
  unknown: number[];
  /** Lines where a word could as well be the keyword as itself. */
  guessed: number[];
  /** The real line of one of two that look alike when cloaked. One was deleted, and nothing says which. */
  undecided: number | undefined;
}

/** The swaps of `base` that lie whole in kept text, at their new places. */
function carrySwaps(base: Cloaked, kept: readonly Kept[]): Swap[] {
  const ranges = kept.toSorted((a, b) => a.from - b.from);
  let index = 0;
  return base.swaps
    .flatMap(({ start, end, real }) => {
      while ((ranges[index + 1]?.from ?? Number.POSITIVE_INFINITY) <= start) index++;
      const range = ranges[index];
      if (!range || start < range.from || end > range.from + range.length) return [];
      return [{ start: start - range.from + range.to, end: end - range.from + range.to, real }];
    })
    .sort(byStart);
}

/** Those of `spans` that do not lie whole inside one of `covers`. Both are in order. */
function outside<Item extends Span>(spans: readonly Item[], covers: readonly Span[]): Item[] {
  let index = 0;
  return spans.filter(({ start, end }) => {
    while ((covers[index + 1]?.start ?? Number.POSITIVE_INFINITY) <= start) index++;
    const cover = covers[index];
    return !cover || start < cover.start || end > cover.end;
  });
}

function firstUndecided({ text, swaps }: Cloaked, twins: readonly Twins[]): number | undefined {
  const byPlace = new Map(twins.length > 0 ? swaps.map((swap) => [swap.start, swap]) : []);
  const differs = ({ at, twinAt, length }: Twins): boolean =>
    Array.from({ length }).some((_, offset) => byPlace.get(at + offset)?.real !== byPlace.get(twinAt + offset)?.real);
  const first = twins.find(differs);
  return first && lineCounter(text)(first.at);
}

/** What looks like a placeholder, and was in the real file too. */
function lookalikesIn({ text, swaps }: Cloaked): string[] {
  return outside(spansOf(text, PLACEHOLDER_LIKE), swaps).map(({ start, end }) => text.slice(start, end));
}

function isInLongerNumber(text: string, start: number, end: number): boolean {
  const isDigit = (offset: number): boolean => /\d/.test(text.charAt(offset));
  return isDigit(start) && (isDigit(start - 1) || isDigit(end));
}

/** Turns edited cloaked text back into real text. */
export class Restorer {
  private readonly map: CloakMap;
  private readonly finder: WordFinder;
  private everywhere: Usage | undefined;

  constructor(map: CloakMap) {
    this.map = map;
    this.finder = replacementFinder(map.replacements);
  }

  /** What the edit left of `base` comes back exactly as it was. Only new text is interpreted. */
  restore(file: string, text: string, base?: Cloaked): Restored {
    const { kept, twins } = base ? findKept(base.text, text) : { kept: [], twins: [] };
    const untouched = kept.map(({ to, length }) => ({ start: to, end: to + length }));
    const swaps = base ? carrySwaps(base, kept) : [];
    const placeholders = outside(spansOf(text, PLACEHOLDER_LIKE), untouched);
    const hits = outside(this.finder.find(text, [...swaps, ...placeholders].sort(byStart)), untouched);
    const restored: Restored = {
      text,
      swaps,
      unknown: [],
      guessed: [],
      undecided: base && firstUndecided(base, twins),
    };

    const ordinary = new Set(base && placeholders.length > 0 ? lookalikesIn(base) : []);
    const placeholderLine = lineCounter(text);
    for (const { start, end } of placeholders) {
      const placeholder = text.slice(start, end);
      const real = this.map.secrets[placeholder];
      if (real !== undefined) swaps.push({ start, end, real });
      else if (!isInLongerNumber(text, start, end) && !ordinary.has(placeholder)) restored.unknown.push(placeholderLine(start));
    }
    const source = new Source(text, file);
    const hitLine = lineCounter(text);
    const own: Usage = base && hits.length > 0 ? recordUsage(new Map(), base, this.finder) : new Map();
    for (const hit of hits) {
      const { real, isGuess } = chooseReal(source, hit, [own, this.usageEverywhere()]);
      if (real !== text.slice(hit.start, hit.end)) swaps.push({ start: hit.start, end: hit.end, real });
      if (isGuess) restored.guessed.push(hitLine(hit.start));
    }
    swaps.sort(byStart);
    return restored;
  }

  private usageEverywhere(): Usage {
    if (this.everywhere) return this.everywhere;
    const usage: Usage = new Map();
    const keywords = keywordFinder(this.map.replacements);
    for (const { base } of this.map.files) if (base) recordUsage(usage, base, this.finder);
    for (const name of new Set(this.map.files.flatMap(({ path }) => path.split('/'))))
      recordUsage(usage, swapOut(name, keywords.find(name)), this.finder);
    this.everywhere = usage;
    return usage;
  }
}
