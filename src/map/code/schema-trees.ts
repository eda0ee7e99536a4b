// Schemas that are built by calls, as Zod's are. To add a library, add a row.
import { listOf, type Tree, type TreeField, UNREAD, unionOf } from '../shape.js';
import { plainText } from './strings.js';
import { callsBehind, type Foreign, force, type Invocation, itemsOf, type Known, type Value } from './values.js';

interface SchemaLibrary {
  name: string;
  from: RegExp;
  /** A field may be absent unless it says `required`. */
  isLenient?: boolean;
}

const LIBRARIES: SchemaLibrary[] = [
  { name: 'zod', from: /^(zod(\/|$)|@hono\/zod-openapi$)/ },
  { name: 'typebox', from: /^(@sinclair\/typebox|typebox|@fastify\/type-provider-typebox)$/ },
  { name: 'valibot', from: /^valibot$/ },
  { name: 'joi', from: /^(@hapi\/)?joi$|^celebrate$/, isLenient: true },
  { name: 'yup', from: /^yup$/, isLenient: true },
];

const SCALARS: [RegExp, string][] = [
  [/^(string|email|uuid|url|cuid2?|enum|nativeEnum|picklist|date|datetime)$/, 'string'],
  [/^(number|int|integer|bigint)$/, 'number'],
  [/^bool(ean)?$/, 'boolean'],
  [/^null$/, 'null'],
  [/^record$/, 'object'],
];

/** Joi's `object()`, before its `keys`. */
const NO_FIELDS: Tree = { type: 'object' };

type Read = (type: Value | undefined) => Tree;

export const schemaLibraryOf = (value: Known): SchemaLibrary | undefined =>
  value.kind === 'foreign' && value.call ? LIBRARIES.find(({ from }) => from.test(value.from ?? '')) : undefined;

export const isSchema = (value: Known): boolean => !!schemaLibraryOf(value);

/** TypeBox writes `Object` for `object`. */
const stepName = ({ name }: Invocation): string => name.charAt(0).toLowerCase() + name.slice(1);

/** `partial`, `required`, `pick` and `omit`, which TypeScript, Zod and NestJS all have. With `keys`, the first two change only those. */
export function changeFields(tree: Tree, change: string, keys: string[]): Tree {
  const { members } = tree;
  if (!members) return change ? UNREAD : tree;
  const changed = (field: TreeField): TreeField[] => {
    if (change === 'pick' || change === 'omit') return keys.includes(field.name) === (change === 'pick') ? [field] : [];
    return [change && (keys.length === 0 || keys.includes(field.name)) ? { ...field, optional: change === 'partial' } : field];
  };
  return {
    type: 'object',
    members() {
      const { fields, partial } = members();
      return { fields: fields.flatMap(changed), partial };
    },
  };
}

function isOptional(schema: Known): boolean {
  const steps = callsBehind(schema).map(stepName);
  if (!schemaLibraryOf(schema)?.isLenient) return steps.some((step) => /^(optional|nullish|default)$/.test(step));
  return steps.find((step) => /^(required|optional|notRequired)$/.test(step)) !== 'required';
}

export function objectTree(shape: Value | undefined, read: Read, base?: Tree): Tree {
  const members = (): { fields: TreeField[]; partial: boolean } => {
    const object = force(shape);
    const inherited = base?.members?.() ?? { fields: [], partial: !!base && base !== NO_FIELDS };
    const own =
      object.kind === 'object'
        ? {
            fields: [...object.props].map(([name, value]) => ({ name, tree: read(value), optional: isOptional(force(value)) })),
            partial: object.open,
          }
        : (read(object).members?.() ?? { fields: [], partial: true });
    const kept = inherited.fields.filter(({ name }) => !own.fields.some((field) => field.name === name));
    return { fields: [...kept, ...own.fields], partial: !!(inherited.partial || own.partial) };
  };
  return { type: 'object', members };
}

function keysIn(value: Value | undefined): string[] {
  const keys = force(value);
  return keys.kind === 'object' ? [...keys.props.keys()] : itemsOf(keys).map((key) => plainText(key) ?? '');
}

/** A call on the library itself, which takes the schemas that it builds on as arguments. */
function made(name: string, args: Value[], read: Read): Tree {
  const [first, second] = args;
  if (/^(strictO|looseO|o)bject$/.test(name)) return first ? objectTree(first, read) : NO_FIELDS;
  if (name === 'array') return listOf(() => read(first));
  if (/^(discriminatedU|u)nion$/.test(name)) return unionOf(itemsOf(args.at(-1)).map(read));
  if (name === 'nullable' || name === 'nullish') return unionOf([read(first), { type: 'null' }]);
  if (/^(literal|optional|readonly|pipe)$/.test(name)) return read(first);
  if (/^(partial|required|pick|omit)$/.test(name)) return changeFields(read(first), name, keysIn(second));
  if (/^(intersect(ion)?|composite)$/.test(name))
    return args.flatMap((arg) => itemsOf(arg)).reduce<Tree>((base, part) => objectTree(part, read, base), NO_FIELDS);
  return { type: SCALARS.find(([pattern]) => pattern.test(name))?.[1] ?? 'unknown' };
}

/** A call on a schema. Most only add a check. */
function changed(before: Tree, name: string, [first]: Value[], read: Read): Tree {
  if (name === 'array') return listOf(() => before);
  if (name === 'items' || name === 'of') return listOf(() => read(first));
  if (name === 'nullable' || name === 'nullish') return unionOf([before, { type: 'null' }]);
  if (/^(extend|merge|and|keys|append|shape|concat)$/.test(name) && first) return objectTree(first, read, before);
  if (name === 'or' && force(first).kind !== 'text') return unionOf([before, read(first)]);
  return /^(partial|required|pick|omit)$/.test(name) ? changeFields(before, name, keysIn(first)) : before;
}

export function schemaTree(schema: Foreign, read: Read): Tree {
  const isLenient = schemaLibraryOf(schema)?.isLenient;
  const [start, ...steps] = callsBehind(schema).reverse();
  if (!start) return UNREAD;
  // In a lenient library `required` is about the value, and not about its fields.
  return steps
    .filter(({ name }) => !isLenient || name !== 'required')
    .reduce((tree, step) => changed(tree, step.name, step.args, read), made(stepName(start), start.args, read));
}
