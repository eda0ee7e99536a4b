import { createHmac } from 'node:crypto';

/** Every placeholder as it is written. */
export const PLACEHOLDER = /REDACTED_(?:SECRET|EMAIL|HOST|IP)_[0-9a-f]{12}|99900\d{10}/g;

/** The label comes from the value alone, so that one value has one placeholder whichever rule found it. */
const LABELS: [string, RegExp][] = [
  ['IP', /^(\d+\.){3}\d+$|^fd[\da-f]{2}:[\da-f:]+$/i],
  ['EMAIL', /^[^\s@]+@[\w.-]+\.[a-z]+$/],
  ['HOST', /^[a-z\d.-]+\.[a-z]{2,12}$/],
];

/** A word that is valid in any string or bare value, or a number for a number. Without `key` it says nothing of the value. */
export function placeholderFor(value: string, key: Uint8Array): string {
  const digest = createHmac('sha256', key).update(value).digest();
  if (/^\d+$/.test(value)) return `99900${String(digest.readUIntBE(0, 6) % 1e10).padStart(10, '0')}`;
  const label = LABELS.find(([, shape]) => value.length < 256 && shape.test(value))?.[0] ?? 'SECRET';
  return `REDACTED_${label}_${digest.toString('hex', 0, 6)}`;
}
