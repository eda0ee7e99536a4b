// What every kind of item in a contract is checked with.
import type { KeyPath } from '../files/json.js';
import type { Location, RepoFacts, Shape } from '../map/facts.js';
import type { SystemMap } from '../map/link/link.js';
import type { Scanned } from '../map/scan.js';
import { someOf, suggest } from '../support/words.js';
import { lookUpRepos } from '../workspace/selection.js';
import type { Workspace } from '../workspace/workspace.js';
import { compareShapes, describeShape, expectedShape, type Outcome } from './expected.js';
import type { ContractFile, WrittenShape } from './read.js';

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

export type Head = Pick<ContractItem, 'kind' | 'subject' | 'check'> & { at: KeyPath };
export type Finding = Pick<ContractItem, 'outcome' | 'message' | 'expected' | 'actual' | 'fix'> & {
  place?: Location & { repo?: string };
};

export const passed = (message: string, expected: string, place: Location): Finding => ({
  outcome: 'pass',
  message,
  expected,
  actual: expected,
  place,
});

export class Report {
  protected readonly items: ContractItem[] = [];
  protected readonly contract: ContractFile;
  protected readonly workspace: Workspace;
  private readonly scanned: readonly Scanned[];
  protected readonly system: SystemMap;

  constructor(contract: ContractFile, workspace: Workspace, scanned: readonly Scanned[], system: SystemMap) {
    this.contract = contract;
    this.workspace = workspace;
    this.scanned = scanned;
    this.system = system;
  }

  /** Stored facts may be out of date, so only a working copy counts. */
  protected available(name: string | undefined): RepoFacts | undefined {
    const [repo, another] = (name && lookUpRepos(this.workspace, name, ['repo'])) || [];
    const found = another ? undefined : this.scanned.find((each) => each.repo === repo);
    return found?.outcome === 'mapped' ? found.facts : undefined;
  }

  protected unavailable(name: string): Finding {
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

  protected add({ at, ...head }: Head, repo: string | undefined, { place, ...finding }: Finding): void {
    const facts = this.available(repo);
    const holder = place?.repo ? this.system.repos.find(({ name }) => name === place.repo) : facts;
    const location =
      place && holder ? `${holder.path}/${place.file}:${place.line}` : `${this.contract.file}:${this.contract.lineOf(at)}`;
    this.items.push({ ...head, repo: facts?.name ?? repo ?? null, ...finding, location });
  }

  /** Looks in the named repo, or in all of `between`, and reports whether the thing is there. */
  protected declared<Found extends Location>(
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

  protected shape(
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
        ? head.check === 'fields'
          ? 'Describe the type in an OpenAPI or protobuf file, or take its fields out of the contract.'
          : `Give the ${head.check} a declared type, or describe it in an OpenAPI file.`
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
}
