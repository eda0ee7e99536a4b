// Which routes fit a path.
import { groupBy } from '../../support/collections.js';
import type { Endpoint } from '../facts.js';

export type RepoEndpoint = Endpoint & { repo: string };

interface Route {
  endpoint: RepoEndpoint;
  segments: string[];
}

export interface Fit {
  endpoint: RepoEndpoint;
  /** Higher is closer. */
  score: number;
}

/** A fit that holds if the request's `dropped` start stands for the route's `added` start. */
export interface ShiftedFit extends Fit {
  dropped: string;
  added: string;
}

const PARAMETER = '{}';
const MOST_DROPPED = 3;
const USUAL_PREFIX = /^(api|rest|v\d+(\.\d+)?)$/;

const isUsualPrefix = (segment: string): boolean => USUAL_PREFIX.test(segment);
export const isTelling = (segment: string): boolean => segment !== PARAMETER && !isUsualPrefix(segment);
/** With each parameter written `{}`. */
export const segmentsOf = (path: string): string[] =>
  path
    .replace(/\{[^}]*\}/g, PARAMETER)
    .split('/')
    .filter(Boolean);

/** Whether `{}.json` takes `report.json`. */
function takes(pattern: string, segment: string): boolean {
  const at = pattern.indexOf(PARAMETER);
  return (
    at >= 0 && segment.startsWith(pattern.slice(0, at)) && segment.endsWith(pattern.slice(pattern.lastIndexOf(PARAMETER) + 2))
  );
}

/** Undefined when the request does not fit at all. */
function closeness(request: string[], route: string[], catchAll?: boolean): number | undefined {
  if (catchAll ? request.length < route.length - 1 : request.length !== route.length) return undefined;
  let score = catchAll ? -50 : 0;
  for (let at = 0; at < Math.min(route.length, request.length); at++) {
    if (request[at] === route[at]) score += 2;
    else if (!takes(route[at] ?? '', request[at] ?? '')) return undefined;
  }
  return score;
}

export class RouteIndex {
  /** By the last segment that is spelled out. */
  private readonly routes: Map<string, Route[]>;

  constructor(endpoints: readonly RepoEndpoint[]) {
    this.routes = groupBy(
      endpoints.filter(({ kind }) => kind === 'http').map((endpoint) => ({ endpoint, segments: segmentsOf(endpoint.path) })),
      ({ segments }) => segments.findLast((segment) => !segment.includes(PARAMETER)) ?? '',
    );
  }

  /** `repos` are those that the request names. With `mayHide`, its unknown base may end in the route's `/api/v1`. */
  fits(method: string, request: string[], repos: readonly string[], mayHide: boolean): Fit[] {
    const fits: Fit[] = [];
    // A route such as `/{id}` or `/api/*` fits too much to say whose it is.
    for (const { endpoint, segments } of this.candidates(method, repos.length > 0 ? [...request, ''] : request, repos)) {
      const isVague = endpoint.catchAll && repos.length === 0 && !segments.some(isTelling);
      let score = isVague ? undefined : closeness(request, segments, endpoint.catchAll);
      const hidden = segments.length - request.length;
      if (score === undefined && mayHide && hidden > 0 && !endpoint.catchAll && (segments[hidden] ?? PARAMETER) !== PARAMETER) {
        const rest = segments.slice(0, hidden).every(isUsualPrefix) ? closeness(request, segments.slice(hidden)) : undefined;
        score = rest === undefined ? undefined : rest - 1;
      }
      if (score !== undefined) fits.push({ endpoint, score: score + (endpoint.method === method ? 0.5 : 0) });
    }
    return fits;
  }

  /** The routes that end as the request does, from a segment that both spell out. */
  shiftedFits(method: string, request: string[], repos: readonly string[]): ShiftedFit[] {
    const fits: ShiftedFit[] = [];
    for (const { endpoint, segments } of this.candidates(method, request, repos)) {
      for (let from = 0; from <= MOST_DROPPED && from < request.length; from++) {
        const start = segments.length - request.length + from;
        if (start < 0 || segments[start] !== request[from] || !isTelling(request[from] ?? PARAMETER)) continue;
        const score = closeness(request.slice(from), segments.slice(start));
        const [dropped, added] = [request.slice(0, from).join('/'), segments.slice(0, start).join('/')];
        if (score !== undefined && dropped !== added) fits.push({ endpoint, score, dropped, added });
      }
    }
    return fits;
  }

  private candidates(method: string, keys: string[], repos: readonly string[]): Route[] {
    const found: Route[] = [];
    for (const key of new Set(keys))
      for (const route of this.routes.get(key) ?? []) {
        const { repo, method: served } = route.endpoint;
        if ((served === method || served === 'ANY' || method === 'ANY') && (repos.length === 0 || repos.includes(repo)))
          found.push(route);
      }
    return found;
  }
}
