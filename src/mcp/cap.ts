// Fits a result into the agent's context. Data stays valid JSON, and says what it lost.
import { isRecord } from '../support/collections.js';

const ADVICE = 'Ask for less, or for a narrower part.';
/** Left for the note, and for the mark in a cut text. */
const NOTE_ROOM = 300;
const MARK_ROOM = 20;

const sizeOf = (value: unknown): number => JSON.stringify(value)?.length ?? 0;

function cutText(text: string, room: number, keepEnd: boolean): string {
  let kept = text;
  // Escapes make JSON longer than the text, so this may take a few rounds.
  for (let size = sizeOf(kept); kept && size > room - MARK_ROOM; size = sizeOf(kept)) {
    const length = Math.max(0, Math.floor((kept.length * (room - MARK_ROOM)) / size) - 1);
    kept = keepEnd ? kept.slice(kept.length - length) : kept.slice(0, length);
  }
  return keepEnd ? `[cut] …${kept.replace(/^[\udc00-\udfff]/, '')}` : `${kept.replace(/[\ud800-\udbff]$/, '')}… [cut]`;
}

function cutList(items: unknown[], room: number, keepEnd: boolean): unknown[] {
  const ordered = keepEnd ? items.toReversed() : items;
  let used = 2;
  const count = ordered.findIndex((item) => {
    used += sizeOf(item) + 1;
    return used > room;
  });
  const kept = count === 0 ? [shrink(ordered[0], room - 2, [])] : ordered.slice(0, count < 0 ? undefined : count);
  return keepEnd ? kept.reverse() : kept;
}

/** Small fields stay whole, and the large ones share what is left. */
function cutRecord(record: Record<string, unknown>, room: number, endKeys: readonly string[]): Record<string, unknown> {
  const result = { ...record };
  const bySize = Object.keys(record).sort((a, b) => sizeOf(record[a]) - sizeOf(record[b]));
  let left = room - bySize.reduce((sum, key) => sum + sizeOf(key) + 2, 2);
  for (const [index, key] of bySize.entries()) {
    result[key] = shrink(record[key], Math.floor(left / (bySize.length - index)), endKeys, endKeys.includes(key));
    left -= sizeOf(result[key]);
  }
  return result;
}

function shrink(value: unknown, room: number, endKeys: readonly string[], keepEnd = false): unknown {
  if (sizeOf(value) <= room) return value;
  if (typeof value === 'string') return cutText(value, room, keepEnd);
  if (Array.isArray(value)) return cutList(value, room, keepEnd);
  return isRecord(value) ? cutRecord(value, room, endKeys) : value;
}

/** At most `most` characters. `endKeys` name the fields that keep their end rather than their start. */
export function capResult(result: object | string, most: number, endKeys: readonly string[] = []): string {
  const whole = typeof result === 'string' ? result : JSON.stringify(result);
  if (whole.length <= most) return whole;
  const asText = (): string => `${cutText(whole, most - NOTE_ROOM, false)}\nThe output was cut to ${most} characters. ${ADVICE}`;
  if (typeof result === 'string') return asText();
  const { note: ownNote = '', truncated: _, ...data } = Array.isArray(result) ? { items: result } : JSON.parse(whole);
  const kept = cutRecord(data, most - NOTE_ROOM - sizeOf(ownNote), endKeys);
  const losses = Object.keys(kept)
    .filter((key) => kept[key] !== data[key])
    .map((key) => (Array.isArray(data[key]) ? `${key} (${Object(kept[key]).length} of ${data[key].length})` : key));
  const note = `Cut to fit ${most} characters: ${losses.join(', ')}. ${ADVICE} ${ownNote}`.trim();
  const capped = JSON.stringify({ truncated: true, note, ...kept });
  return capped.length <= most ? capped : asText();
}
