// Two lines in a row that cloak alike read as a repeat, and if one is deleted nothing says which. So one gets its own spelling.
import { replaceSpans } from '../redaction/redact.js';
import { matchAt, runStart } from '../redaction/rule.js';
import { groupBy } from '../support/collections.js';
import { LINE } from './align.js';
import type { Hidden } from './keywords.js';

const NAME_REST = /[\p{L}\p{N}_]{0,100}/uy;
const MOST_SPELLINGS = 1024;

interface Line {
  real: string;
  cloaked: string;
  /** By their place in the cloaked line and their real text. */
  hits: Map<string, Hidden>;
}

function* linesOf(text: string, hits: readonly Hidden[]): Generator<Line> {
  let next = 0;
  for (const { 0: real, index } of text.matchAll(LINE)) {
    const own: Hidden[] = [];
    for (let hit = hits[next]; hit && hit.start < index + real.length; hit = hits[++next]) own.push(hit);
    const line: Line = { real, cloaked: real, hits: new Map() };
    let shift = -index;
    const inLine = own.map((hit) => {
      line.hits.set(`${hit.start + shift} ${text.slice(hit.start, hit.end)}`, hit);
      shift += hit.other.length - (hit.end - hit.start);
      return { ...hit, start: hit.start - index, end: hit.end - index };
    });
    yield own.length > 0 ? { ...line, cloaked: replaceSpans(real, inLine, ({ other }) => other) } : line;
  }
}

/** For each two neighbours that cloak alike, the hits in which they differ. */
function* clashesIn(text: string, hits: readonly Hidden[]): Generator<Hidden[]> {
  const only = (one: Line, other: Line): Hidden[] => [...one.hits].flatMap(([place, hit]) => (other.hits.has(place) ? [] : hit));
  let above: Line | undefined;
  for (const line of linesOf(text, hits)) {
    if (above?.cloaked === line.cloaked && above.real !== line.real) yield [...only(line, above), ...only(above, line)];
    above = line;
  }
}

/** `ACme`, `AcMe` and so on for `Acme`. The first letter stays, since its case means something in many languages. */
function* spellingsOf(word: string): Generator<string> {
  const flip = (letter: string): string => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase());
  for (let bits = 1; bits < MOST_SPELLINGS; bits++) {
    let place = 0;
    const spelling = word.replace(/(?<!^)[a-z]/gi, (letter) => (place < 10 && (bits >> place++) & 1 ? flip(letter) : letter));
    if (spelling === word) return;
    yield spelling;
  }
}

/** `hits`, with the rarer name of each such pair spelled anew wherever the text has it. */
export function tellNeighboursApart(text: string, hits: readonly Hidden[]): readonly Hidden[] {
  const clashes = hits.length > 0 ? [...clashesIn(text, hits)] : [];
  if (clashes.length === 0) return hits;
  const nameAt = ({ start, end }: Hidden): string =>
    `${text.slice(runStart(text, start, /[\p{L}\p{N}_]/u, 100), start)}\0${text.slice(start, end)}\0${matchAt(NAME_REST, text, end)?.[0]}`;
  const uses = groupBy(hits, nameAt);
  const countOf = (hit: Hidden): number => uses.get(nameAt(hit))?.length ?? 0;
  const taken = new Set(hits.map(({ other }) => other));
  const byReal = new Map<string, string>();
  const newSpelling = ({ start, end, other }: Hidden): string => {
    const real = text.slice(start, end);
    const isFree = (spelling: string): boolean => !taken.has(spelling) && !text.includes(spelling);
    const spelling = byReal.get(real) ?? [...spellingsOf(other)].find(isFree) ?? other;
    byReal.set(real, spelling);
    taken.add(spelling);
    return spelling;
  };
  const byName = new Map<string, string>();
  for (const differing of clashes) {
    const [rarest] = differing.toSorted((a, b) => countOf(a) - countOf(b));
    if (rarest && !differing.some((hit) => byName.has(nameAt(hit)))) byName.set(nameAt(rarest), newSpelling(rarest));
  }
  return hits.map((hit) => ({ ...hit, other: byName.get(nameAt(hit)) ?? hit.other }));
}
