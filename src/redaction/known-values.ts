import type { Match } from './rule.js';
import { hasLetterAndDigit, looksRandom } from './values.js';

const PREFIX = 4;
const BUCKETS = 1 << 16;

function bucketAt(text: string, offset: number): number {
  let hash = 0;
  for (let index = offset; index < offset + PREFIX; index++) hash = (hash * 31 + text.charCodeAt(index)) | 0;
  return hash & (BUCKETS - 1);
}

/** Whether a value is unusual enough that, wherever else it appears, it is the same secret. */
export function isDistinctive(value: string): boolean {
  // `password1` is as likely to be the name of a variable.
  if (/^[a-z]*(password|secret|token)\d{1,2}$/i.test(value)) return false;
  return value.length >= 8 && !/["'`\\\s]/.test(value) && (hasLetterAndDigit(value) || looksRandom(value));
}

/** Secrets found in one place, to hide in others where nothing around them gives them away. One pass finds them all. */
export class KnownValues {
  private readonly values = new Set<string>();
  private readonly lengths = new Map<number, Set<number>>();
  private used: Uint8Array | undefined;

  add(value: string): void {
    if (value.length < PREFIX) return;
    const bucket = bucketAt(value, 0);
    this.values.add(value);
    this.lengths.set(bucket, (this.lengths.get(bucket) ?? new Set<number>()).add(value.length));
    this.used ??= new Uint8Array(BUCKETS);
    this.used[bucket] = 1;
  }

  find(text: string): Match[] {
    const { used } = this;
    const matches: Match[] = [];
    for (let start = 0; used && start + PREFIX <= text.length; start++) {
      const bucket = bucketAt(text, start);
      if (used[bucket] === 0) continue;
      const fitting = [...(this.lengths.get(bucket) ?? [])].filter((length) =>
        this.values.has(text.slice(start, start + length)),
      );
      if (fitting.length === 0) continue;
      const end = Math.min(text.length, start + Math.max(...fitting));
      matches.push({ rule: 'repeated-secret', category: 'credential', start, end });
      start = end - 1;
    }
    return matches;
  }
}
