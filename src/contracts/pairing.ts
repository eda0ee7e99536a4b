// Which new item an old one has become.
import type { Endpoint, Location } from '../map/facts.js';
import type { RepoEndpoint } from '../map/link/match.js';
import { groupBy } from '../support/collections.js';

/** Pairs each old item with the new one of the same key, and the nearest if there are several. */
export function pairUp<Item extends Location>(
  before: readonly Item[],
  after: readonly Item[],
  keyOf: (item: Item) => string,
): { pairs: [Item, Item | undefined][]; added: Item[] } {
  const waiting = groupBy(after, keyOf);
  const take = (item: Item, isMatch: (other: Item) => boolean): Item | undefined => {
    const rivals = waiting.get(keyOf(item)) ?? [];
    const at = rivals.findIndex(isMatch);
    return at < 0 ? undefined : rivals.splice(at, 1)[0];
  };
  const inPlace = before.map((item) => take(item, ({ file }) => file === item.file));
  return { pairs: before.map((item, at) => [item, inPlace[at] ?? take(item, () => true)]), added: [...waiting.values()].flat() };
}

/** The new route that is most likely an old one under another name. */
export function successorOf(old: Endpoint, added: readonly RepoEndpoint[]): RepoEndpoint | undefined {
  const sameKind = added.filter(({ kind }) => kind === old.kind);
  const clues: ((other: Endpoint) => unknown)[] = [
    ({ handler, file }) => old.handler && handler === old.handler && file === old.file,
    ({ file, line, method, path }) => file === old.file && line === old.line && (method === old.method || path === old.path),
  ];
  return clues.map((clue) => sameKind.filter(clue)).find((found) => found.length === 1)?.[0];
}
