import { valueAt } from '../../files/json.js';
import { isRecord } from '../../support/collections.js';
import { listOf, type Tree, type TreeField, UNREAD, unionOf } from '../shape.js';

const TYPES: Record<string, string> = { string: 'string', integer: 'number', number: 'number', boolean: 'boolean', null: 'null' };

export interface SchemaContext {
  /** Follows a `$ref`. Without it, what one points to is not read. */
  dereference?(value: unknown): unknown;
  /** Fields with this flag are left out: `readOnly` from requests, `writeOnly` from responses. */
  without?: string;
}

export function jsonSchemaTree(written: unknown, context: SchemaContext, depth = 0): Tree {
  const schema = context.dereference ? context.dereference(written) : written;
  if (!isRecord(schema) || depth > 12) return UNREAD;
  const name =
    isRecord(written) && typeof written.$ref === 'string'
      ? written.$ref
          .replace(/\.\w+#$/, '')
          .split('/')
          .at(-1)
      : undefined;
  const inner = (part: unknown): Tree => jsonSchemaTree(part, context, depth + 1);
  const listed = (key: string): unknown[] => (Array.isArray(schema[key]) ? schema[key] : []);
  const members = (): { fields: TreeField[]; partial: boolean } => {
    const parts = listed('allOf').map((part) => inner(part).members?.() ?? { fields: [], partial: true });
    const properties = Object.entries(isRecord(schema.properties) ? schema.properties : {});
    const own = properties
      .filter(([, property]) => !valueAt(property, [context.without ?? '']))
      .map(([key, property]) => ({ name: key, tree: jsonSchemaTree(property, context), optional: true }));
    const fields = new Map([...parts.flatMap((part) => part.fields), ...own].map((field) => [field.name, field]));
    return {
      fields: [...fields.values()].map((field) => ({
        ...field,
        optional: field.optional && !listed('required').includes(field.name),
      })),
      partial: parts.some((part) => part.partial),
    };
  };
  const ofType = (type: unknown): Tree => {
    if (type === 'array') return listOf(() => inner(schema.items));
    if (type === 'object' || schema.properties) return schema.properties ? { type: 'object', name, members } : { type: 'object' };
    return {
      type: (Object.hasOwn(TYPES, String(type)) && TYPES[String(type)]) || (schema.enum ? typeof listed('enum')[0] : 'unknown'),
    };
  };
  const choices = [...listed('oneOf'), ...listed('anyOf')];
  const all = listed('allOf');
  let trees = choices.length > 0 ? choices.map(inner) : [schema.type].flat().map(ofType);
  if (all.length > 0) trees = [all.length === 1 && !schema.properties ? inner(all[0]) : { type: 'object', name, members }];
  return unionOf(schema.nullable === true ? [...trees, { type: 'null' }] : trees);
}
