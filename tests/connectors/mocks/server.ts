// A service on loopback. The mocks are written from the vendors' documented shapes; none is a recording.
import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export class Reply {
  constructor(
    readonly status: number,
    readonly body: unknown = '',
    readonly headers: Record<string, string> = {},
  ) {}
}

export interface Seen {
  method: string;
  /** As it was sent, still encoded. */
  path: string;
  query: Record<string, string>;
  headers: http.IncomingHttpHeaders;
  body;
  at: number;
}

/** `stall` never answers, `drop` hangs up, and `lose-reply` does the work and then answers 502. */
export type Fault = Reply | 'stall' | 'stall-in-body' | 'drop' | 'lose-reply';
/** Keyed as "GET /issue/:key". A handler gets the request and the decoded parameters, and returns a body or a Reply. */
export type Routes = Record<string, (request: Seen, ...parameters: string[]) => unknown>;

export const LOGIN_PAGE = '<!DOCTYPE html><html><head><title>Sign in</title></head><body>Sign in with SSO</body></html>';
export const notFound = () => new Reply(404, { message: 'Not Found' });

function route(routes: Routes, request: Seen) {
  for (const [pattern, handler] of Object.entries(routes)) {
    const match = new RegExp(`^${pattern.replace(/:\w+/g, '([^/]+)')}$`).exec(`${request.method} ${request.path}`);
    if (match) return handler(request, ...match.slice(1).map(decodeURIComponent)) ?? notFound();
  }
  return notFound();
}

/** Closes when the test ends. `guard` may refuse a request before it is routed. */
export async function mockServer(routes: Routes, guard: (request: Seen) => Reply | undefined = () => undefined) {
  const requests: Seen[] = [];
  const faults: { fault: Fault; when: RegExp; times: number }[] = [];
  const server = http.createServer(async (incoming, response) => {
    const [path, search] = (incoming.url ?? '').split(/\?(.*)/);
    const sent = await text(incoming);
    const query = Object.fromEntries(new URLSearchParams(search));
    const request = {
      method: `${incoming.method}`,
      path,
      query,
      headers: incoming.headers,
      body: sent && JSON.parse(sent),
      at: Date.now(),
    };
    requests.push(request);
    const { fault } = faults.find((each) => each.when.test(`${request.method} ${path}`) && each.times-- > 0) ?? {};
    if (fault === 'stall') return;
    if (fault === 'stall-in-body') return void response.write('{"issues":');
    if (fault === 'drop') return void response.destroy();
    const result = fault instanceof Reply ? fault : (guard(request) ?? route(routes, request));
    const reply =
      fault === 'lose-reply' ? new Reply(502, 'Bad Gateway') : result instanceof Reply ? result : new Reply(200, result);
    response.writeHead(reply.status, reply.headers).end(typeof reply.body === 'string' ? reply.body : JSON.stringify(reply.body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests,
    writes: () => requests.filter(({ method }) => method !== 'GET'),
    /** The next `times` requests that match, as "POST /path", meet this fault. */
    fail(fault: Fault, { when = /./, times = 1 } = {}) {
      faults.push({ fault, when, times });
    },
  };
}

/** One page of a list, with the Link header of GitHub and GitLab. */
export function linkedPage(request: Seen, items: unknown[], most: number, wrap = (page: unknown[]): unknown => page) {
  const [page, size] = [Number(request.query.page ?? 1), Math.min(most, Number(request.query.per_page ?? 20))];
  const next = `http://${request.headers.host}${request.path}?${new URLSearchParams({ ...request.query, page: `${page + 1}` })}`;
  const headers = page * size < items.length ? { link: `<${next}>; rel="next"` } : undefined;
  return new Reply(200, wrap(items.slice((page - 1) * size, page * size)), headers);
}

export const prefixed = (prefix: string, routes: Routes): Routes =>
  Object.fromEntries(Object.entries(routes).map(([pattern, handler]) => [pattern.replace(' ', ` ${prefix}`), handler]));
