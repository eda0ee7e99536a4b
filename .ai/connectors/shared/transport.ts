// One exchange with a server: redirects, the time limit, and reading the body.
import { ConnectorError } from './errors.js';

const MOST_BYTES = 64 * 1024 * 1024;
const MOST_REDIRECTS = 5;

export interface Exchange {
  /** The service, for messages. */
  title: string;
  method: string;
  url: URL;
  /** Sent to the origin of `url` and to no other. */
  headers: Record<string, string>;
  body?: string;
  signal: AbortSignal;
  /** For a download: follow a redirect to any origin, and keep only this many of the last bytes. */
  tailBytes?: number;
}

export interface Reply {
  status: number;
  headers: Headers;
  text: string;
  /** The start of a download was dropped. */
  isTail: boolean;
}

async function readBody({ title, tailBytes }: Exchange, { status, headers, body }: Response): Promise<Reply> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  let isTail = false;
  for await (const chunk of body ?? []) {
    chunks.push(chunk);
    size += chunk.length;
    while (tailBytes && size - (chunks[0]?.length ?? 0) >= tailBytes) {
      size -= chunks.shift()?.length ?? 0;
      isTail = true;
    }
    if (size > MOST_BYTES) throw new ConnectorError('too-large', `${title} sent more than 64 MB.`, 'Ask for less.');
  }
  return { status, headers, isTail, text: new TextDecoder().decode(Buffer.concat(chunks)) };
}

/** Redirects are followed here because fetch would pass headers such as PRIVATE-TOKEN on to another origin. */
export async function exchange(request: Exchange): Promise<Reply> {
  const { title, method, body, signal } = request;
  let url = request.url;
  for (let hops = 0; ; hops++) {
    const headers = url.origin === request.url.origin ? request.headers : {};
    const response = await fetch(url, { method, headers, body, signal, redirect: 'manual' });
    const location = response.status >= 300 && response.status < 400 && response.headers.get('location');
    if (!location) return readBody(request, response);
    await response.body?.cancel();
    const next = new URL(location, url);
    const isDownload = !!request.tailBytes && [url.protocol, 'https:'].includes(next.protocol);
    const keepsMethod = method === 'GET' || response.status >= 307;
    if (hops >= MOST_REDIRECTS || !keepsMethod || (next.origin !== request.url.origin && !isDownload)) {
      const hint = 'If that is a login page, the credentials were not accepted. If the service has moved, correct its address.';
      throw new ConnectorError('redirected', `${title} redirected the request to ${next.origin}${next.pathname}.`, hint);
    }
    url = next;
  }
}

/** How long a reply asks us to wait, in milliseconds. Services give seconds, an epoch time or a date. */
export function requestedWait({ headers }: Reply): number | undefined {
  const value = headers.get('retry-after') ?? headers.get('ratelimit-reset') ?? headers.get('x-ratelimit-reset');
  if (!value) return undefined;
  const seconds = Number(value);
  // The server's own clock, since ours may differ.
  const now = Date.parse(headers.get('date') ?? '') || Date.now();
  const wait = Number.isNaN(seconds) ? Date.parse(value) - now : seconds * 1000 - (seconds > 1e9 ? now : 0);
  return Number.isNaN(wait) ? undefined : Math.max(0, wait);
}

export const isWebPage = ({ text }: Reply): boolean => /^\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)/i.test(text);

function sentences(value: unknown, label = ''): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => sentences(item, label));
  if (typeof value !== 'object' || !value) return value ? [`${label}${value}`] : [];
  return Object.entries(value).flatMap(([key, inner]) => sentences(inner, key === 'message' ? label : `${key}: `));
}

/** What an error reply says, whichever of the usual shapes it has. */
export function errorText(reply: Reply): string {
  if (isWebPage(reply)) return `a web page titled "${/<title[^>]*>([^<]*)/i.exec(reply.text)?.[1]?.trim() ?? ''}"`;
  try {
    const { message, errorMessages, errors, error, error_description } = JSON.parse(reply.text);
    return sentences([message, errorMessages, errors, error, error_description]).join('; ');
  } catch {
    return reply.text;
  }
}

/** A sentence to end a hint with, when the user has a proxy that Node has not been told to use. */
export function proxyAdvice(env: Record<string, string | undefined>): string {
  const isIgnored = !!(env.HTTPS_PROXY || env.https_proxy) && env.NODE_USE_ENV_PROXY !== '1';
  return isIgnored ? ' HTTPS_PROXY is used only with NODE_USE_ENV_PROXY=1, on Node 24 or later.' : '';
}
