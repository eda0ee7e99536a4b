// The values that stand for routers, and those that have one inside.
import { lastName } from '../code/ir.js';
import type { Machine } from '../code/machine.js';
import { plainText } from '../code/strings.js';
import {
  callsBehind,
  type Foreign,
  force,
  foreign,
  type Invocation,
  itemsOf,
  type Known,
  optionsOf,
  peek,
  type Value,
} from '../code/values.js';
import type { Router } from './route-tree.js';

const MOST_WRAPPERS = 12;
const handles = new WeakMap<Value, Router>();

export function handleFor(router: Router): Foreign {
  const value = { ...foreign(`${router.framework.name} router`), state: router };
  handles.set(value, router);
  return value;
}

/** The router that this very value stands for. */
export const routerAt = (value: Value): Router | undefined => handles.get(value);

export function routerOf(value: Known): Router | undefined {
  if (value.kind === 'module') return routerOf(force(value.main?.()));
  if (value.kind === 'either') return optionsOf(value).map(routerAt).find(Boolean);
  if (value.kind !== 'object') return routerAt(value);
  // A Go struct serves through the router or the handler that it embeds.
  const embedded = ['', ...(value.cls?.node.bases.map(lastName) ?? [])].flatMap((name) => value.props.get(name) ?? []);
  return embedded.map((inner) => routerAt(force(inner))).findLast(Boolean);
}

/** The router that a library was given, as in `expressWs(app).app`. */
export function routerBehind(value: Known): Router | undefined {
  const [first] = callsBehind(value).at(-1)?.args ?? [];
  return first && routerAt(peek(first));
}

/** A Go project's own middleware takes a handler and gives one, which serves the same routes. */
export function passedThrough({ callee, args, node }: Invocation, machine: Machine): Value | undefined {
  if (callee.kind === 'unknown') return args.length === 1 && lastName(node.args[0]) === 'HandlerFunc' ? args[0] : undefined;
  if (callee.kind !== 'function' || !/^Handler(Func)?$/.test(lastName(callee.node.returns))) return undefined;
  const handler = args[callee.node.params.findIndex(({ type }) => lastName(type) === 'Handler')];
  if (!handler || force(handler).kind === 'unknown') return undefined;
  const makesRouter = !callee.node.quiet && routersIn(machine.explore(callee)).length > 0;
  return makesRouter ? undefined : handler;
}

/** The routers in a value, seen through lists and through middleware that wraps them. */
export function routersIn(value: Value | undefined, prefix = '', seen = new Set<Value>()): { router: Router; prefix: string }[] {
  return itemsOf(value).flatMap((item) => {
    const router = routerOf(item);
    if (router) return [{ router, prefix }];
    if (seen.has(item) || seen.size > MOST_WRAPPERS) return [];
    const stripped = item.kind === 'foreign' && item.call?.name === 'StripPrefix' ? (plainText(item.call.args[0]) ?? '') : '';
    const above = new Set(seen).add(item);
    const given = item.kind === 'foreign' ? (item.call?.args ?? (item.name === 'ServeHTTP' && item.of ? [item.of] : [])) : [];
    return given.flatMap((inner) => (peek(inner).kind === 'lazy' ? [] : routersIn(inner, prefix + stripped, above)));
  });
}

/** Go's `http.FileServer`, alone or inside middleware. */
export function servesFiles(handler: Value | undefined, depth = 0): boolean {
  const [call] = callsBehind(force(handler));
  return /^FileServer(FS)?$/.test(call?.name ?? '') || (depth < 4 && !!call?.args.some((arg) => servesFiles(arg, depth + 1)));
}
