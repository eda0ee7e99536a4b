import { proxyAdvice } from '../../.ai/connectors/shared/transport.js';
import { hideCredentials } from '../git/url.js';
import { MetarepoError } from '../support/errors.js';
import { oneLine } from '../support/words.js';

export interface ModelRequest {
  system: string;
  prompt: string;
  /** The JSON schema of the answer, for runners that can enforce one. The prompt states it too. */
  schema?: object;
}

export interface ModelReply {
  text: string;
  ending: 'complete' | 'truncated' | 'refused';
  /** As the service counted them, if it did. */
  inputTokens?: number;
  outputTokens?: number;
}

/** Makes one attempt at one call. */
export type Runner = (request: ModelRequest, signal: AbortSignal) => Promise<ModelReply>;

/** `retry`: another attempt may work. `fatal`: if this is the last word, no other call can work either. */
const FAILURES = {
  'model-auth': { fatal: true, hint: "Check the API key, or the CLI's login." },
  'model-not-found': { fatal: true, hint: 'Check "model" in configs/workspace.json: its runner, name and baseUrl.' },
  'model-unreachable': {
    retry: true,
    fatal: true,
    hint: `Check your network, and "model.baseUrl" in configs/workspace.json.${proxyAdvice(process.env)}`,
  },
  'model-busy': { retry: true, hint: 'Run again later. If it keeps happening, lower --jobs or set "model.callsPerMinute".' },
  'model-timeout': { hint: 'Run again, or raise "model.timeoutSeconds".' },
  'model-failed': { hint: 'Run again. If the request is too large for the model, lower "model.inputTokens".' },
  'answer-truncated': { hint: 'Raise "model.outputTokens", or make the prompt ask for less.' },
  'answer-refused': { hint: 'Reword the prompt in .ai/prompts/, or use another model.' },
  'answer-invalid': { hint: 'Run again. If it keeps happening, use a stronger model.' },
  budget: { fatal: true, hint: 'Run again to go on from here, or raise --budget or --max-calls.' },
} satisfies Record<string, { retry?: true; fatal?: true; hint: string }>;

/** Services quote a key that they reject. */
function withoutKeys(text: string): string {
  const keys = Object.entries(process.env).flatMap(([name, value]) =>
    /_API_KEY$/.test(name) && value && value.length > 7 ? value : [],
  );
  return keys.reduce((hidden, key) => hidden.replaceAll(key, '***'), hideCredentials(text));
}

export class ModelError extends MetarepoError {
  readonly isWorthRetrying: boolean;
  readonly isFatal: boolean;
  /** How long the service asked us to wait. */
  readonly waitMs: number | undefined;

  constructor(code: keyof typeof FAILURES, message: string, waitMs?: number) {
    const kind = FAILURES[code];
    super({ code, message: oneLine(withoutKeys(message), 300), hint: kind.hint }, 1);
    this.isWorthRetrying = 'retry' in kind;
    this.isFatal = 'fatal' in kind;
    this.waitMs = waitMs;
  }
}

function requestedWait(headers: Headers | undefined): number | undefined {
  const after = headers?.get('retry-after') ?? '';
  const waits = [
    Number.parseFloat(headers?.get('retry-after-ms') ?? ''),
    Number.parseFloat(after) * 1000,
    Date.parse(after) - Date.now(),
  ];
  return waits.find((wait) => wait >= 0);
}

export function httpFailure(status: number, detail: string, headers?: Headers): ModelError {
  const message = `the model's service answered ${status}: ${detail}`;
  if (status === 401 || status === 402 || status === 403) return new ModelError('model-auth', message);
  // Following a redirect would hand the key to another address.
  if (status === 404 || status < 400) return new ModelError('model-not-found', message);
  const advice = headers?.get('x-should-retry');
  const isPassing = advice ? advice === 'true' : status >= 500 || [408, 409, 429].includes(status);
  return isPassing ? new ModelError('model-busy', message, requestedWait(headers)) : new ModelError('model-failed', message);
}

export function connectionFailure(error: unknown, baseUrl: string): ModelError {
  let cause = error;
  while (cause instanceof Error && cause.cause) cause = cause.cause;
  const { code, message } = cause as NodeJS.ErrnoException;
  const wasDropped = /^(UND_ERR_(SOCKET|HEADERS_TIMEOUT|BODY_TIMEOUT)|ECONNRESET|EPIPE)$/.test(code ?? '');
  return new ModelError(wasDropped ? 'model-busy' : 'model-unreachable', `no answer from ${baseUrl}: ${message || code}`);
}

export const brokenOff = (): ModelError => new ModelError('model-busy', 'the answer broke off before its end');

export function isEventStream(response: Response): boolean {
  return !!response.headers.get('content-type')?.includes('event-stream');
}

/** Undefined unless the text is a JSON object or list. */
export function jsonIn<Shape extends object>(text: string): Shape | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return value && typeof value === 'object' ? (value as Shape) : undefined;
  } catch {
    return undefined;
  }
}
