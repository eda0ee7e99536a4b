// Which route serves a request.
import { groupBy } from '../../support/collections.js';
import type { Call, Endpoint } from '../facts.js';
import type { OwnerFinder } from './owners.js';

export type RepoEndpoint = Endpoint & { repo: string };

export type Unresolved = 'dynamic' | 'external' | 'ambiguous' | 'no-route';
export type Match = { endpoint: RepoEndpoint } | { reason: Unresolved };

const segmentsOf = (path: string): string[] => path.split('/').filter(Boolean);
const isParameter = (segment: string): boolean => /^\{[^}]*\}$/.test(segment);
const blank = (segment: string): string => segment.replace(/\{[^}]*\}/g, '{}');
const USUAL_PREFIX = /^(api|rest|v\d+(\.\d+)?)$/;

/** How well a request's segments fit a route's: higher is better, and undefined is not at all. */
function closeness(request: string[], route: string[], catchAll: boolean): number | undefined {
  if (catchAll ? request.length < route.length : request.length !== route.length) return undefined;
  let score = catchAll ? -50 : 0;
  for (const [at, segment] of route.entries()) {
    const asked = request[at] ?? '';
    if (blank(asked) === blank(segment)) score += 2;
    else if (!isParameter(segment)) return undefined;
  }
  return score;
}

export class RouteMatcher {
  /** By the last segment that is spelled out. */
  private readonly routes: Map<string, RepoEndpoint[]>;
  private readonly owners: OwnerFinder;

  constructor(endpoints: readonly RepoEndpoint[], owners: OwnerFinder) {
    this.routes = groupBy(
      endpoints.filter(({ kind }) => kind === 'http'),
      ({ path }) => blank(segmentsOf(path).findLast((segment) => !isParameter(segment)) ?? ''),
    );
    this.owners = owners;
  }

  match(call: Call, caller: string): Match {
    if (call.dynamic) return { reason: 'dynamic' };
    const { repos, isOutside } = this.owners.of(call);
    if (isOutside) return { reason: 'external' };
    const request = segmentsOf(call.path);
    // A route such as `/{id}` fits too much to say whose it is.
    const keys = new Set([...request.map(blank), ...(repos.length > 0 ? [''] : [])]);
    const candidates = [...keys]
      .flatMap((key) => this.routes.get(key) ?? [])
      .filter(
        ({ repo, method }) =>
          (repos.length === 0 || repos.includes(repo)) && (method === call.method || method === 'ANY' || call.method === 'ANY'),
      );
    const scored = candidates.flatMap((endpoint) => {
      const route = segmentsOf(endpoint.path);
      const exact =
        endpoint.catchAll && repos.length === 0 && route.slice(0, -1).every((segment) => USUAL_PREFIX.test(segment))
          ? undefined
          : closeness(request, route, !!endpoint.catchAll);
      // A base URL that is not known may end in the route's `/api/v1`.
      const hidden = route.slice(0, Math.max(0, route.length - request.length));
      const mayHide = !!call.base && !call.host && hidden.length > 0 && hidden.every((segment) => USUAL_PREFIX.test(segment));
      const shifted =
        mayHide && !isParameter(route[hidden.length] ?? '{}') ? closeness(request, route.slice(hidden.length), false) : undefined;
      const score = exact ?? (shifted === undefined ? undefined : shifted - 1);
      return score === undefined ? [] : [{ endpoint, score: score + (endpoint.method === call.method ? 0.5 : 0) }];
    });
    const best = Math.max(...scored.map(({ score }) => score));
    const rivals = scored.filter(({ score }) => score === best).map(({ endpoint }) => endpoint);
    // A URL with no start goes to the page's own server, and one with a start to another.
    const narrowed = [rivals, rivals.filter(({ repo }) => (repo === caller) === (!call.base && !call.host))];
    const [endpoint] =
      narrowed.find((found) => new Set(found.map(({ repo, method, path }) => `${repo} ${method} ${path}`)).size === 1) ?? [];
    return endpoint ? { endpoint } : { reason: rivals.length > 0 ? 'ambiguous' : 'no-route' };
  }
}
