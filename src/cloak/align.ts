// Finds what an edit left untouched, so that it can be restored from the record and not by guessing.
import { diffArrays } from 'diff';
import { commonEnds, groupBy, unique } from '../support/collections.js';

/** `length` characters at `from` in the old text are at `to` in the new. */
export interface Kept {
  from: number;
  to: number;
  length: number;
}

/** Two places in the old text with the same line. */
export interface Twins {
  at: number;
  twinAt: number;
  length: number;
}

interface Piece {
  text: string;
  at: number;
}

interface Hunk {
  /** The index of the first piece that it removes. */
  first: number;
  removed: Piece[];
  added: Piece[];
}

/** Lines without their indent and line end, so that reindenting changes none. */
export const LINE: RegExp = /\S(?:.*\S)?/g;
const TOKEN = /[\p{L}\p{M}\p{N}_]+|\s+|./gu;
/** The diff takes time in the square of this. Past it, a text counts as rewritten between its common ends. */
const MOST_EDITS = 2000;

const piecesOf = (text: string, pattern: RegExp, offset = 0): Piece[] =>
  Array.from(text.matchAll(pattern), ({ 0: found, index }) => ({ text: found, at: offset + index }));

/** A minified line is taken as its statements, so that a small edit costs little. */
function linePieces(text: string): Piece[] {
  return piecesOf(text, LINE).flatMap((line) =>
    line.text.length > 2000 ? piecesOf(line.text, /[^;{}]+[;{}]*|[;{}]+/g, line.at) : line,
  );
}

/** The index of a piece before, and of the same piece after. */
type Pair = [from: number, to: number];

function commonPieces(before: readonly string[], after: readonly string[]): Pair[] {
  const { head, tail } = commonEnds(before, after);
  const [old = [], now = []] = [before, after].map((pieces) => pieces.slice(head, pieces.length - tail));
  const changes = old.length > 0 && now.length > 0 ? diffArrays(old, now, { maxEditLength: MOST_EDITS }) : undefined;
  const pairs: Pair[] = [];
  const add = (from: number, to: number, count: number): void => {
    for (let offset = 0; offset < count; offset++) pairs.push([from + offset, to + offset]);
  };
  add(0, 0, head);
  let [from, to] = [head, head];
  for (const { count, removed, added } of changes ?? []) {
    if (!removed && !added) add(from, to, count);
    if (!added) from += count;
    if (!removed) to += count;
  }
  add(before.length - tail, after.length - tail, tail);
  return pairs;
}

/**
 * Among equal pieces, a diff may see an insertion and a deletion where one piece was edited in place, and so take
 * each piece between for its neighbour. Pieces that fit as well in step with the one before them go there.
 */
function straighten(pairs: Pair[], before: readonly string[], after: readonly string[]): void {
  let step = 0;
  for (const [index, pair] of pairs.entries()) {
    // Moving one may push the next along, and then all of them must fit.
    for (let last = index; pair[0] - pair[1] !== step && last < index + MOST_EDITS; last++) {
      const [, to] = pairs[last] ?? [];
      if (to === undefined || before[to + step] !== after[to]) break;
      if (to + step >= (pairs[last + 1]?.[0] ?? before.length)) continue;
      for (const moved of pairs.slice(index, last + 1)) moved[0] = moved[1] + step;
    }
    step = pair[0] - pair[1];
  }
}

/** Calls `keep` for each piece that both sides have, and returns the rest. */
function compare(before: Piece[], after: Piece[], keep: (old: Piece, now: Piece) => void): Hunk[] {
  const [old = [], now = []] = [before, after].map((pieces) => pieces.map(({ text }) => text));
  const pairs = commonPieces(old, now);
  straighten(pairs, old, now);
  const hunks: Hunk[] = [];
  let next: Pair = [0, 0];
  for (const [from, to] of [...pairs, [before.length, after.length] satisfies Pair]) {
    if (from > next[0] || to > next[1])
      hunks.push({ first: next[0], removed: before.slice(next[0], from), added: after.slice(next[1], to) });
    if (from < before.length) keep(before[from] as Piece, after[to] as Piece);
    next = [from + 1, to + 1];
  }
  return hunks;
}

/** Changed lines that are one line, wherever it went: they alone have some word, and most of the shorter one is in the other. */
function pairLines(removed: readonly Piece[][], added: readonly Piece[][]): [old: Piece[], now: Piece[]][] {
  const wordsOf = (line: Piece[]): Set<string> =>
    new Set(line.map(({ text }) => text).filter((text) => /[\p{L}\p{N}]/u.test(text)));
  const holders = (lines: readonly Piece[][]) =>
    groupBy(
      lines.flatMap((line) => Array.from(wordsOf(line), (word) => ({ word, line }))),
      ({ word }) => word,
    );
  const [before, after] = [holders(removed), holders(added)];
  const words = new Map([...removed, ...added].map((line) => [line, wordsOf(line)]));
  const candidates = added.flatMap((now) => {
    const ours = [...(words.get(now) ?? [])];
    const sole = ours.filter((word) => before.get(word)?.length === 1 && after.get(word)?.length === 1);
    return unique(sole.flatMap((word) => before.get(word)?.[0] ?? []).map(({ line }) => line))
      .slice(0, 8)
      .flatMap((old) => {
        const theirs = words.get(old) ?? new Set();
        const shared = ours.filter((word) => theirs.has(word)).length;
        return shared * 2 > Math.min(ours.length, theirs.size)
          ? [{ old, now, share: shared / Math.max(ours.length, theirs.size) }]
          : [];
      });
  });
  const taken = new Set<Piece[]>();
  const pairs: [Piece[], Piece[]][] = [];
  for (const { old, now } of candidates.sort((a, b) => b.share - a.share)) {
    if (taken.has(old) || taken.has(now)) continue;
    taken.add(old).add(now);
    pairs.push([old, now]);
  }
  return pairs;
}

/** Lines that were kept, each with an equal one that could as well have been, had the deletion beside them slid. */
function twinsAround({ first, removed, added }: Hunk, lines: readonly Piece[]): Twins[] {
  if (removed.length <= added.length) return [];
  const twins: Twins[] = [];
  for (const [start, way] of [
    [first - 1, -1],
    [first + removed.length, 1],
  ] as const) {
    for (let index = start; Math.abs(index - start) < MOST_EDITS; index += way) {
      const [line, twin] = [lines[index], lines[index - way * removed.length]];
      if (!line || line.text !== twin?.text) break;
      twins.push({ at: line.at, twinAt: twin.at, length: line.text.length });
    }
  }
  return twins;
}

/** Whole lines first, then lines that moved, then the words of lines that changed. In the order of the new text. */
export function findKept(before: string, after: string): { kept: Kept[]; twins: Twins[] } {
  const kept: Kept[] = [];
  const keep = (old: Piece, now: Piece): void => {
    const last = kept.at(-1);
    if (last && last.from + last.length === old.at && last.to + last.length === now.at) last.length += old.text.length;
    else kept.push({ from: old.at, to: now.at, length: old.text.length });
  };
  const lines = linePieces(before);
  const hunks = compare(lines, linePieces(after), keep);
  const gone = groupBy(hunks.flatMap(({ removed }) => removed).reverse(), ({ text }) => text);
  const moved = new Set<Piece>();
  for (const line of hunks.flatMap(({ added }) => added)) {
    const old = gone.get(line.text)?.pop();
    if (!old) continue;
    keep(old, line);
    moved.add(old).add(line);
  }
  const tokensOf = (line: Piece): Piece[] => (moved.has(line) ? [] : piecesOf(line.text, TOKEN, line.at));
  const changed = hunks.map(({ removed, added }) => ({ removed: removed.map(tokensOf), added: added.map(tokensOf) }));
  const paired = new Set<Piece>();
  for (const [old, now] of pairLines(
    changed.flatMap(({ removed }) => removed),
    changed.flatMap(({ added }) => added),
  )) {
    compare(old, now, (from, to) => {
      keep(from, to);
      paired.add(from).add(to);
    });
  }
  const rest = (lines: Piece[][]): Piece[] => lines.flat().filter((token) => !paired.has(token));
  for (const { removed, added } of changed) compare(rest(removed), rest(added), keep);
  return { kept: kept.sort((a, b) => a.to - b.to), twins: hunks.flatMap((hunk) => twinsAround(hunk, lines)) };
}

/** The one of `known` that `text` was renamed or copied from: it has more than half of the lines of both. */
export function findOrigin<Item>(text: string, known: ReadonlyMap<Item, ReadonlySet<string>>): Item | undefined {
  const lines = linesOf(text);
  let best: { item?: Item; share: number } = { share: 0.5 };
  for (const [item, theirs] of known) {
    let shared = 0;
    for (const line of lines) if (theirs.has(line)) shared++;
    const share = shared / Math.max(lines.size, theirs.size);
    if (share > best.share) best = { item, share };
  }
  return best.item;
}

export const linesOf = (text: string): Set<string> => new Set(text.match(LINE));
