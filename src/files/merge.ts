import { diff3Merge } from 'node-diff3';
import { groupBy } from '../support/collections.js';

export interface MergeSide {
  label: string;
  text: string;
}

/** The diff is quick below this many lines, and takes minutes on twenty times as many. */
const LINES_AT_ONCE = 500;

/** Cuts the sides alike, before lines that each has once, in the same order, and after the same line. */
function inParts(sides: string[][]): string[][][] {
  const places = sides.map((lines) => groupBy(lines.keys(), (index) => lines[index]));
  const shared = sides.map((lines) => lines.filter((line) => places.every((place) => place.get(line)?.length === 1)));
  const cuts = [sides.map(() => 0)];
  for (const [rank, line] of (shared[0] ?? []).entries()) {
    const cut = places.map((place) => place.get(line)?.[0] ?? 0);
    const isAlike =
      shared.every((lines) => lines[rank] === line) &&
      new Set(sides.map((lines, side) => lines[(cut[side] ?? 0) - 1])).size === 1;
    if (isAlike && (cut[0] ?? 0) - (cuts.at(-1)?.[0] ?? 0) >= LINES_AT_ONCE) cuts.push(cut);
  }
  return cuts.map((cut, index) => sides.map((lines, side) => lines.slice(cut[side], cuts[index + 1]?.[side])));
}

/** A three-way merge by lines. Conflicts are written with git's markers. */
export function mergeText(base: string, ours: MergeSide, theirs: MergeSide): { text: string; conflicted: boolean } {
  const regions = inParts([ours.text, base, theirs.text].map((text) => text.split('\n'))).flatMap(([a = [], o = [], b = []]) =>
    diff3Merge(a, o, b, { excludeFalseConflicts: true }),
  );
  const lines = regions.flatMap(({ ok, conflict }) =>
    conflict ? [`<<<<<<< ${ours.label}`, ...conflict.a, '=======', ...conflict.b, `>>>>>>> ${theirs.label}`] : (ok ?? []),
  );
  return { text: lines.join('\n'), conflicted: regions.some((region) => region.conflict) };
}
