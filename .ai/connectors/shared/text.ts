import { badInput } from './errors.js';

const UNIT_SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };
export const NANOSECONDS = 1_000_000_000n;

export function oneLine(text: string, most: number): string {
  const line = text.replace(/[\p{Cc}\s]+/gu, ' ').trim();
  return line.length > most ? `${line.slice(0, most)}…` : line;
}

/** Says so in the text when it cuts it. It cuts between words if it can, since no scanner knows half of a token. */
export function clip(text: string, most: number): string {
  if (text.length <= most) return text;
  const lastBreak = text.slice(0, most + 1).search(/[^\w+/=.~-][\w+/=.~-]*$/);
  const kept = text.slice(0, lastBreak > most / 2 ? lastBreak : most).replace(/[\ud800-\udbff]$/, '');
  return `${kept}… [cut: ${text.length - kept.length} more characters]`;
}

export interface Cut {
  truncated: boolean;
  /** What was left out, and how to get it. */
  note?: string;
}

/** The fields by which every result says whether it is whole. Give the note only when something was left out. */
export function cut(...notes: (string | false | undefined)[]): Cut {
  const note = notes.filter(Boolean).join(' ');
  return note ? { truncated: true, note } : { truncated: false };
}

/** Up to `limit` items of a paged list, and whether there were more. */
export async function take<Item>(items: AsyncIterable<Item>, limit = 10_000): Promise<{ items: Item[]; more: boolean }> {
  const taken: Item[] = [];
  for await (const item of items) {
    if (taken.length >= limit) return { items: taken, more: true };
    taken.push(item);
  }
  return { items: taken, more: false };
}

/** Maps a few items at a time, keeping the order. After a failure it starts no more, since a dead token can get an account locked. */
export async function mapSome<Item, Result>(items: readonly Item[], work: (item: Item) => Promise<Result>): Promise<Result[]> {
  const results: Result[] = [];
  // Leaving a loop closes a generator, and so ends the other workers' loops too.
  const queue = (function* () {
    yield* items.entries();
  })();
  const worker = async (): Promise<void> => {
    for (const [index, item] of queue) results[index] = await work(item);
  };
  await Promise.all([worker(), worker(), worker(), worker()]);
  return results;
}

function parseDate(text: string): bigint | undefined {
  const [, day, clock = '00:00', fraction = '', zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d)?)(?:\.(\d{1,9}))? ?(Z|[+-]\d\d:?\d\d)?)?$/i.exec(text) ?? [];
  const milliseconds = Date.parse(`${day}T${clock}${zone.toUpperCase()}`);
  // Date.parse would turn 30 February into March.
  if (Number.isNaN(milliseconds) || !new Date(`${day}`).toISOString().startsWith(`${day}`)) return undefined;
  return BigInt(milliseconds) * 1_000_000n + BigInt(fraction.padEnd(9, '0'));
}

/** Nanoseconds since 1970, from "now", an age such as "15m", an ISO time (UTC unless it has a zone), or an epoch number. */
export function parseTime(text: string, flag: string, now = Date.now()): bigint {
  const age = /^(?:now|(?:now)?-?(\d{1,9})([smhdw]))$/.exec(text);
  if (age) return BigInt(now) * 1_000_000n - BigInt(Number(age[1] ?? 0) * (UNIT_SECONDS[age[2] ?? ''] ?? 0)) * NANOSECONDS;
  // Ten digits are seconds, and each further three a smaller unit.
  const epoch = /^(\d{10})\.?(\d{0,9})$/.exec(text);
  const time = epoch ? BigInt(`${epoch[1]}${epoch[2]}`.padEnd(19, '0')) : parseDate(text);
  if (time !== undefined) return time;
  throw badInput(
    `${flag} cannot be "${oneLine(text, 60)}".`,
    'Give an age such as 15m, 2h or 7d, or a time such as 2026-03-04T10:00:00Z.',
  );
}

export const isoTime = (nanoseconds: bigint): string => new Date(Number(nanoseconds / 1_000_000n)).toISOString();

/** Whether something could be the result of a write that has just been sent. */
export const isJustNow = (time = ''): boolean => Date.now() - Date.parse(time) < 5 * 60_000;
