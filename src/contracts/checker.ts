// Checks one contract's items against the system.
import type { KeyPath } from '../files/json.js';
import { tryGit } from '../git/run.js';
import type { Location, RepoFacts, Shape } from '../map/facts.js';
import { type SystemMap, withImportedFields } from '../map/link/link.js';
import { describeRoute, normalizeRoute, routeKey } from '../map/paths.js';
import type { Scanned } from '../map/scan.js';
import { isCode, kindOfFile } from '../map/source/classify.js';
import { someOf, suggest } from '../support/words.js';
import { lookUpRepos } from '../workspace/selection.js';
import { cloneFolder, type Workspace } from '../workspace/workspace.js';
import { compareShapes, describeShape, expectedShape, type Outcome } from './expected.js';
import type { Contract, ContractFile, WrittenShape } from './read.js';

export interface ContractItem {
  kind: 'endpoint' | 'type' | 'event' | 'repo';
  /** The route, type or topic. */
  subject: string;
  check: 'declared' | 'request' | 'response' | 'fields' | 'payload' | 'consumer';
  /** The repo that it is about. Null when the contract names none and none was found. */
  repo: string | null;
  outcome: Outcome;
  message: string;
  expected: string;
  actual: string;
  /** `file:line`, from the workspace's root: in the code, or else in the contract. */
  location: string;
  fix?: string;
}

type Head = Pick<ContractItem, 'kind' | 'subject' | 'check'> & { at: KeyPath };
type Finding = Pick<ContractItem, 'outcome' | 'message' | 'expected' | 'actual' | 'fix'> & { place?: Location };
type Entry<List extends 'endpoints' | 'shared_types' | 'events'> = NonNullable<Contract[List]>[number];

const KINDS_BY_METHOD: Record<string, string[]> = {
  RPC: ['grpc'],
  QUERY: ['graphql', 'trpc'],
  MUTATION: ['graphql', 'trpc'],
  SUBSCRIPTION: ['graphql', 'trpc'],
};
const passed = (message: string, expected: string, place: Location): Finding => ({
  outcome: 'pass',
  message,
  expected,
  actual: expected,
  place,
});

export class Checker {
  private readonly items: ContractItem[] = [];
  private readonly contract: ContractFile;
  private readonly workspace: Workspace;
  private readonly scanned: readonly Scanned[];
  private readonly system: SystemMap;

  constructor(contract: ContractFile, workspace: Workspace, scanned: readonly Scanned[], system: SystemMap) {
    this.contract = contract;
    this.workspace = workspace;
    this.scanned = scanned;
    this.system = system;
  }

  async run(): Promise<ContractItem[]> {
    const { between, endpoints = [], shared_types = [], events = [] } = this.contract;
    for (const [at, name] of between.entries())
      if (!this.available(name))
        this.add({ kind: 'repo', subject: name, check: 'declared', at: ['between', at] }, name, this.unavailable(name));
    for (const [at, entry] of endpoints.entries()) this.endpoint(entry, ['endpoints', at]);
    for (const [at, entry] of shared_types.entries()) await this.type(entry, ['shared_types', at]);
    for (const [at, entry] of events.entries()) this.event(entry, ['events', at]);
    return this.items;
  }

  /** Stored facts may be out of date, so only a working copy counts. */
  private available(name: string | undefined): RepoFacts | undefined {
    const [repo, another] = (name && lookUpRepos(this.workspace, name, ['repo'])) || [];
    const found = another ? undefined : this.scanned.find((each) => each.repo === repo);
    return found?.outcome === 'mapped' ? found.facts : undefined;
  }

  private unavailable(name: string): Finding {
    const known = lookUpRepos(this.workspace, name, ['repo']);
    const error = this.scanned.find(({ repo }) => repo === known?.[0])?.error;
    const [actual, fix] = !known
      ? [
          'it is not in the registry',
          suggest(
            name,
            this.workspace.repos.map((repo) => repo.name),
          ),
        ]
      : known.length > 1
        ? ['several repos have that name', `Name it by its path: ${known.map(({ path }) => path).join(' or ')}.`]
        : [error?.message ?? 'it is not cloned', error?.hint ?? 'Run `yarn setup`.'];
    return {
      outcome: 'fail',
      message: `${name} is not available: ${actual}`,
      expected: `a working copy of ${name}`,
      actual,
      fix,
    };
  }

  private add({ at, ...head }: Head, repo: string | undefined, { place, ...finding }: Finding): void {
    const facts = this.available(repo);
    const location =
      place && facts ? `${facts.path}/${place.file}:${place.line}` : `${this.contract.file}:${this.contract.lineOf(at)}`;
    this.items.push({ ...head, repo: facts?.name ?? repo ?? null, ...finding, location });
  }

  /** Looks in the named repo, or in all of `between`, and reports whether the thing is there. */
  private declared<Found extends Location>(
    head: Head,
    named: string | undefined,
    verb: string,
    find: (facts: RepoFacts) => Found | undefined,
    near?: (facts: RepoFacts) => Finding | undefined,
  ): { repo?: string; found?: Found; absence?: Finding } {
    const names = named ? [named] : this.contract.between;
    const repos = names.flatMap((name) => this.available(name) ?? []);
    const [holder, expected] = [repos.find(find), `${named ?? 'a repo'} ${verb} ${head.subject}`];
    const found = holder && find(holder);
    if (found) {
      this.add(head, holder.name, passed(`${holder.name} ${verb} it`, expected, found));
      return { repo: holder.name, found };
    }
    const [missing, nearest] = [names.find((name) => !this.available(name)), repos.find((facts) => near?.(facts))];
    const nowhere: Finding = {
      outcome: 'fail',
      message: `nothing in ${someOf(names)} ${verb} it`,
      expected,
      actual: 'not found',
      fix: `Add it to ${named ?? 'its provider'}, or correct the contract.`,
    };
    const absence = missing ? this.unavailable(missing) : { ...((nearest && near?.(nearest)) ?? nowhere), expected };
    const repo = named ?? missing ?? nearest?.name;
    this.add(head, repo, absence);
    return { repo, absence };
  }

  private shape(
    head: Head,
    repo: string | undefined,
    written: WrittenShape | undefined,
    found: (Location & { shapes: (Shape | undefined)[] }) | undefined,
    absence?: Finding,
  ): void {
    if (written === undefined) return;
    const wanted = expectedShape(written, this.contract);
    const expected = describeShape(wanted);
    if (!found) {
      this.add(head, repo, {
        ...absence,
        outcome: 'fail',
        message: `its ${head.check} cannot be checked, because ${absence?.message}`,
        expected,
        actual: 'not found',
      });
      return;
    }
    // The code is what runs, so a specification speaks only where the code cannot be read.
    const verdicts = found.shapes.map((shape) => ({ shape, ...compareShapes(wanted, shape, head.check === 'request') }));
    const { shape, outcome, differences } = verdicts.find((verdict) => verdict.outcome !== 'not-verified') ??
      verdicts[0] ?? { outcome: 'not-verified', differences: [] };
    const fix =
      outcome === 'not-verified'
        ? `Give the ${head.check} a declared type, or describe it in an OpenAPI file.`
        : `Change the ${head.check} in ${repo} to match, or correct the contract.`;
    const message =
      outcome === 'pass'
        ? `its ${head.check} ${head.check === 'fields' ? 'match' : 'matches'}`
        : `in its ${head.check}, ${differences.join('; ')}`;
    this.add(head, repo, {
      outcome,
      message,
      expected,
      actual: shape ? describeShape(shape) : 'not readable',
      place: found,
      fix: outcome === 'pass' ? undefined : fix,
    });
  }

  private endpoint(entry: Entry<'endpoints'>, at: KeyPath): void {
    const method = entry.method.toUpperCase();
    const kinds = entry.kind ? [entry.kind] : (KINDS_BY_METHOD[method] ?? ['http']);
    const path = kinds[0] === 'http' ? normalizeRoute(entry.path.replace(/\?.*=.*/, '')).path : entry.path;
    const subject = describeRoute({ method, path });
    const head = (check: Head['check']): Head => ({ kind: 'endpoint', subject, check, at });
    const hasPath = (other: { kind: string; path: string }): boolean =>
      kinds.includes(other.kind) && routeKey({ ...other, method }) === routeKey({ kind: other.kind, method, path });
    const served = ({ name }: RepoFacts): SystemMap['endpoints'] => this.system.endpoints.filter((each) => each.repo === name);
    const near = (facts: RepoFacts): Finding | undefined => {
      const other =
        served(facts).find(hasPath) ??
        served(facts).find(
          (each) => each.method === method && each.path.length > 1 && (each.path.endsWith(path) || path.endsWith(each.path)),
        );
      const actual = other && describeRoute(other);
      return other && actual
        ? {
            outcome: 'fail',
            message: `${facts.name} serves ${actual} instead`,
            expected: subject,
            actual,
            place: other,
            fix: 'Change the route, or correct the contract.',
          }
        : undefined;
    };
    const find = (facts: RepoFacts) =>
      served(facts).find((each) => hasPath(each) && each.method === method) ??
      served(facts).find((each) => hasPath(each) && each.method === 'ANY');
    const { repo, found, absence } = this.declared(head('declared'), entry.provider, 'serves', find, near);
    for (const side of ['request', 'response'] as const)
      this.shape(head(side), repo, entry[side], found && { ...found, shapes: [found[side], found.spec?.[side]] }, absence);
    for (const name of entry.consumers ?? []) {
      const facts = this.available(name);
      const calls = this.system.calls.filter((call) => call.repo === facts?.name);
      const call = calls.find(
        (each) =>
          (found && each.endpoint === found) ||
          (!each.provider && each.reason !== 'external' && each.method === method && hasPath(each)),
      );
      const [other, dynamic] = [calls.find(hasPath), calls.find((each) => each.dynamic)];
      const expected = `${name} calls ${subject}`;
      const lack: Finding =
        !other && dynamic
          ? {
              outcome: 'not-verified',
              message: `${name} may call it, through a path that is computed at run time`,
              expected,
              actual: 'not readable',
              place: dynamic,
              fix: 'Spell the path out where the request is made.',
            }
          : {
              outcome: 'fail',
              message: `${name} does not call it`,
              expected,
              actual: other ? `it calls ${describeRoute(other)}` : 'no such call',
              place: other,
              fix: `Call it from ${name}, or take ${name} out of its consumers.`,
            };
      this.add(
        head('consumer'),
        name,
        !facts ? this.unavailable(name) : call ? passed(`${name} calls it`, expected, call) : lack,
      );
    }
  }

  private async type(entry: Entry<'shared_types'>, at: KeyPath): Promise<void> {
    const head = (check: Head['check']): Head => ({ kind: 'type', subject: entry.name, check, at });
    const isImported = ({ packages }: RepoFacts): boolean =>
      this.system.repos.some(({ dependencies }) => dependencies.some((each) => packages.some(({ name }) => name === each.name)));
    const find = ({ types }: RepoFacts) => types.find(({ name }) => name === entry.name);
    const likeliest = this.contract.between
      .flatMap((name) => this.available(name) ?? [])
      .find((facts) => find(facts) && isImported(facts));
    const { repo, found, absence } = this.declared(head('declared'), entry.provider ?? likeliest?.name, 'declares', find);
    this.shape(head('fields'), repo, entry.fields, found && { ...found, shapes: [found] }, absence);
    const packages = this.available(repo)?.packages.map(({ name }) => name) ?? [];
    for (const name of entry.consumers ??
      this.contract.between.filter((other) => found && this.available(other)?.name !== repo)) {
      const facts = this.available(name);
      const mentions = facts ? await this.mentions(facts, entry.name) : [];
      const copy = mentions.find(({ isDefinition }) => isDefinition);
      const imported = facts?.imports.find(
        (each) =>
          packages.includes(each.package) &&
          (each.names.includes(entry.name) || (each.names.includes('*') && mentions.some(({ file }) => file === each.file))),
      );
      // A repo that the contract does not name as a consumer need not use the type, but must not copy it.
      if (facts && !entry.consumers && !copy && !imported) continue;
      const expected = `${name} imports ${entry.name} from ${packages[0] ?? repo ?? 'its provider'}`;
      const lack: Finding = copy
        ? {
            outcome: imported ? 'partial' : 'fail',
            message: `${name} redefines it instead of importing it`,
            expected,
            actual: 'a definition of its own',
            place: copy,
            fix: `Delete that definition, and import ${entry.name} from ${packages[0] ?? repo}.`,
          }
        : {
            outcome: 'fail',
            message: `${name} does not import it`,
            expected,
            actual: 'no such import',
            fix: `Import it in ${name}, or take ${name} out of its consumers.`,
          };
      this.add(
        head('consumer'),
        name,
        !facts ? this.unavailable(name) : imported && !copy ? passed(`${name} imports it`, expected, imported) : lack,
      );
    }
  }

  /** The map holds only exported types, and a copy need not be exported. */
  private async mentions(facts: RepoFacts, name: string): Promise<(Location & { isDefinition: boolean })[]> {
    const repo = this.workspace.repos.find(({ path }) => path === facts.path);
    const flags = ['--untracked', '-z', '-n', '-I', '-w', '-F', '--no-color', '--no-column', '--no-recurse-submodules'];
    const output = repo ? (await tryGit(cloneFolder(this.workspace, repo), ['grep', ...flags, '-e', name])).stdout : '';
    const defining =
      /^\s*(?:(?:export|default|declare|abstract|public|private|final|static)\s+)*(?:(?:interface|class|enum|record)\s+([\w$]+)|type\s+([\w$]+)\s*(?:[=<]|struct))/;
    return [...output.matchAll(/([^\0\n]+)\0(\d+)\0(.*)/g)]
      .filter(([, file = '']) => isCode(kindOfFile(file)))
      .map(([, file = '', line, text = '']) => ({
        file,
        line: Number(line),
        isDefinition: !!defining.exec(text)?.slice(1).includes(name),
      }));
  }

  private event(entry: Entry<'events'>, at: KeyPath): void {
    const head = (check: Head['check']): Head => ({ kind: 'event', subject: entry.name, check, at });
    const topicOf = (role: string) => (facts: RepoFacts) => {
      const all = facts.topics.filter((topic) => topic.name === entry.name && topic.role === role);
      return all.find(({ payload }) => payload) ?? all[0];
    };
    const { repo, found, absence } = this.declared(head('declared'), entry.producer, 'produces', topicOf('produces'));
    const sent = withImportedFields(found?.payload, this.system.repos);
    this.shape(head('payload'), repo, entry.payload, found && { ...found, shapes: [sent] }, absence);
    for (const name of entry.consumers ?? [undefined]) {
      const consumer = this.declared(head('consumer'), name, 'consumes', topicOf('consumes'));
      const taken = withImportedFields(consumer.found?.payload, this.system.repos);
      const offered = entry.payload === undefined ? sent : expectedShape(entry.payload, this.contract);
      if (!taken || !offered) continue;
      const { outcome, differences } = compareShapes(taken, offered, false);
      const message =
        outcome === 'pass'
          ? `${consumer.repo} reads what is sent`
          : `${consumer.repo} reads what is not sent: ${differences.join('; ')}`;
      const fix = outcome === 'pass' ? undefined : 'Make the producer and the consumer agree.';
      this.add(head('payload'), consumer.repo, {
        outcome,
        message,
        expected: describeShape(offered),
        actual: describeShape(taken),
        place: consumer.found,
        fix,
      });
    }
  }
}
