// Schemas that are built by calls, as Zod's are.
import { listOf, type Tree, type TreeField, UNREAD, unionOf } from '../shape.js';
import { callsBehind, type Foreign, force, itemsOf, type Known, type Value } from './values.js';

const SCALARS: [RegExp, string][] = [
  [/^(string|email|uuid|url|cuid2?|enum|nativeEnum|date|datetime)$/, 'string'],
  [/^(number|int|bigint)$/, 'number'],
  [/^boolean$/, 'boolean'],
  [/^null$/, 'null'],
  [/^record$/, 'object'],
];

export const isSchema = (value: Known): boolean =>
  value.kind === 'foreign' && !!value.call && /^zod(\/|$)/.test(value.from ?? '');

/** `partial`, `required`, `pick` and `omit`, which TypeScript, Zod and NestJS all have. */
export function changeFields(tree: Tree, change: string, keys: string[]): Tree {
  const { members } = tree;
  if (!members) return change ? UNREAD : tree;
  const changed = (field: TreeField): TreeField[] => {
    if (change === 'pick' || change === 'omit') return keys.includes(field.name) === (change === 'pick') ? [field] : [];
    return [change ? { ...field, optional: change === 'partial' } : field];
  };
  return {
    type: 'object',
    members() {
      const { fields, partial } = members();
      return { fields: fields.flatMap(changed), partial };
    },
  };
}

function objectTree(shape: Value | undefined, read: (type: Value | undefined) => Tree, base?: Tree): Tree {
  const members = (): { fields: TreeField[]; partial: boolean } => {
    const object = force(shape);
    const inherited = base ? (base.members?.() ?? { fields: [], partial: true }) : { fields: [] };
    if (object.kind !== 'object') {
      const merged = read(object).members?.() ?? { fields: [], partial: true };
      return { fields: [...inherited.fields, ...merged.fields], partial: !!(inherited.partial || merged.partial) };
    }
    const own = [...object.props].map(([name, value]) => ({
      name,
      tree: read(value),
      optional: callsBehind(force(value)).some((call) => /^(optional|nullish|default)$/.test(call.name)),
    }));
    const kept = inherited.fields.filter(({ name }) => !object.props.has(name));
    return { fields: [...kept, ...own], partial: !!(inherited.partial || object.open) };
  };
  return { type: 'object', members };
}

export function schemaTree(schema: Foreign, read: (type: Value | undefined) => Tree): Tree {
  let tree: Tree | undefined;
  for (const { name, args } of callsBehind(schema).reverse()) {
    const [first] = args;
    const before: Tree | undefined = tree;
    if (name === 'array') tree = listOf(() => before ?? read(first));
    else if (name === 'nullable' || name === 'nullish') tree = unionOf([before ?? read(first), { type: 'null' }]);
    else if (!before) {
      if (/^(strictO|looseO|o)bject$/.test(name)) tree = objectTree(first, read);
      else if (/^(discriminatedU|u)nion$/.test(name)) tree = unionOf(itemsOf(args.at(-1)).map(read));
      else if (name === 'literal' || name === 'optional') tree = read(first);
      else tree = { type: SCALARS.find(([pattern]) => pattern.test(name))?.[1] ?? 'unknown' };
    } else if (/^(extend|merge|and)$/.test(name)) tree = objectTree(first, read, before);
    else if (name === 'or') tree = unionOf([before, read(first)]);
    else if (/^(partial|required|pick|omit)$/.test(name)) {
      const keys = force(first);
      tree = changeFields(before, name, keys.kind === 'object' ? [...keys.props.keys()] : []);
    }
  }
  return tree ?? UNREAD;
}
