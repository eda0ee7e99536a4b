import { get, id, type Node, seq } from '../code/ir.js';
import { childOfKind, childrenOf, field, fieldText, lineOf, type Rules } from './lowering.js';
import { keyOf } from './typescript-types.js';

function exporting(node: Node, as?: string): Node {
  if (node.k === 'seq') return { ...node, items: node.items.map((item) => exporting(item, as)) };
  return node.k === 'let' && !node.name.startsWith('$') ? { ...node, exported: as ?? node.name } : node;
}

export const TYPESCRIPT_MODULES: Rules = {
  import_statement(node, lower) {
    const [clause] = childrenOf(node);
    // Each pair is a local name and what it names in the module; `*` is the module itself.
    const pairs = childrenOf(clause).flatMap((part): [string, string][] => {
      const kind = part.kind();
      if (kind === 'identifier') return [[part.text(), 'default']];
      if (kind === 'namespace_import') return [[childrenOf(part)[0]?.text() ?? '', '*']];
      if (kind !== 'named_imports') return [];
      return [
        ...part
          .text()
          .replace(/\/\/.*|\/\*[\s\S]*?\*\//g, '')
          .matchAll(/(?:type\s+)?([\p{ID_Continue}$]+)(?:\s+as\s+([\p{ID_Continue}$]+))?/gu),
      ].map(([, name = '', alias]) => [alias ?? name, name]);
    });
    const source = keyOf(field(node, 'source') ?? field(clause, 'source'));
    const module = lower.import(
      source,
      pairs.map(([, name]) => name),
      node,
    );
    return seq(pairs.map(([name, imported]) => ({ k: 'let', name, value: imported === '*' ? module : get(module, imported) })));
  },

  export_statement(node, lower) {
    const declaration = field(node, 'declaration');
    if (declaration) {
      const isDefault = declaration.prev()?.kind() === 'default';
      const lowered = lower.node(declaration);
      if (lowered.k === 'let' && lowered.value?.k === 'class') {
        const decorators = node.fieldChildren('decorator').map((decorator) => lower.node(decorator));
        lowered.value.decorators = [...decorators, ...(lowered.value.decorators ?? [])];
      }
      return exporting(lowered, isDefault ? 'default' : undefined);
    }
    const line = lineOf(node);
    const exportAs = (exported: string, value: Node): Node => ({ k: 'let', name: `export ${exported}`, value, exported, line });
    const [source, clause] = [field(node, 'source'), childOfKind(node, 'export_clause')];
    if (!source && !clause) return exportAs('default', lower.node(field(node, 'value') ?? childrenOf(node).at(-1)));
    const specifiers = childrenOf(clause).filter((specifier) => specifier.kind() === 'export_specifier');
    const names = specifiers.map((specifier) => fieldText(specifier, 'name'));
    const module = source && lower.import(keyOf(source), clause ? names : ['*'], node);
    if (module && !clause) {
      const namespace = childrenOf(childOfKind(node, 'namespace_export'))[0];
      return namespace ? exportAs(namespace.text(), module) : { k: 'include', of: module };
    }
    return seq(
      names.map((name, at) => exportAs(fieldText(specifiers[at], 'alias') || name, module ? get(module, name) : id(name))),
    );
  },
};
