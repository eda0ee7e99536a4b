// Whose declaration of an endpoint counts, and who relies on it. Specifications are often copied between repos.
import type { Endpoint, RepoFacts } from '../map/facts.js';
import type { LinkedCall, SystemMap } from '../map/link/link.js';
import type { RepoEndpoint } from '../map/link/match.js';
import { routeKey } from '../map/paths.js';
import { groupBy } from '../support/collections.js';

/** `isCopy`: it repeats what another repo provides. */
export type Declared = RepoEndpoint & { isCopy?: boolean };

const isFromSpec = ({ via }: Endpoint): boolean => /^(openapi|protobuf|graphql)$/.test(via);

export const serviceOf = (path: string): string | undefined => /(\w+)\/\w+$/.exec(path)?.[1];

/** Whether the repo implements the gRPC service that this path or description names. */
export const implementsRpc = ({ services }: Pick<RepoFacts, 'services'>, path: string): boolean =>
  services.some(({ name }) => name === serviceOf(path));

/** Others generate their code from such a repo, so its files are the originals even where a server keeps the same. */
const holdsOnlySpecs = ({ endpoints, calls, services, role, stack }: RepoFacts): boolean =>
  calls.length + services.length === 0 && endpoints.every(isFromSpec) && (stack === 'generic' || /^(library|other)$/.test(role));

/** All that a repo declares, with what the system leaves out because another repo provides it. */
export function declaredBy(system: SystemMap, repo: string): Declared[] {
  const facts = system.repos.find(({ name }) => name === repo);
  const own = system.endpoints.filter((endpoint) => endpoint.repo === repo);
  const keyOf = (endpoint: Endpoint): string => `${endpoint.file} ${routeKey(endpoint)}`;
  const [known, isCopy] = [new Set(own.map(keyOf)), !!facts && !holdsOnlySpecs(facts)];
  const others = facts?.endpoints.filter((endpoint) => !known.has(keyOf(endpoint))) ?? [];
  return [...own, ...others.map((endpoint) => ({ ...endpoint, repo, isCopy }))];
}

/** The calls that rely on an endpoint of `baseline`. Both systems hold the same calls, in the same order. */
export function callerFinder(baseline: SystemMap, current: SystemMap): (endpoint: Declared) => LinkedCall[] {
  const factsIn = ({ repos }: SystemMap, repo: string): RepoFacts | undefined => repos.find(({ name }) => name === repo);
  // A route that has moved to another repo is still served. One that lingers in a copy of the specification is not.
  const hasMoved = ({ endpoint: old }: LinkedCall, at: number): boolean => {
    const now = current.calls[at]?.endpoint;
    if (!old || !now || now.repo === old.repo || routeKey(now) !== routeKey(old)) return false;
    const wasThere = factsIn(baseline, now.repo)?.endpoints.some((each) => routeKey(each) === routeKey(now));
    return !isFromSpec(now) || !wasThere || implementsRpc(factsIn(current, now.repo) ?? { services: [] }, now.path);
  };
  const calls = baseline.calls.filter((call, at) => !hasMoved(call, at));
  const byRoute = groupBy(calls, ({ endpoint }) => endpoint && routeKey(endpoint));
  // Several repos may declare one RPC, and its stub shows only `/Service/Method`.
  const undecided = calls.filter(({ kind, reason }) => kind === 'grpc' && reason === 'ambiguous');
  return (declared) => [
    ...(byRoute.get(routeKey(declared)) ?? []).filter(({ endpoint }) => endpoint === declared || declared.isCopy === false),
    ...undecided.filter(({ path }) => declared.path.replace(/^\/(\w+\.)*/, '/').toLowerCase() === path.toLowerCase()),
  ];
}
