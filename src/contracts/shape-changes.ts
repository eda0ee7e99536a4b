import type { Shape } from '../map/facts.js';
import { describeKey, describeType, type Field, fieldsOf, isUnread, parentKey, showsInside } from './fields.js';

export interface ShapeChange {
  change: 'field-removed' | 'field-renamed' | 'field-added' | 'field-required' | 'field-optional' | 'type-changed';
  breaking: boolean;
  field: string;
  detail: string;
}

/** Consumers write a request and read a response. They may do either with a shared type. */
export type Direction = 'written' | 'read' | 'both';

function changeIn(field: string, before: Field, after: Field, direction: Direction): ShapeChange[] {
  const [isWritten, isRead, name] = [direction !== 'read', direction !== 'written', describeKey(field)];
  const [lost, gained] = [
    before.types.some((type) => !after.types.includes(type)),
    after.types.some((type) => !before.types.includes(type)),
  ];
  const changes: ShapeChange[] = [];
  if ((lost || gained) && !isUnread(before) && !isUnread(after)) {
    const detail = `${name} changed from ${describeType(before)} to ${describeType(after)}`;
    changes.push({ change: 'type-changed', breaking: (lost && isWritten) || (gained && isRead), field, detail });
  }
  if (before.isOptional && !after.isOptional)
    changes.push({ change: 'field-required', breaking: isWritten, field, detail: `${name} is now required` });
  if (!before.isOptional && after.isOptional)
    changes.push({ change: 'field-optional', breaking: isRead, field, detail: `${name} is now optional` });
  return changes;
}

/** A protobuf field with another number or encoding breaks readers and writers alike. */
function wireChanges({ wire: before }: Shape, { wire: after }: Shape): ShapeChange[] {
  return Object.entries(before ?? {}).flatMap(([field, old]): ShapeChange[] => {
    const now = after?.[field];
    const detail = `${describeKey(field)} changed from \`${old}\` to \`${now}\``;
    return now === undefined || now === old ? [] : [{ change: 'type-changed', breaking: true, field, detail }];
  });
}

function newParameters({ parameters: before = [] }: Shape, { parameters: after = [] }: Shape): ShapeChange[] {
  return after
    .filter((field) => !before.includes(field))
    .map((field) => ({ change: 'field-required', breaking: true, field, detail: `the ${field} is now required` }));
}

/** Only what both shapes show is compared, so a part that could not be read is never called a change. */
export function shapeChanges(before: Shape, after: Shape, direction: Direction): ShapeChange[] {
  const [old, now] = [fieldsOf(before), fieldsOf(after)];
  const isBlank = (shape: Shape): boolean => !!shape.partial && Object.keys(shape.fields).length === 0;
  if (isBlank(before) || isBlank(after)) return newParameters(before, after);
  const rootOf = (fields: Map<string, Field>): Field => fields.get('$') ?? { types: ['object'], isOptional: false };
  const ofRoot = changeIn('$', rootOf(old), rootOf(now), direction);
  if (ofRoot.some(({ breaking }) => breaking)) return ofRoot;
  const onlyIn = (these: Map<string, Field>, others: Map<string, Field>): string[] =>
    [...these.keys()].filter(
      (key) => key !== '$' && !key.endsWith('[]') && !others.has(key) && showsInside(others, parentKey(key)),
    );
  const removed = after.partial && !before.partial ? [] : onlyIn(old, now);
  const added = new Set(before.partial && !after.partial ? [] : onlyIn(now, old));
  const removals = removed.map((field): ShapeChange => {
    const isLike = (fields: Map<string, Field>) => (key: string) =>
      parentKey(key) === parentKey(field) && fields.get(key)?.types.join() === old.get(field)?.types.join();
    const [successor, another] = [...added].filter(isLike(now));
    if (!successor || another || removed.filter(isLike(old)).length > 1)
      return { change: 'field-removed', breaking: true, field, detail: `${describeKey(field)} was removed` };
    added.delete(successor);
    return {
      change: 'field-renamed',
      breaking: true,
      field,
      detail: `${describeKey(field)} was renamed to ${describeKey(successor)}`,
    };
  });
  const additions = [...added].map((field): ShapeChange => {
    const breaking = direction !== 'read' && !now.get(field)?.isOptional;
    return {
      change: breaking ? 'field-required' : 'field-added',
      breaking,
      field,
      detail: `${describeKey(field)} is new${breaking ? ', and required' : ''}`,
    };
  });
  const changed = [...old].flatMap(([key, field]) => {
    const current = now.get(key);
    return current && key !== '$' ? changeIn(key, field, current, direction) : [];
  });
  const onWire = wireChanges(before, after).filter(({ field }) => !changed.some((change) => change.field === field));
  return [...ofRoot, ...removals, ...changed, ...onWire, ...additions, ...newParameters(before, after)];
}
