// What changed between two states of the system, whether it breaks anything, and for whom.
import type { Endpoint, Location, RepoFacts, Shape, TypeFact } from '../map/facts.js';
import { type LinkedCall, linkRepos, type SystemMap } from '../map/link/link.js';
import type { RepoEndpoint } from '../map/link/match.js';
import { describeRoute, routeKey } from '../map/paths.js';
import { moduleFinder } from '../map/source/modules.js';
import { groupBy } from '../support/collections.js';
import type { Workspace } from '../workspace/workspace.js';
import { type Direction, type ShapeChange, shapeChanges } from './shape-changes.js';

export interface Consumer extends Location {
  repo: string;
}

export interface ContractChange extends Location {
  repo: string;
  kind: 'endpoint' | 'type' | 'event' | 'package';
  /** The route, type, topic or package, by its old name. */
  subject: string;
  change: 'removed' | 'renamed' | 'added' | ShapeChange['change'];
  breaking: boolean;
  field?: string;
  detail: string;
  consumers: Consumer[];
}

export interface Comparison {
  changes: ContractChange[];
  /** What seems to have changed only because a file or a shape can no longer be read. */
  unverified: (Location & { repo: string; subject: string; detail: string })[];
  /** The old providers with today's consumers. */
  baseline: SystemMap;
  current: SystemMap;
}

type Subject = Pick<ContractChange, 'repo' | 'kind' | 'subject' | 'file' | 'line' | 'consumers'>;

const consumerAt = ({ repo, file, line }: Consumer): Consumer => ({ repo, file, line });
const REMOVED = { change: 'removed', breaking: true, detail: 'it was removed' } as const;
const ADDED = { change: 'added', breaking: false, detail: 'it is new' } as const;

/** Pairs each old item with the new one of the same key, and the nearest if there are several. */
function pairUp<Item extends Location>(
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
function successorOf(old: Endpoint, added: readonly RepoEndpoint[]): RepoEndpoint | undefined {
  const sameKind = added.filter(({ kind }) => kind === old.kind);
  const clues: ((other: Endpoint) => unknown)[] = [
    ({ handler, file }) => old.handler && handler === old.handler && file === old.file,
    ({ file, line, method, path }) => file === old.file && line === old.line && (method === old.method || path === old.path),
  ];
  return clues.map((clue) => sameKind.filter(clue)).find((found) => found.length === 1)?.[0];
}

class Comparer implements Comparison {
  readonly changes: ContractChange[] = [];
  readonly unverified: Comparison['unverified'] = [];
  readonly baseline: SystemMap;
  readonly current: SystemMap;
  private readonly callers: Map<RepoEndpoint | undefined, LinkedCall[]>;

  constructor(baseline: SystemMap, current: SystemMap) {
    this.baseline = baseline;
    this.current = current;
    // Both hold the same calls in the same order. One whose route has moved to another repo is still served.
    const isServedElsewhere = (call: LinkedCall, at: number): boolean => {
      const now = current.calls[at]?.endpoint;
      return !!now && !!call.endpoint && now.repo !== call.endpoint.repo && routeKey(now) === routeKey(call.endpoint);
    };
    this.callers = groupBy(
      baseline.calls.filter((call, at) => !isServedElsewhere(call, at)),
      ({ endpoint }) => endpoint,
    );
  }

  compareEndpoints(after: RepoFacts): void {
    const repo = after.name;
    const own = ({ endpoints }: SystemMap): RepoEndpoint[] => endpoints.filter((endpoint) => endpoint.repo === repo);
    const { pairs, added } = pairUp(own(this.baseline), own(this.current), routeKey);
    for (const [old, now] of pairs) {
      const calls = this.callers.get(old) ?? [];
      const successor = now ?? successorOf(old, added);
      const { file, line } = successor ?? old;
      const subject: Subject = {
        repo,
        kind: 'endpoint',
        subject: describeRoute(old),
        file,
        line,
        consumers: calls.map(consumerAt),
      };
      const isOnlyInSpec = now?.via === 'openapi' && old.via !== 'openapi';
      if (successor && !now) added.splice(added.indexOf(successor), 1);
      if (!now || isOnlyInSpec) {
        const renamed = successor && { change: 'renamed' as const, detail: `it is now ${describeRoute(successor)}` };
        const how = isOnlyInSpec
          ? { file: old.file, line: old.line, detail: `it was removed from the code, though ${file} still declares it` }
          : renamed;
        this.lose({ ...subject, ...REMOVED, ...how }, after, [old.file, ...(old.sources ?? [])]);
        continue;
      }
      for (const [side, direction] of [
        ['request', 'written'],
        ['response', 'read'],
      ] as const) {
        const nothing =
          side === 'request' &&
          !old.request &&
          now.request &&
          old.via === now.via &&
          /fastapi|nestjs|spring|openapi|trpc/.test(old.via)
            ? { fields: {} }
            : undefined;
        // A GraphQL client gets only the fields that it selects.
        const selects = (field: string): Consumer[] =>
          calls
            .filter(
              ({ uses }) =>
                side === 'request' ||
                !uses ||
                field === '$' ||
                uses.includes('*') ||
                uses.includes(field.replace(/^\[\]\.|\[\]/g, '')),
            )
            .map(consumerAt);
        const specOf = (endpoint: Endpoint): Shape | undefined => (endpoint.via === 'openapi' ? endpoint : endpoint.spec)?.[side];
        const inCode = old.via === 'openapi' ? [] : this.compareShapes(subject, old[side] ?? nothing, now[side], direction, side);
        const inSpec = this.compareShapes(
          { ...subject, ...(now.spec && { file: now.spec.file, line: now.spec.line }) },
          specOf(old) ?? (old.via === 'openapi' ? nothing : undefined),
          specOf(now),
          direction,
          side,
        );
        const found = [...inCode, ...inSpec.filter(({ detail }) => !inCode.some((change) => change.detail === detail))];
        this.changes.push(...found.map((change) => ({ ...change, consumers: selects(change.field ?? '') })));
      }
    }
    for (const each of added)
      this.changes.push({
        repo,
        kind: 'endpoint',
        subject: describeRoute(each),
        file: each.file,
        line: each.line,
        consumers: [],
        ...ADDED,
      });
  }

  /** Only a library's types, or those that others import, are a contract. */
  compareTypes(before: RepoFacts, after: RepoFacts): void {
    const moduleOf = moduleFinder(before.modules.map(({ path }) => path));
    const importers = this.current.repos
      .filter(({ name }) => name !== after.name)
      .flatMap(({ name: repo, imports }) => imports.map((each) => ({ repo, ...each })));
    const importsOf = ({ file }: Location): typeof importers => {
      const published = before.packages.filter((each) => moduleOf(each.file) === moduleOf(file));
      return importers.filter((each) => published.some(({ name }) => name === each.package));
    };
    const isShared = (type: TypeFact): boolean =>
      /^(typescript|zod|pydantic)$/.test(type.kind) &&
      (importsOf(type).length > 0 ||
        before.modules.some(({ path, role }) => role === 'library' && path === (moduleOf(type.file) || '.')));
    const { pairs, added } = pairUp(before.types.filter(isShared), after.types.filter(isShared), ({ name }) => name);
    for (const [old, now] of pairs) {
      const consumers = importsOf(old)
        .filter(({ names }) => names.includes(old.name) || names.includes('*'))
        .map(consumerAt);
      const { file, line } = now ?? old;
      const subject: Subject = { repo: after.name, kind: 'type', subject: old.name, file, line, consumers };
      if (now) this.changes.push(...this.compareShapes(subject, old, now, 'both'));
      else this.lose({ ...subject, ...REMOVED }, after, [old.file]);
    }
    for (const { name, file, line } of added)
      this.changes.push({ repo: after.name, kind: 'type', subject: name, file, line, consumers: [], ...ADDED });
    for (const { name, file, line } of before.packages.filter((old) => !after.packages.some((now) => now.name === old.name))) {
      const consumers = this.baseline.edges
        .filter(({ to }) => to === after.name)
        .flatMap(({ from, uses }) => uses.filter(({ what }) => what === name).map((use) => consumerAt({ ...use, repo: from })));
      this.lose({ repo: after.name, kind: 'package', subject: name, file, line, consumers, ...REMOVED }, after, [file]);
    }
  }

  compareTopics(before: RepoFacts, after: RepoFacts): void {
    const produced = ({ topics }: RepoFacts): RepoFacts['topics'] =>
      [
        ...groupBy(
          topics.filter(({ role }) => role === 'produces'),
          ({ name }) => name,
        ).values(),
      ].flatMap((same) => same.find(({ payload }) => payload) ?? same.slice(0, 1));
    const everywhere = this.current.repos.flatMap(({ name: repo, topics }) => topics.map((topic) => ({ repo, ...topic })));
    const { pairs, added } = pairUp(produced(before), produced(after), ({ name }) => name);
    for (const [old, now] of pairs) {
      const same = everywhere.filter(({ name }) => name === old.name);
      const { file, line } = now ?? old;
      const subject: Subject = {
        repo: after.name,
        kind: 'event',
        subject: old.name,
        file,
        line,
        consumers: same.filter(({ role }) => role === 'consumes').map(consumerAt),
      };
      if (now) this.changes.push(...this.compareShapes(subject, old.payload, now.payload, 'read', 'payload'));
      else
        this.lose(
          {
            ...subject,
            ...REMOVED,
            detail: 'it is no longer produced here',
            breaking: !same.some(({ role }) => role === 'produces'),
          },
          after,
          [old.file],
        );
    }
    for (const { name, file, line } of added)
      this.changes.push({ repo: after.name, kind: 'event', subject: name, file, line, consumers: [], ...ADDED });
  }

  private compareShapes(
    subject: Subject,
    before: Shape | undefined,
    after: Shape | undefined,
    direction: Direction,
    side?: string,
  ): ContractChange[] {
    const wasRead = before && !before.partial && Object.keys(before.fields).length > 0;
    if (wasRead && (!after || after.partial)) this.doubt(subject, `its ${side ?? 'shape'} can no longer be read in full`);
    const found = before && after ? shapeChanges(before, after, direction) : [];
    return found.map((change) => ({ ...subject, ...change, detail: side ? `in its ${side}, ${change.detail}` : change.detail }));
  }

  private lose(change: ContractChange, after: RepoFacts, files: string[]): void {
    const unread = after.skipped.find(({ file }) => files.includes(file));
    const wasUnread = this.baseline.repos
      .find(({ name }) => name === after.name)
      ?.skipped.some(({ file }) => file === unread?.file);
    if (unread && !wasUnread) this.doubt(change, `${unread.file} could not be read: ${unread.reason}`);
    else this.changes.push(change);
  }

  private doubt({ repo, subject, file, line }: Subject, detail: string): void {
    this.unverified.push({ repo, subject, file, line, detail });
  }
}

/** `older` holds earlier facts of the repos to compare, by path. The consumers are always those of `now`. */
export function compareSystems(workspace: Workspace, older: ReadonlyMap<string, RepoFacts>, now: RepoFacts[]): Comparison {
  const providersAsBefore = now.map((facts) => ({
    ...(older.get(facts.path) ?? facts),
    name: facts.name,
    calls: facts.calls,
    imports: facts.imports,
    dependencies: facts.dependencies,
  }));
  const comparer = new Comparer(linkRepos(workspace, providersAsBefore), linkRepos(workspace, now));
  for (const after of now) {
    const before = older.get(after.path);
    if (!before) continue;
    comparer.compareEndpoints(after);
    comparer.compareTypes(before, after);
    comparer.compareTopics(before, after);
  }
  const weight = ({ breaking, consumers }: ContractChange): number => (breaking ? (consumers.length > 0 ? 0 : 1) : 2);
  comparer.changes.sort((a, b) => weight(a) - weight(b));
  return comparer;
}

export const breaksConsumers = ({ breaking, consumers }: ContractChange): boolean => breaking && consumers.length > 0;
