// The values that stand for routers, and those that have one inside.
import { lastName } from '../code/ir.js';
import { plainText } from '../code/strings.js';
import { callsBehind, type Foreign, force, foreign, itemsOf, type Known, optionsOf, peek, type Value } from '../code/values.js';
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

/** What a middleware was given: a library's by its call, and one of a Go project's own by what its handler closes over. */
function wrappedIn(item: Known): Value[] {
  if (item.kind === 'foreign') return item.call?.args ?? (item.name === 'ServeHTTP' && item.of ? [item.of] : []);
  if (item.kind !== 'function' || item.chain.length === 0 || item.scope.source.language !== 'go') return [];
  return [item.scope, item.scope.parent].flatMap((scope) =>
    [...(scope?.names ?? [])].flatMap(([name, value]) => (/^(next|h|inner|\w*[hH]andler)$/.test(name) ? [value] : [])),
  );
}

/** The routers in a value, seen through lists and through middleware that wraps them. */
export function routersIn(value: Value | undefined, prefix = '', seen = new Set<Value>()): { router: Router; prefix: string }[] {
  return itemsOf(value).flatMap((item) => {
    const router = routerOf(item);
    if (router) return [{ router, prefix }];
    if (seen.has(item) || seen.size > MOST_WRAPPERS) return [];
    const stripped = item.kind === 'foreign' && item.call?.name === 'StripPrefix' ? (plainText(item.call.args[0]) ?? '') : '';
    const above = new Set(seen).add(item);
    return wrappedIn(item).flatMap((inner) => (peek(inner).kind === 'lazy' ? [] : routersIn(inner, prefix + stripped, above)));
  });
}
