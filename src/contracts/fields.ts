// The flattened fields of a shape, taken apart.
import type { Shape } from '../map/facts.js';

export interface Field {
  types: string[];
  isOptional: boolean;
}

export function fieldsOf({ fields }: Pick<Shape, 'fields'>): Map<string, Field> {
  return new Map(
    Object.entries(fields).map(([key, type]) => [
      key,
      { types: type.replace(/\?$/, '').split('|'), isOptional: type.endsWith('?') },
    ]),
  );
}

/** `a.b` for `a.b.c`, and `a` for `a[]`. The root is ''. */
export const parentKey = (key: string): string => key.replace(/(^|\.)[^.[\]]+$|\[\]$/, '');

export const isUnread = ({ types }: Field): boolean => types.includes('unknown');
export const describeType = ({ types }: Field): string => types.join(' or ');
export const describeKey = (key: string): string => (key === '$' ? 'the body' : `"${key.replace(/^\[\]\./, '')}"`);

/** Whether the fields directly inside `key` are known. */
export function showsInside(fields: ReadonlyMap<string, Field>, key: string): boolean {
  return key === '' || [...fields.keys()].some((other) => other !== '$' && parentKey(other) === key);
}
