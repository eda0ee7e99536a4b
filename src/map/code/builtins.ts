// The parts of each standard library that paths and routers pass through.
import { rowFinder } from './lookup.js';
import type { Machine } from './machine.js';
import { valueOfType } from './objects.js';
import { fillIn, firstWithValue, joinValues, plainText, textsOf } from './strings.js';
import {
  force,
  foreign,
  type Invocation,
  itemsOf,
  type Known,
  lazy,
  NOTHING,
  propOf,
  text,
  unknown,
  type Value,
} from './values.js';

type Builtin = (call: Invocation, machine: Machine) => Value | undefined;

const separated = (values: Value[], separator: string): Value =>
  joinValues(values.flatMap((value, at) => (at > 0 ? [text(separator), value] : [value])));

function printf({ args: [template, ...values] }: Invocation): Value {
  return fillIn(template, /(%(?:\(\w+\))?[\d.+]*[sdvq])/, (place) =>
    place.includes('(') ? (propOf(values[0], place.replace(/^%\(|\).*/g, '')) ?? unknown()) : (values.shift() ?? unknown()),
  );
}

function setting({ args: [name, fallback], named }: Invocation): Value | undefined {
  const key = plainText(name);
  if (!key) return undefined;
  const value = { ...foreign(`env.${key}`), name: key };
  return firstWithValue(value, fallback ?? named.get('default') ?? NOTHING);
}

function merge({ args }: Invocation): Value | undefined {
  const target = force(args[0]);
  if (target.kind !== 'object') return args[0];
  for (const source of args.slice(1).map(force)) {
    if (source.kind === 'object') for (const [key, value] of source.props) target.props.set(key, value);
    if (source.kind !== 'object' || source.open) target.open = true;
  }
  return target;
}

function entries({ args, name, receiver }: Invocation): Value | undefined {
  const object = force(args[0] ?? receiver);
  if (object.kind !== 'object') return undefined;
  const items = [...object.props].map(([key, value]): Value => {
    if (name === 'keys') return text(key);
    return name === 'values' ? value : { kind: 'list', items: [text(key), value] };
  });
  return { kind: 'list', items };
}

function resolveUrl({ args: [path = NOTHING, base] }: Pick<Invocation, 'args'>): Value {
  const start = String(textsOf(path)[0]?.parts[0]);
  return !base || /^https?:/.test(start) ? path : separated([base, path], start.startsWith('/') ? '' : '/');
}

const first: Builtin = ({ args }) => args[0];

/** By the way to the function. */
const FUNCTIONS: [RegExp, Builtin][] = [
  [/^(sprintf|fmt\.Sprintf|String\.format|util\.format)$/, printf],
  [
    /^(os\.(getenv|Getenv|environ\.get)|System\.get(env|Property))$|([cC]onfig\w*|Environment)(\(\))?\.(get|getOrThrow|getProperty)$|viper\.GetString$/,
    setting,
  ],
  [
    /^(path\.(Join|join|resolve|posix\.join)|net\/url\.JoinPath|url-join|(os\.path|posixpath)\.join)$/,
    ({ args }) => separated(args, '/'),
  ],
  [/^urllib\.parse\.urljoin$/, ({ args: [base, path] }) => resolveUrl({ args: [path ?? NOTHING, base ?? NOTHING] })],
  [/^(url\.)?URL$/, resolveUrl],
  [
    /^(String|str|string|encodeURI|(java\.net\.)?URI(\.create)?|.*UriComponentsBuilder\.from\w+|net\/url\.Parse|strings\.Trim\w+|Object\.freeze|Promise\.resolve)$/,
    first,
  ],
  [/(^|\.)(ResponseEntity\.ok|Mono\.just|Optional\.of)$|^fastify-plugin$/, first],
  [/^(react\.)?useCallback$/, first],
  [
    /^(react\.)?useMemo$/,
    ({ args, chain }, machine) => {
      const compute = force(args[0]);
      return compute.kind === 'function' ? machine.invoke(compute, [], chain.slice(0, -1)) : undefined;
    },
  ],
  [/(^|\.)(List\.of|Arrays\.asList|Collections\.singleton(List)?)$/, ({ args }) => ({ kind: 'list', items: args })],
  [/^@angular\/core\.inject$/, ({ args: [type = NOTHING] }, machine) => valueOfType(type, '', machine)],
  [/^append$/, ({ args }) => ({ kind: 'list', items: args.flatMap((arg) => itemsOf(arg)).slice(0, 500) })],
  [/^Object\.assign$/, merge],
  [/^Object\.(entries|keys|values)$/, entries],
];

const functionAt = rowFinder(FUNCTIONS, ([pattern], path) => pattern.test(path));

const same: Builtin = ({ receiver }) => receiver;

function replace({ receiver, args: [pattern, replacement] }: Invocation): Value | undefined {
  const sought = plainText(pattern);
  if (!sought || !/^([{:]\w+\}?|https?:\/\/[\w.:-]+)$/.test(sought)) return receiver;
  return fillIn(receiver, new RegExp(`(${sought.replace(/[{}.]/g, '\\$&')})`), () => replacement);
}

const TEXT_METHODS = new Map<string, Builtin>(
  Object.entries<Builtin>({
    replace,
    replaceAll: replace,
    toString: same,
    // Spring's URI builders.
    ...Object.fromEntries(
      ['queryParam', 'queryParams', 'build', 'buildAndExpand', 'encode', 'toUri', 'toUriString'].map((name) => [name, same]),
    ),
    path: ({ receiver = NOTHING, args }) => joinValues([receiver, ...args]),
    pathSegment: ({ receiver = NOTHING, args }) => separated([receiver, ...args], '/'),
    String: same,
    trim: same,
    strip: same,
    rstrip: same,
    lstrip: same,
    toUpperCase: same,
    toLowerCase: same,
    upper: same,
    concat: ({ receiver = NOTHING, args }) => joinValues([receiver, ...args]),
    formatted: (call) => printf({ ...call, args: [call.receiver ?? NOTHING, ...call.args] }),
    join: ({ receiver, args }) =>
      force(args[0]).kind === 'list' ? separated(itemsOf(args[0]), plainText(receiver) ?? '') : undefined,
    format({ receiver, args, named }) {
      const waiting = [...args];
      return fillIn(receiver, /(\{\w*\})/, (place) => {
        const key = place.slice(1, -1);
        return (key ? (named.get(key) ?? args[Number(key)]) : waiting.shift()) ?? unknown(key);
      });
    },
  }),
);

function mapItems(call: Invocation, machine: Machine): Value | undefined {
  const [list, callback] = [force(call.receiver), force(call.args[0])];
  if (list.kind !== 'list' || callback.kind !== 'function') return undefined;
  return {
    kind: 'list',
    items: list.items.slice(0, 200).map((item) => machine.invoke(callback, [item], call.chain.slice(0, -1))),
  };
}

function push({ receiver, args }: Invocation): Value {
  const list = force(receiver);
  if (list.kind === 'list' && list.items.length < 500) list.items.push(...args);
  return NOTHING;
}

const anyItem: Builtin = ({ receiver }) => itemsOf(receiver)[0];

const LIST_METHODS = new Map<string, Builtin>(
  Object.entries<Builtin>({
    forEach: mapItems,
    map: mapItems,
    push,
    append: push,
    filter: same,
    slice: same,
    sort: same,
    find: anyItem,
    join: ({ receiver, args }) => (plainText(args[0]) === '/' ? separated(itemsOf(receiver), '/') : undefined),
  }),
);

/** The result of a call to the standard library, when it is one that matters here. */
export function callBuiltin(call: Invocation, receiver: Known | undefined, machine: Machine): Value | undefined {
  const { callee, name } = call;
  if (receiver?.kind === 'text' || (receiver?.kind === 'either' && textsOf(receiver).some((option) => plainText(option))))
    return TEXT_METHODS.get(name)?.(call, machine) ?? unknown(name);
  if (receiver?.kind === 'list') return LIST_METHODS.get(name)?.(call, machine);
  if (callee.kind === 'function') return undefined;
  if (receiver?.kind === 'object' && name === 'items') return entries(call);
  if (receiver?.kind === 'unknown' && name !== 'format' && name !== 'join') return TEXT_METHODS.get(name)?.(call, machine);
  if (callee.kind !== 'foreign') return undefined;
  if (callee.of && !callee.state && /^(replace|rstrip|strip|trim)$/.test(name)) return callee.of;
  const builtin = functionAt(callee.path)?.[1];
  if (builtin === merge) return merge(call);
  return builtin && lazy(name, true, () => builtin(call, machine) ?? unknown(name));
}
