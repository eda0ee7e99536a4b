// Finds the marks of all rules in one pass, which is several times faster than a regular expression of many alternatives.
import type { Source } from './source.js';

const HASH_MASK = 0x7fff;
/** For the hash of each three characters, a bit for every set of marks that has one starting so. */
const SETS_BY_HASH = new Uint8Array(HASH_MASK + 1);
const MOST_SETS = 8;
let sets = 0;

/** The hash forgets all but the last three characters, and their case. */
const roll = (hash: number, code: number): number => ((hash << 5) ^ (code | 32)) & HASH_MASK;
const hashAt = (text: string, offset: number): number =>
  roll(roll(roll(0, text.charCodeAt(offset)), text.charCodeAt(offset + 1)), text.charCodeAt(offset + 2));

function placesOfAllSets(text: string): number[][] {
  const places = Array.from({ length: MOST_SETS }, (): number[] => []);
  // Bytes are quicker to read than a string. Only the low byte of each character is kept, and `isAt` checks the rest.
  const bytes = Buffer.from(text, 'latin1');
  const { length } = bytes;
  const table = SETS_BY_HASH;
  for (let index = 0, hash = 0; index < length; index++) {
    hash = roll(hash, bytes[index] as number);
    for (let bits = table[hash] as number; bits !== 0; bits &= bits - 1) places[31 - Math.clz32(bits & -bits)]?.push(index - 2);
  }
  return places;
}

/** Literal texts of three characters or more, at which a rule is worth trying. Make one as a module loads. */
export class Marks {
  private readonly set = sets++;
  private readonly byHash = new Map<number, string[]>();
  private readonly ignoresCase: boolean;

  /** With `ignoreCase`, give them in lower case. */
  constructor(marks: readonly string[], { ignoreCase = false } = {}) {
    if (this.set >= MOST_SETS || marks.some(({ length }) => length < 3))
      throw new Error('There are too many sets of marks, or a mark is too short.');
    this.ignoresCase = ignoreCase;
    for (const mark of marks.toSorted((a, b) => b.length - a.length)) {
      const hash = hashAt(mark, 0);
      this.byHash.set(hash, [...(this.byHash.get(hash) ?? []), mark]);
      SETS_BY_HASH[hash] = (SETS_BY_HASH[hash] as number) | (1 << this.set);
    }
  }

  /** In order, and at each place the longest. */
  findIn(source: Source): { index: number; mark: string }[] {
    const { text } = source;
    source.markPlaces ??= placesOfAllSets(text);
    const found: { index: number; mark: string }[] = [];
    for (const index of source.markPlaces[this.set] ?? []) {
      for (const mark of this.byHash.get(hashAt(text, index)) ?? []) {
        if (!this.isAt(text, index, mark)) continue;
        found.push({ index, mark });
        break;
      }
    }
    return found;
  }

  private isAt(text: string, index: number, mark: string): boolean {
    for (let offset = 0; offset < mark.length; offset++) {
      const code = text.charCodeAt(index + offset);
      if ((this.ignoresCase && code >= 65 && code <= 90 ? code + 32 : code) !== mark.charCodeAt(offset)) return false;
    }
    return true;
  }
}
