import { oneLine } from '../../../support/words.js';
import type { Status, Verdict } from '../../../work/gate/verdict.js';
import type { Output, Tone } from '../../output.js';

export const ID = { id: { summary: 'The work item', value: 'work' } } as const;
export const OPTIONAL_ID = { id: { ...ID.id, optional: true } } as const;
export const REASON = { reason: { type: 'string', value: 'text', summary: 'Why' } } as const;
export const OVERRIDE = {
  override: { type: 'boolean', summary: 'Go past the failures of a flexible gate. It is recorded, with --reason' },
  ...REASON,
} as const;

/** For `<id> <word>`: one word alone is the second, and means the only active item. */
export function shifted(id: string, word: string | undefined): [id: string | undefined, word: string] {
  return word === undefined ? [undefined, id] : [id, word];
}

const TONES: Record<Status, Tone> = { PASS: 'good', WARN: 'warn', FAIL: 'bad', PENDING: 'accent' };

export function printChecks({ checks }: Verdict, out: Output): void {
  const width = Math.max(...checks.map(({ id }) => id.length));
  for (const { id, title, status, details, blocking } of checks) {
    const about = oneLine(title) + (blocking || status === 'PASS' ? '' : ' (does not block)');
    out.line('  ', { text: status.padEnd(9), tone: TONES[status] }, id.padEnd(width + 2), { text: about, tone: 'dim' });
    for (const line of details.flatMap((detail) => detail.split('\n')))
      out.line(' '.repeat(13), { text: line, tone: status === 'PASS' ? 'dim' : undefined });
  }
}

export function printHint(text: string, out: Output): void {
  out.line({ text, tone: 'dim' });
}
