import type { Source } from './source.js';

/** A `credential` grants access. The others only say who or where you are, or are the team's own. */
export type Category = 'credential' | 'email' | 'internal' | 'team';

export interface Span {
  start: number;
  end: number;
}

/** A stretch of text to hide. */
export interface Match extends Span {
  rule: string;
  category: Category;
  /** A later line of the secret before it, which is not reported again. */
  continues?: boolean;
}

/** Finds one family of secrets, in time linear in the text. */
export type Detector = (source: Source) => Iterable<Match>;

export function credential(rule: string, start: number, end: number): Match {
  return { rule, category: 'credential', start, end };
}

/** Matches a sticky pattern at `offset`. */
export function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

/** Where the run of `characters` that ends at `offset` starts, looking back no further than `most`. */
export function runStart(text: string, offset: number, characters: RegExp, most: number): number {
  let start = offset;
  while (start > 0 && offset - start < most && characters.test(text.charAt(start - 1))) start--;
  return start;
}
