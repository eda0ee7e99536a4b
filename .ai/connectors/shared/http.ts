// Requests to one service. Reads retry and honour rate limits. A write is never sent twice blindly.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Settings } from './config.js';
import { addSecret, type Context, hideInError, hideSecrets } from './context.js';
import { badInput, ConnectorError, hasCode } from './errors.js';
import { oneLine } from './text.js';
import { errorText, exchange, isWebPage, proxyAdvice, type Reply, requestedWait } from './transport.js';

const ATTEMPTS = 4;
const LONGEST_WAIT_SECONDS = 65;
const STATUS_CODES: Record<number, string> = { 401: 'unauthorized', 403: 'forbidden', 404: 'not-found', 410: 'not-found' };

export type Query = Record<string, string | number | boolean | undefined>;

export interface Request {
  /** Default: GET, or for a write, POST. */
  method?: string;
  /** Appended to the base URL. Pass users' text through `segment`. */
  path: string;
  query?: Query;
  /** Sent as JSON. */
  body?: object;
}

export interface HttpOptions {
  baseUrl: string;
  headers: Record<string, string | undefined>;
  /** Throws when a reply is a failure in disguise. */
  check?(reply: Reply): void;
  /** For a rate limit that is not a 429: how long to wait, in milliseconds. */
  throttled?(reply: Reply): number | undefined;
}

export interface WriteOptions<Result> {
  /** After an unclear failure, looks for what the write would have made. */
  findResult?(): Promise<Result | undefined>;
  /** Writes that follow this one, for --dry-run to show. */
  followedBy?: Request[];
}

/** Ends an action at its first write, under --dry-run. */
export class DryRun extends Error {
  readonly requests: object[];

  constructor(requests: object[]) {
    super('Nothing was sent.');
    this.requests = requests;
  }
}

/** Users' text as one segment of a path. */
export function segment(text: string | number): string {
  if (/^\.{0,2}$/.test(String(text))) throw badInput(`"${text}" cannot be used as a name.`);
  return encodeURIComponent(text);
}

export function basicAuth(context: Context, user: string, password: string): string {
  const encoded = Buffer.from(`${user}:${password}`).toString('base64');
  addSecret(context, encoded);
  return `Basic ${encoded}`;
}

export class Http {
  readonly context: Context;
  readonly settings: Settings;
  private readonly options: HttpOptions;
  private readonly title: string;
  private readonly headers: Record<string, string> = {};

  constructor(context: Context, settings: Settings, options: HttpOptions) {
    this.context = context;
    this.settings = settings;
    this.options = options;
    this.title = settings.service.title;
    const usual = { accept: 'application/json', 'user-agent': 'metarepo-connector' };
    for (const [name, value] of Object.entries({ ...usual, ...options.headers, ...settings.record('headers') })) {
      if (value === undefined) continue;
      // fetch would quote the header in its error.
      if (/[^ -~]/.test(String(value)))
        throw settings.invalid('token', `(or the header ${name}) holds a character that HTTP cannot send`);
      this.headers[name.toLowerCase()] = String(value);
    }
  }

  get<Result>(path: string, query?: Query): Promise<Result> {
    return this.read({ path, query });
  }

  /** Any request that changes nothing, whatever its method. */
  async read<Result>(request: Request): Promise<Result> {
    return this.parse(await this.send(this.urlOf(request), request));
  }

  /** The end of a text file, from wherever the service redirects to. */
  async download(path: string, tailBytes: number): Promise<Reply> {
    const reply = await this.send(this.urlOf({ path }), { path }, { tailBytes });
    return { ...reply, text: hideSecrets(this.context, reply.text) };
  }

  /** The items of every page, by the Link or X-Next-Page header. `itemsOf` finds them in a page that is not a bare list. */
  async *list<Item, Page = Item[]>(path: string, query: Query = {}, itemsOf?: (page: Page) => Item[]): AsyncGenerator<Item> {
    const seen = new Set<string>();
    for (let url: URL | undefined = this.urlOf({ path, query: { per_page: 100, ...query } }); url; ) {
      if (seen.has(url.href)) throw this.unexpected('a list whose pages go in a circle');
      seen.add(url.href);
      const reply = await this.send(url, { path });
      const page = this.parse<Page>(reply);
      yield* this.expectList(itemsOf ? itemsOf(page) : (page as Item[]));
      url = nextPage(url, reply);
    }
  }

  /** Sends once. Only a rate limit, which means that nothing was done, makes it send again. */
  async write<Result>(request: Request, { findResult, followedBy = [] }: WriteOptions<Result> = {}): Promise<Result> {
    const all = [request, ...followedBy].map((each) => ({
      method: each.method ?? 'POST',
      url: this.urlOf(each).href,
      body: each.body,
    }));
    if (hideSecrets(this.context, JSON.stringify(all)) !== JSON.stringify(all)) {
      throw new ConnectorError(
        'secret-in-text',
        'The text holds one of your credentials, so nothing was sent.',
        'Take it out.',
        2,
      );
    }
    if (this.context.dryRun) throw new DryRun(all);
    try {
      const reply = await this.send(this.urlOf(request), { method: 'POST', ...request }, { isWrite: true });
      return reply.status === 204 ? ({} as Result) : this.parse(reply);
    } catch (error) {
      if (!hasCode(error, 'timeout', 'disconnected', 'server-error', 'bad-reply')) throw error;
      const found = await findResult?.().catch(() => undefined);
      if (found) return found;
      const message = `${(error as Error).message} The write may or may not have been carried out, and was not sent again.`;
      throw new ConnectorError('write-unconfirmed', message, `Look in ${this.title} before you repeat it.`);
    }
  }

  /** A reply that lacks its list must not pass for an empty one. */
  expectList<Item>(items: Item[] | undefined): Item[] {
    if (Array.isArray(items)) return items;
    throw this.unexpected('something other than the expected list');
  }

  unexpected(what: string): ConnectorError {
    const hint = 'Check the address. A login page or a proxy may be answering in its place.';
    return new ConnectorError('bad-reply', `${this.title} answered with ${this.quote(what)}.`, hint);
  }

  /** A service's own words, safe to show. */
  quote(text: string): string {
    return oneLine(hideInError(this.context, text), 400).replace(/\.$/, '');
  }

  private urlOf({ path, query = {} }: Request): URL {
    const url = new URL(this.options.baseUrl + path);
    for (const [name, value] of Object.entries(query)) if (value !== undefined) url.searchParams.append(name, String(value));
    return url;
  }

  private parse<Result>(reply: Reply): Result {
    let value: unknown;
    try {
      value = JSON.parse(reply.text, (_key, inner) => (typeof inner === 'string' ? hideSecrets(this.context, inner) : inner));
    } catch {
      // Reported below.
    }
    if (typeof value === 'object' && value) return value as Result;
    throw this.unexpected(isWebPage(reply) ? errorText(reply) : reply.text.trim() ? 'text that is not JSON' : 'an empty reply');
  }

  private async send(url: URL, request: Request, { isWrite = false, tailBytes = 0 } = {}): Promise<Reply> {
    for (let attempt = 1; ; attempt++) {
      const outcome = await this.attempt(url, request, tailBytes);
      const backoff = 250 * 2 ** (attempt - 1) * (1 + Math.random());
      if (outcome instanceof ConnectorError) {
        const isWorthAnother = hasCode(outcome, 'timeout', 'disconnected') && !isWrite && attempt < 2;
        if (!isWorthAnother) throw outcome;
        continue;
      }
      const throttled =
        this.options.throttled?.(outcome) ?? (outcome.status === 429 ? (requestedWait(outcome) ?? backoff) : undefined);
      const isPassing = throttled !== undefined || (!isWrite && [502, 503, 504].includes(outcome.status));
      const wait = throttled ?? (outcome.headers.has('retry-after') ? requestedWait(outcome) : undefined) ?? backoff;
      if (isPassing && attempt < ATTEMPTS && wait <= LONGEST_WAIT_SECONDS * 1000) {
        if (wait >= 2000) this.context.note(`${this.title} is busy. Waiting ${Math.ceil(wait / 1000)} s.`);
        await sleep(wait, undefined, { signal: this.context.signal });
        continue;
      }
      if (throttled !== undefined) {
        const hint = `Try again in ${Math.ceil(wait / 1000)} s.`;
        throw new ConnectorError('rate-limited', `${this.title}'s rate limit is used up.`, hint);
      }
      this.options.check?.(outcome);
      if (outcome.status >= 300) throw this.refusal(outcome, url);
      if (tailBytes && isWebPage(outcome)) throw this.unexpected(errorText(outcome));
      return outcome;
    }
  }

  private async attempt(url: URL, { method = 'GET', body }: Request, tailBytes: number): Promise<Reply | ConnectorError> {
    const { context, title } = this;
    context.signal?.throwIfAborted();
    const seconds = context.timeoutSeconds ?? this.settings.number('timeoutSeconds') ?? (tailBytes ? 120 : 30);
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    const timer = setTimeout(abort, Math.min(seconds, 3600) * 1000);
    context.signal?.addEventListener('abort', abort);
    const headers = { ...this.headers, ...(body && { 'content-type': 'application/json; charset=utf-8' }) };
    try {
      return await exchange({ title, method, url, headers, body: JSON.stringify(body), signal: controller.signal, tailBytes });
    } catch (error) {
      if (error instanceof ConnectorError) return error;
      if (controller.signal.aborted) {
        return new ConnectorError('timeout', `${title} did not answer within ${seconds} s.`, 'Ask for less, or raise --timeout.');
      }
      const { code = '', message = '' } = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
      const neverConnected = /REFUSED|NOTFOUND|EAI_AGAIN|CONNECT_TIMEOUT|CERT|SIGNATURE/.test(code);
      const hint = `Check the address and your VPN. For a private certificate authority, set NODE_EXTRA_CA_CERTS.${proxyAdvice(context.env)}`;
      const cause = `The connection to ${title} at ${url.origin} failed: ${this.quote(message || code)}.`;
      return new ConnectorError(neverConnected ? 'unreachable' : 'disconnected', cause, hint);
    } finally {
      clearTimeout(timer);
      context.signal?.removeEventListener('abort', abort);
    }
  }

  private refusal(reply: Reply, url: URL): ConnectorError {
    const code = STATUS_CODES[reply.status] ?? (reply.status >= 500 ? 'server-error' : 'rejected');
    const hints: Record<string, string> = {
      unauthorized: `The login has expired or is wrong. Renew ${this.settings.placeOf(this.settings.text('password') ? 'password' : 'token')}.`,
      forbidden: "Check the token's scopes, and what its account may see.",
      'not-found': 'Check the name. The same answer is given for what your account may not see.',
      'server-error': 'Try again later.',
    };
    const said = this.quote(errorText(reply));
    const message = `${this.title} answered ${reply.status} to ${url.pathname}${said ? `: ${said}` : ''}.`;
    return new ConnectorError(code, message, hints[code] ?? 'Correct the request.');
  }
}

function nextPage(url: URL, { headers }: Reply): URL | undefined {
  const link = /<([^>]*)>\s*;\s*rel="?next\b/.exec(headers.get('link') ?? '')?.[1];
  const page = headers.get('x-next-page');
  if (!link && !page) return undefined;
  const linked = new URL(link ?? url, url);
  if (!link) linked.searchParams.set('page', page ?? '');
  // A server behind a proxy may link to a name of its own. Credentials stay with the configured origin.
  return linked.origin === url.origin ? linked : new URL(linked.search, url);
}
