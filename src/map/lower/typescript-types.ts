import { arrayOf, type ClassNode, get, id, type Node, type Slot, UNKNOWN_NODE } from '../code/ir.js';
import {
  childOfKind,
  childrenOf,
  field,
  fieldText,
  firstChild,
  identifier,
  ignore,
  kindOf,
  type Lowering,
  lineOf,
  type Rules,
  type Syntax,
} from './lowering.js';

export const keyOf = (node: Syntax | undefined): string => node?.text().replace(/^['"]|['"]$/g, '') ?? '';

export function typeParamsOf(node: Syntax): string[] | undefined {
  const list = field(node, 'type_parameters');
  return list && childrenOf(list).map((parameter) => fieldText(parameter, 'name'));
}

export const isOptional = (member: Syntax): boolean => kindOf(field(member, 'name')?.next() ?? undefined) === '?';

function record(node: Syntax, body: Syntax | undefined, lower: Lowering, name = ''): ClassNode {
  const fields: Slot[] = [];
  const bases: Node[] = [];
  for (const member of childrenOf(body)) {
    const kind = member.kind();
    if (kind === 'index_signature') bases.push(UNKNOWN_NODE);
    if (kind !== 'property_signature') continue;
    fields.push({ name: keyOf(field(member, 'name')), type: lower.optional(member, 'type'), optional: isOptional(member) });
  }
  return { k: 'class', form: 'record', name, bases, fields, methods: [], line: lineOf(node) };
}

function declareType(node: Syntax, value: Node): Node {
  const name = fieldText(node, 'name');
  const named = value.k === 'class' ? { ...value, name, typeParams: typeParamsOf(node) } : value;
  return { k: 'let', name, value: named, isType: true, line: lineOf(node) };
}

export const TYPESCRIPT_TYPES: Rules = {
  type_identifier: identifier,
  predefined_type: identifier,
  type_annotation: firstChild,
  parenthesized_type: firstChild,
  readonly_type: firstChild,
  literal_type: firstChild,
  type_query: firstChild,
  function_type: ignore,
  conditional_type: ignore,
  index_type_query: ignore,
  ambient_declaration: ignore,
  template_literal_type: () => id('string'),
  tuple_type: () => arrayOf(UNKNOWN_NODE),
  array_type: (node, lower) => arrayOf(firstChild(node, lower)),
  union_type: (node, lower) => ({ k: 'either', options: lower.list(node) }),
  nested_type_identifier: (node, lower) => get(lower.field(node, 'module'), fieldText(node, 'name')),
  generic_type: (node, lower) => ({ k: 'index', of: lower.field(node, 'name'), args: lower.list(field(node, 'type_arguments')) }),
  lookup_type(node, lower) {
    const [of = UNKNOWN_NODE, ...args] = lower.list(node);
    return { k: 'index', of, args };
  },
  object_type: (node, lower) => record(node, node, lower),
  intersection_type: (node, lower) => ({ ...record(node, undefined, lower), bases: lower.list(node) }),
  type_alias_declaration: (node, lower) => declareType(node, lower.field(node, 'value')),
  interface_declaration(node, lower) {
    const own = record(node, field(node, 'body'), lower);
    return declareType(node, { ...own, bases: [...lower.list(childOfKind(node, 'extends_type_clause')), ...own.bases] });
  },
  enum_declaration(node, lower) {
    const members = childrenOf(field(node, 'body')).filter((member) => member.kind() !== 'comment');
    const fields = members.map(
      (member): Slot => ({
        name: keyOf(field(member, 'name') ?? member),
        value: lower.optional(member, 'value') ?? { k: 'lit', type: 'number', v: '' },
      }),
    );
    const name = fieldText(node, 'name');
    return { k: 'let', name, value: { ...record(node, undefined, lower, name), form: 'enum', fields }, line: lineOf(node) };
  },
};
