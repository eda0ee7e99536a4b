// Brings a reading up to date by interpreting a slice twice, before and after the edit. The first run must give
// what the whole repo gave, which shows that the slice lacks nothing. On any doubt there is no patch.
import { groupBy, unique } from '../../support/collections.js';
import type { CodeFacts, CodeSource } from '../code/read-code.js';
import type { Invocation } from '../code/values.js';
import type { Location } from '../facts.js';
import { routeKey } from '../paths.js';
import { describeArguments } from './arguments.js';
import { inFileOrder, type Reading, readAndRecord } from './reading.js';
import { type Slice, sliceFor } from './slice.js';

export interface Edit {
  files: string[];
  /** The repo as it was for the last reading, and as it is. */
  before: CodeSource;
  after: CodeSource;
  /** Files that start a program, which is where it is configured. */
  entries: string[];
}

/** Two runs of a larger share of the repo would save little. */
const LARGEST_SHARE = 0.25;

type Fact = Pick<Location, 'file'> & { via?: string };

function factsOf({ surface, documents, skipped }: CodeFacts): Fact[] {
  const { hosts: _, ...placed } = surface;
  return [...Object.values(placed).flat(), ...documents, ...skipped];
}

/** What each of the files yields, as text. A fact is found once for each way to it, so repeats do not count. */
function digests(facts: CodeFacts, counts: (file: string) => boolean): Map<string, string> {
  const byFile = groupBy(
    factsOf(facts).filter(({ file }) => counts(file)),
    ({ file }) => file,
  );
  return new Map([...byFile].map(([file, own]) => [file, unique(own.map((fact) => JSON.stringify(fact))).join()]));
}

function agree(one: CodeFacts, other: CodeFacts, counts: (file: string) => boolean): boolean {
  const [some, others] = [digests(one, counts), digests(other, counts)];
  return some.size === others.size && [...some].every(([file, digest]) => others.get(file) === digest);
}

/** `handedOn` is what the far files pass to others, which may be hidden. */
async function readSlice(source: CodeSource, { roots, reached, hidden, far }: Slice): Promise<Reading & { handedOn: string }> {
  const calls: Invocation[] = [];
  const reading = await readAndRecord({
    ...source,
    notable: source.notable.filter((file) => roots.has(file)),
    typed: source.typed.filter((file) => reached.has(file)),
    code: (file) => (hidden.has(file) ? undefined : source.code(file)),
    called: (call) => far.has(call.site.file) && calls.push(call),
  });
  return { ...reading, handedOn: unique(calls.map(describeArguments)).join() };
}

/** A file with clues and no facts of its own is likely to configure others. */
function mayConfigure(file: string, { after, entries }: Edit, { surface }: Reading): boolean {
  if (entries.includes(file)) return true;
  return after.isNotable(file) && ![...surface.endpoints, ...surface.calls, ...surface.topics].some((fact) => fact.file === file);
}

/** The first run vouches only for the libraries and routers that a file already used. */
function breaksNewGround(old: Reading, now: Reading, last: Reading, source: CodeSource): boolean {
  const way = ({ file, via }: Fact): string => `${via} ${file}`;
  const ways = new Set(factsOf(old).map(way));
  const known = new Map(last.uses);
  const routes = new Set(now.surface.endpoints.map(routeKey));
  const routesByFile = groupBy(old.surface.endpoints, ({ file }) => file);
  return (
    factsOf(now).some((fact) => fact.via && !ways.has(way(fact))) ||
    now.uses.some(([user, all]) => {
      const used = new Set(known.get(user));
      return all.some((file) => !used.has(file) && source.isNotable(file));
    }) ||
    // A prefix has moved, and hidden routers may be mounted under it.
    [...routesByFile.values()].some((own) => !own.some((route) => routes.has(routeKey(route))))
  );
}

function replaced(last: Reading, now: Reading, reached: ReadonlySet<string>): Reading {
  const swap = <Each extends Fact>(before: Each[], after: Each[]): Each[] => [
    ...before.filter(({ file }) => !reached.has(file)),
    ...after.filter(({ file }) => reached.has(file)),
  ];
  const uses = new Map(last.uses);
  for (const [user, used] of now.uses) uses.set(user, unique([...(uses.get(user) ?? []), ...used]));
  const [before, after] = [last.surface, now.surface];
  return {
    surface: {
      endpoints: swap(before.endpoints, after.endpoints),
      calls: swap(before.calls, after.calls),
      types: swap(before.types, after.types),
      tables: swap(before.tables, after.tables),
      topics: swap(before.topics, after.topics),
      services: swap(before.services, after.services),
      hosts: before.hosts,
    },
    documents: inFileOrder(swap(last.documents, now.documents)),
    skipped: swap(last.skipped, now.skipped),
    consulted: unique([...last.consulted, ...now.consulted]),
    uses: [...uses],
  };
}

/** Undefined when the whole repo must be interpreted. */
export async function patchReading(last: Reading, edit: Edit): Promise<Reading | undefined> {
  if (edit.files.some((file) => mayConfigure(file, edit, last))) return undefined;
  const slice = sliceFor(edit.files, last, edit.entries);
  if (slice.size > last.consulted.length * LARGEST_SHARE) return undefined;
  const isReached = (file: string): boolean => slice.reached.has(file);
  const old = await readSlice(edit.before, slice);
  if (!agree(old, last, isReached)) return undefined;
  const now = await readSlice(edit.after, slice);
  const isContained = old.handedOn === now.handedOn && agree(old, now, (file) => !isReached(file));
  if (!isContained || breaksNewGround(old, now, last, edit.after)) return undefined;
  return replaced(last, now, slice.reached);
}
