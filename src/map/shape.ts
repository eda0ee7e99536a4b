import type { Shape } from './facts.js';

export interface TreeField {
  name: string;
  tree: Tree;
  optional?: boolean;
}

/** A type from any source. Its parts are worked out on demand, since types may contain themselves. */
export interface Tree {
  /** As in a `Shape`, without the `?`. */
  type: string;
  name?: string;
  from?: string;
  members?(): { fields: TreeField[]; partial?: boolean };
  items?(): Tree;
}

export const UNREAD: Tree = { type: 'unknown' };
const DEEPEST = 4;
const MOST_FIELDS = 300;

export const listOf = (items: () => Tree): Tree => ({ type: 'array', items });

/** A value that may be any of these. A field that some of them lack is optional. */
export function unionOf(trees: Tree[]): Tree {
  const types = [...new Set(trees.flatMap((tree) => tree.type.split('|')))].sort();
  const present = trees.filter((tree) => tree.type !== 'null');
  const type = types.includes('unknown') || types.length === 0 ? 'unknown' : types.join('|');
  if (present.length === 1) return { ...present[0], type };
  const objects = present.filter((tree) => tree.members);
  const lists = present.filter((tree) => tree.items);
  if (objects.length === 0 && lists.length === 0) return { type };
  if (objects.length === 0) {
    const items = (): Tree =>
      unionOf([...lists.map((list) => list.items?.() ?? UNREAD), ...(type === 'unknown' ? [UNREAD] : [])]);
    return { type: type === 'unknown' ? 'array' : type, items };
  }
  const members = (): { fields: TreeField[]; partial: boolean } => {
    const all = objects.map((tree) => tree.members?.() ?? { fields: [] });
    const names = new Set(all.flatMap(({ fields }) => fields.map(({ name }) => name)));
    const fields = [...names].map((name) => {
      const found = all.flatMap((part) => part.fields.filter((field) => field.name === name));
      const optional = found.length < all.length || found.some((field) => field.optional);
      return { name, tree: unionOf(found.map(({ tree }) => tree)), optional };
    });
    return { fields, partial: type === 'unknown' || all.some((part) => part.partial) };
  };
  const name = objects.every((tree) => tree.name === objects[0]?.name) ? objects[0]?.name : undefined;
  return { type: type === 'unknown' ? 'object' : type, name, members };
}

/** Undefined when nothing is known. */
export function flatten(root: Tree | undefined): Shape | undefined {
  if (!root) return undefined;
  const fields = new Map<string, string>();
  let partial = false;
  const visit = (tree: Tree, path: string, above: (string | undefined)[]): void => {
    if (above.length >= DEEPEST || (tree.name && above.includes(tree.name))) return;
    if (tree.items && !path.endsWith('[][]')) {
      const item = tree.items();
      fields.set(`${path}[]`, item.type);
      visit(item, `${path}[]`, above);
    }
    const members = tree.members?.();
    partial ||= !!members?.partial;
    const shown = members?.fields.slice(0, Math.max(0, MOST_FIELDS - fields.size)) ?? [];
    partial ||= shown.length < (members?.fields.length ?? 0);
    const keyOf = (name: string): string => (path ? `${path}.${name}` : name);
    for (const { name, tree: inner, optional } of shown) fields.set(keyOf(name), inner.type + (optional ? '?' : ''));
    for (const { name, tree: inner } of shown) visit(inner, keyOf(name), [...above, tree.name]);
  };
  const named = root.name || root.from ? root : (root.items?.() ?? root);
  if (!root.members && root.type !== 'unknown') fields.set('$', root.type);
  visit(root, '', []);
  if (fields.size === 0 && !named.name && (partial || !root.members)) return undefined;
  const isUnread =
    root.type === 'unknown' || (!root.members && !root.items && root.type === 'object') || named.type === 'unknown';
  return {
    name: named.name || undefined,
    from: named.from,
    fields: Object.fromEntries(fields),
    partial: partial || isUnread || undefined,
  };
}
