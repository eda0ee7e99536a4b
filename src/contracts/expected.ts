// Compares a shape that a contract writes out with one that was read from source.
import type { Shape } from '../map/facts.js';
import { flatten, listOf, type Tree, UNREAD, unionOf } from '../map/shape.js';
import { describeKey, describeType, fieldsOf, isUnread, parentKey, showsInside } from './fields.js';
import type { Contract, WrittenShape } from './read.js';

export type Outcome = 'pass' | 'partial' | 'fail' | 'not-verified';

const TYPE_WORDS: [RegExp, string][] = [
  [/^(string|str|text|uuid|date|datetime|date-time|timestamp|email|url|uri|enum|["'].*["'])$/i, 'string'],
  [/^(number|int|integer|long|float|double|decimal)$/i, 'number'],
  [/^(boolean|bool)$/i, 'boolean'],
  [/^object$/i, 'object'],
  [/^(array|list)$/i, 'array'],
  [/^null$/i, 'null'],
  [/^(any|unknown)$/i, 'any'],
];

function treeOf(written: WrittenShape, contract: Contract): Tree {
  if (Array.isArray(written))
    return written[0] === undefined ? { type: 'array' } : listOf(() => treeOf(written[0] ?? 'any', contract));
  if (typeof written === 'object') {
    const fields = Object.entries(written ?? {}).map(([key, value]) => ({
      name: key.replace(/\?$/, ''),
      tree: treeOf(value, contract),
      optional: key.endsWith('?') || (typeof value === 'string' && value.endsWith('?')),
    }));
    return { type: 'object', members: () => ({ fields }) };
  }
  const word = written.replace(/\?$/, '').trim();
  if (word.includes('|')) return unionOf(word.split('|').map((part) => treeOf(part, contract)));
  if (word.endsWith('[]')) return listOf(() => treeOf(word.slice(0, -2), contract));
  const type = TYPE_WORDS.find(([pattern]) => pattern.test(word))?.[1];
  const fields = contract.shared_types?.find(({ name }) => name === word)?.fields;
  if (type || !fields) return type ? { type } : { ...UNREAD, name: word };
  return { type: 'object', name: word, members: () => treeOf(fields, contract).members?.() ?? { fields: [] } };
}

export const expectedShape = (written: WrittenShape, contract: Contract): Shape =>
  flatten(treeOf(written, contract)) ?? { fields: {} };

export function describeShape({ name, fields, partial }: Shape): string {
  const listed = Object.entries(fields)
    .filter(([key]) => key !== '$' && key !== '[]')
    .map(([key, type]) => `${key.replace(/^\[\]\./, '')}: ${type}`);
  const body =
    listed.length > 0 ? `{ ${[...listed, ...(partial ? ['...'] : [])].join(', ')} }` : (name ?? fields['[]'] ?? fields.$ ?? '{}');
  return fields.$ === 'array' && body !== 'array' ? `${body}[]` : body;
}

export interface Verdict {
  outcome: Outcome;
  differences: string[];
}

/** `isRequest`: the actual shape may not require more than is expected. Otherwise it may not give less. */
export function compareShapes(expected: Shape, actual: Shape | undefined, isRequest: boolean): Verdict {
  const wanted = fieldsOf(expected);
  if (!actual) return { outcome: 'not-verified', differences: ['its shape cannot be read from the source'] };
  const found = fieldsOf(actual);
  const [wrong, unread]: [string[], string[]] = [[], []];
  const isOnlyNamed = expected.name && expected.partial;
  if (isOnlyNamed && actual.name !== expected.name)
    (actual.name ? wrong : unread).push(`it is ${actual.name ?? 'a type with no name'}, not ${expected.name}`);
  const isBlank = actual.partial && found.size === 0;
  if (isBlank && !isOnlyNamed)
    return { outcome: 'not-verified', differences: [`the fields of ${actual.name ?? 'its type'} cannot be read`] };
  for (const fields of [wanted, found]) if (!fields.has('$')) fields.set('$', { types: ['object'], isOptional: false });
  let matches = 0;
  for (const [key, field] of wanted) {
    const [other, name, parent] = [found.get(key), describeKey(key), parentKey(key)];
    if (isOnlyNamed && key !== '$') continue;
    if (!other) {
      // What lies inside a missing or mistyped field has been reported with it.
      if (parent && !found.has(parent)) continue;
      if (actual.partial || !showsInside(found, parent) || (key === '[]' && found.get('$')?.types.includes('array')))
        unread.push(`${name} cannot be read`);
      else if (key !== '[]') wrong.push(`${name} is missing`);
      continue;
    }
    const [ours, theirs] = [field, other].map(({ types }) => types.filter((type) => type !== 'null' || types.length === 1)) as [
      string[],
      string[],
    ];
    const fits = isRequest ? ours.every((type) => theirs.includes(type)) : theirs.every((type) => ours.includes(type));
    const before = wrong.length;
    if (ours.includes('any')) matches++;
    else if (isUnread(field) || isUnread(other))
      unread.push(`the type of ${name} cannot be ${isUnread(other) ? 'read' : 'understood from the contract'}`);
    else if (!fits) wrong.push(`${name} is ${describeType(other)}, not ${describeType(field)}`);
    if (isRequest ? field.isOptional && !other.isOptional : !field.isOptional && other.isOptional)
      wrong.push(`${name} is ${other.isOptional ? 'optional' : 'required'}`);
    if (key !== '$' && key !== '[]' && (wrong.length === before || fits)) matches++;
  }
  for (const [key, field] of isRequest && !isOnlyNamed ? found : []) {
    if (!wanted.has(key) && !field.isOptional && !key.endsWith('[]') && showsInside(wanted, parentKey(key)))
      wrong.push(`${describeKey(key)} is required, but not in the contract`);
  }
  if (wrong.length > 0) return { outcome: matches > 0 ? 'partial' : 'fail', differences: wrong };
  return { outcome: unread.length > 0 ? 'not-verified' : 'pass', differences: unread };
}
