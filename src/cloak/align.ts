// Finds what an edit left untouched, so that it can be restored from the record and not by guessing.
import { diffArrays } from 'diff';
import { groupBy, unique } from '../support/collections.js';

/** `length` characters at `from` in the old text are at `to` in the new. */
export interface Kept {
  from: number;
  to: number;
  length: number;
}

interface Piece {
  text: string;
  at: number;
}

interface Hunk {
  removed: Piece[];
  added: Piece[];
}

/** Lines without their indent and line end, so that reindenting changes none. */
const LINE = /\S(?:.*\S)?/g;
const TOKEN = /[\p{L}\p{M}\p{N}_]+|\s+|./gu;
/** The diff takes time in the square of this. Past it, a text counts as rewritten between its common ends. */
const MOST_EDITS = 2000;

const piecesOf = (text: string, pattern: RegExp, offset = 0): Piece[] =>
  Array.from(text.matchAll(pattern), ({ 0: found, index }) => ({ text: found, at: offset + index }));

/** Calls `keep` for each piece that both sides have, and returns the rest. */
function compare(before: Piece[], after: Piece[], keep: (old: Piece, now: Piece) => void): Hunk[] {
  const shortest = Math.min(before.length, after.length);
  let head = 0;
  while (head < shortest && before[head]?.text === after[head]?.text) head++;
  let tail = 0;
  while (head + tail < shortest && before.at(-1 - tail)?.text === after.at(-1 - tail)?.text) tail++;
  const middle = (pieces: Piece[]): string[] => pieces.slice(head, pieces.length - tail).map(({ text }) => text);
  const [old, now] = [middle(before), middle(after)];
  const rewritten = [
    { count: old.length, removed: true, added: false },
    { count: now.length, removed: false, added: true },
  ];
  const same = (count: number) => ({ count, removed: false, added: false });
  const changes = (old.length > 0 && now.length > 0 && diffArrays(old, now, { maxEditLength: MOST_EDITS })) || rewritten;
  const hunks: Hunk[] = [];
  let [from, to] = [0, 0];
  let open: Hunk | undefined;
  for (const { count, removed, added } of [same(head), ...changes, same(tail)]) {
    if (removed || added) {
      if (!open) hunks.push({ removed: [], added: [] });
      open = hunks.at(-1) as Hunk;
      if (removed) open.removed = before.slice(from, from + count);
      else open.added = after.slice(to, to + count);
    } else {
      open = undefined;
      for (let index = 0; index < count; index++) keep(before[from + index] as Piece, after[to + index] as Piece);
    }
    if (!added) from += count;
    if (!removed) to += count;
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

/** Whole lines first, then lines that moved, then the words of lines that changed. In the order of the new text. */
export function findKept(before: string, after: string): Kept[] {
  const kept: Kept[] = [];
  const keep = (old: Piece, now: Piece): void => {
    const last = kept.at(-1);
    if (last && last.from + last.length === old.at && last.to + last.length === now.at) last.length += old.text.length;
    else kept.push({ from: old.at, to: now.at, length: old.text.length });
  };
  const hunks = compare(piecesOf(before, LINE), piecesOf(after, LINE), keep);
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
  return kept.sort((a, b) => a.to - b.to);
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
