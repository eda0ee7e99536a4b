// What changed between two states of the system, whether it breaks anything, and for whom.
import type { Endpoint, Location, RepoFacts, Shape, TypeFact } from '../map/facts.js';
import { type LinkedCall, linkRepos, type SystemMap } from '../map/link/link.js';
import { receives } from '../map/link/topics.js';
import { describeRoute, routeKey } from '../map/paths.js';
import { moduleFinder } from '../map/source/modules.js';
import { groupBy } from '../support/collections.js';
import type { Workspace } from '../workspace/workspace.js';
import { callerFinder, type Declared, declaredBy } from './callers.js';
import { pairUp, successorOf } from './pairing.js';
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

class Comparer implements Comparison {
  readonly changes: ContractChange[] = [];
  readonly unverified: Comparison['unverified'] = [];
  readonly baseline: SystemMap;
  readonly current: SystemMap;
  private readonly callersOf: (endpoint: Declared) => LinkedCall[];

  constructor(baseline: SystemMap, current: SystemMap) {
    this.baseline = baseline;
    this.current = current;
    this.callersOf = callerFinder(baseline, current);
  }

  compareEndpoints(after: RepoFacts): void {
    const repo = after.name;
    const { pairs, added } = pairUp(declaredBy(this.baseline, repo), declaredBy(this.current, repo), routeKey);
    for (const [old, now] of pairs) {
      const calls = this.callersOf(old);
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
      if (old.isCopy) continue;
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
          side === 'request' && !old.request && now.request && old.via === now.via && /fastapi|nestjs|spring|trpc/.test(old.via)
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
          specOf(old) ?? (side === 'request' && (old.spec || old.via === 'openapi') ? { fields: {} } : undefined),
          specOf(now),
          direction,
          side,
        );
        const found = [...inCode, ...inSpec.filter(({ detail }) => !inCode.some((change) => change.detail === detail))];
        this.changes.push(...found.map((change) => ({ ...change, consumers: selects(change.field ?? '') })));
      }
    }
    for (const each of added.filter(({ isCopy }) => !isCopy))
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
      const same = everywhere.filter(({ name }) => receives(name, old.name));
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
