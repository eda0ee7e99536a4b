// Users' text only ever goes into LogQL as a quoted string, never as syntax.
import { badInput } from '../../shared/errors.js';
import { parseTime } from '../../shared/text.js';

export const RANGE_FLAGS = {
  start: { type: 'string', summary: 'An age such as 15m, 2h or 7d, or a time (default: an hour before --end)' },
  end: { type: 'string', summary: 'An age or a time (default: now)' },
} as const;

/** Through UTF-8, because half of a surrogate pair has no escape that Loki reads. */
export const quote = (text: string): string => JSON.stringify(Buffer.from(text).toString());
const literally = (text: string): string => text.replace(/[\\.+*?()|[\]{}^$]/g, '\\$&');

/** No values stands for any. */
export function matcher(label: string, values: string[]): string {
  if (values.length === 1) return `${label}=${quote(values[0] ?? '')}`;
  return `${label}=~${quote(values.map(literally).join('|') || '.+')}`;
}

export function lineFilter(text: string, { isWanted, ignoreCase }: { isWanted: boolean; ignoreCase?: boolean }): string {
  return `${isWanted ? '|' : '!'}${ignoreCase ? `~ ${quote(`(?i)${literally(text)}`)}` : `= ${quote(text)}`}`;
}

/** In nanoseconds. Loki would read milliseconds as a time in 1970. */
export function timeRange(input: { start?: string; end?: string }): { start: bigint; end: bigint } {
  const now = Date.now();
  const end = parseTime(input.end ?? 'now', '--end', now);
  const start = input.start ? parseTime(input.start, '--start', now) : end - 3_600_000_000_000n;
  if (start >= end) throw badInput('--start must be before --end.');
  return { start, end };
}
