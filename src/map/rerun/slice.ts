// The part of a repo that must be interpreted to learn what an edit changed.
import { groupBy } from '../../support/collections.js';
import type { Reading } from './reading.js';

export interface Slice {
  /** The edited files and all that use them. Only their facts are replaced. */
  reached: Set<string>;
  /** Route files that are taken as empty, so that the file that mounts them all does not bring in the whole repo. */
  hidden: Set<string>;
  /** The reached files that mount route files, or use them otherwise. */
  far: Set<string>;
  /** Where the interpreter starts. */
  roots: Set<string>;
  /** How many files it may come to. */
  size: number;
}

type Links = ReadonlyMap<string, readonly string[]>;

/** `start` and what it leads to. A file that fails `goesOn` is included, but not followed. */
function closure(start: Iterable<string>, links: Links, goesOn: (file: string) => boolean = () => true): Set<string> {
  const found = new Set(start);
  for (const file of found) if (goesOn(file)) for (const next of links.get(file) ?? []) found.add(next);
  return found;
}

function linksOf(pairs: Iterable<readonly [string, string]>): Links {
  return new Map([...groupBy(pairs, ([from]) => from)].map(([from, own]) => [from, own.map(([, to]) => to)]));
}

export function sliceFor(edited: readonly string[], { surface, uses }: Reading, entries: readonly string[]): Slice {
  const usesOf: Links = new Map(uses);
  const usersOf = linksOf(uses.flatMap(([user, all]) => all.map((used) => [used, user] as const)));
  const serving = new Set(surface.endpoints.map(({ file }) => file));
  const restsOnEdit = surface.endpoints.filter(({ sources }) => sources?.some((file) => edited.includes(file)));
  const start = [...edited, ...restsOnEdit.map(({ file }) => file)];
  const reached = closure(start, usersOf);

  // Beyond a route file the edit shows only as a router, which says nothing about the routers mounted beside it.
  const near = closure(start, usersOf, (file) => !serving.has(file));
  const shown = closure(near, usesOf, (file) => near.has(file) || !reached.has(file));

  const facts = [...surface.endpoints, ...surface.calls, ...surface.topics];
  const bearing = new Set(facts.map(({ file }) => file));
  const isOther = (file: string): boolean => bearing.has(file) && !reached.has(file);
  const others = facts.filter(({ file }) => isOther(file));
  // These should not change. They are read to catch an effect that no import shows, such as a global prefix.
  const witnesses = new Set([
    ...[...groupBy(others, ({ via }) => via).values()].flatMap(([first]) => first?.file ?? []),
    ...[...shown].flatMap((file) => usersOf.get(file)?.find(isOther) ?? []),
    ...[...reached].flatMap((file) => usesOf.get(file)?.findLast(isOther) ?? []),
  ]);

  const mounting = surface.endpoints.flatMap(({ file, sources = [] }) =>
    reached.has(file) || witnesses.has(file) ? sources : [],
  );
  const roots = new Set([...reached, ...witnesses, ...mounting, ...entries]);
  const hidden = new Set([...serving].filter((file) => !roots.has(file) && !shown.has(file)));
  const size = [...closure(roots, usesOf, (file) => !hidden.has(file))].filter((file) => !hidden.has(file)).length;
  return { reached, hidden, far: new Set([...reached].filter((file) => !near.has(file))), roots, size };
}
