import type { DefinitionNode, FieldDefinitionNode, InputValueDefinitionNode, SelectionSetNode, TypeNode } from 'graphql';
import { parse } from 'graphql';
import { groupBy } from '../../support/collections.js';
import type { Call, Endpoint, Location, Skipped, Surface, TypeFact } from '../facts.js';
import { flatten, listOf, type Tree, type TreeField } from '../shape.js';

type Field = FieldDefinitionNode | InputValueDefinitionNode;
type Definition = Location & { node: DefinitionNode; name: string; linesBefore: number };

const SCALARS = new Map(Object.entries({ Int: 'number', Float: 'number', Boolean: 'boolean', JSON: 'object' }));
const MOST_TOKENS = 2_000_000;

const fieldsOf = ({ node }: Definition): readonly Field[] => ('fields' in node ? (node.fields ?? []) : []);

/** Reads a repo's schemas and operations together, since each may use what another file declares. */
export function readGraphql(documents: readonly (Location & { text: string })[]): Partial<Surface> & { skipped: Skipped[] } {
  const skipped: Skipped[] = [];
  const definitions = documents.flatMap(({ text, file, line }): Definition[] => {
    try {
      return parse(text, { maxTokens: MOST_TOKENS }).definitions.map((node) => {
        const name = 'name' in node ? (node.name?.value ?? '') : '';
        return { node, name, file, line: line - 1 + (node.loc?.startToken.line ?? 1), linesBefore: line - 1 };
      });
    } catch (error) {
      // GraphQL inside code is often a piece that is put together at run time.
      if (/\.(graphqls?|gql)$/.test(file)) skipped.push({ file, reason: (error as Error).message });
      return [];
    }
  });
  const types = groupBy(
    definitions.filter(({ node }) => /Type(Definition|Extension)$/.test(node.kind) && !node.kind.startsWith('OperationType')),
    ({ name }) => name,
  );
  const treeOf = (type: TypeNode): Tree => {
    if (type.kind === 'NonNullType') return treeOf(type.type);
    if (type.kind === 'ListType') return listOf(() => treeOf(type.type));
    return namedTree(type.name.value);
  };
  const toField = (field: Field): TreeField => ({
    name: field.name.value,
    tree: treeOf(field.type),
    optional: field.type.kind !== 'NonNullType' || ('defaultValue' in field && !!field.defaultValue),
  });
  const namedTree = (name: string): Tree => {
    const declared = types.get(name) ?? [];
    const fields = declared.flatMap(fieldsOf);
    if (fields.length > 0) return { type: 'object', name, members: () => ({ fields: fields.map(toField) }) };
    return { type: declared[0]?.node.kind === 'UnionTypeDefinition' ? 'object' : (SCALARS.get(name) ?? 'string') };
  };

  const roots = new Map(['Query', 'Mutation', 'Subscription'].map((name) => [name, name.toUpperCase()]));
  for (const { node } of definitions) {
    if (node.kind === 'SchemaDefinition')
      for (const { type, operation } of node.operationTypes) roots.set(type.name.value, operation.toUpperCase());
  }
  const endpoints = [...roots].flatMap(([root, method]) =>
    (types.get(root) ?? []).flatMap((definition) =>
      fieldsOf(definition).map((field): Endpoint => {
        const args = 'arguments' in field ? (field.arguments ?? []) : [];
        return {
          kind: 'graphql',
          method,
          path: field.name.value,
          file: definition.file,
          line: definition.linesBefore + (field.name.loc?.startToken.line ?? 1),
          via: 'graphql',
          request: flatten({ type: 'object', members: () => ({ fields: args.map(toField) }) }),
          response: flatten(treeOf(field.type)),
        };
      }),
    ),
  );
  const facts = [...types].flatMap(([name, [first]]): TypeFact[] => {
    const tree = namedTree(name);
    return first && tree.members && !roots.has(name)
      ? [{ name, kind: 'graphql', file: first.file, line: first.line, fields: flatten(tree)?.fields ?? {} }]
      : [];
  });
  return { endpoints, types: facts, calls: operationsIn(definitions), skipped };
}

function operationsIn(definitions: readonly Definition[]): Call[] {
  const fragments = new Map(
    definitions.flatMap(({ node, name }) => (node.kind === 'FragmentDefinition' ? [[name, node.selectionSet] as const] : [])),
  );
  /** `*` stands for a fragment that is declared somewhere else. */
  const selected = (set: SelectionSetNode | undefined, above: string, within: string[]): string[] =>
    (set?.selections ?? []).flatMap((selection) => {
      if (selection.kind === 'InlineFragment') return selected(selection.selectionSet, above, within);
      const name = selection.name.value;
      if (selection.kind === 'Field') return [above + name, ...selected(selection.selectionSet, `${above}${name}.`, within)];
      return fragments.has(name) && !within.includes(name) && within.length < 6
        ? selected(fragments.get(name), above, [...within, name])
        : ['*'];
    });
  return definitions.flatMap(({ node, file, linesBefore }) =>
    node.kind !== 'OperationDefinition'
      ? []
      : node.selectionSet.selections.flatMap((field): Call[] => {
          if (field.kind !== 'Field' || field.name.value.startsWith('__')) return [];
          const line = linesBefore + (field.loc?.startToken.line ?? 1);
          const uses = [...new Set(selected(field.selectionSet, '', []))].sort();
          return [
            { kind: 'graphql', method: node.operation.toUpperCase(), path: field.name.value, via: 'graphql', file, line, uses },
          ];
        }),
  );
}
