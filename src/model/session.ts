import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type ErrorInfo, errorInfo } from '../support/errors.js';
import { estimateTokens } from '../support/tokens.js';
import { plural } from '../support/words.js';
import { composeRequest, type Material } from './material.js';
import type { Model } from './model.js';
import { ModelError, type ModelReply, type ModelRequest, type Runner } from './runner.js';
import { type Budget, modelLabel } from './settings.js';
import type { Store } from './store.js';

export interface Question<Value> {
  instructions: string;
  material: readonly Material[];
  schema?: object;
  /** Whatever else must be the same for an answer to be reused. */
  version: string;
  /** Lower goes first. */
  rank: number;
  /** Turns the answer into what the caller needs. If it throws, the answer is not kept. */
  read(answer: string): Value;
  /** Answers that the caller already holds, by key. */
  known?: ReadonlyMap<string, Value>;
}

export interface SessionOptions extends Budget {
  dryRun?: boolean;
  /** Ask again, whatever the cache holds. */
  refresh?: boolean;
}

export interface Answer<Value> {
  key: string;
  /** Undefined when a dry run would have to call the model. */
  value: Value | undefined;
  cached: boolean;
  estimatedTokens: number;
}

const ATTEMPTS = 4;
const FIRST_BACK_OFF_MS = 500;
const LONGEST_WAIT_MS = 120_000;

/** One run's calls to the model: cached, rate-limited, retried, counted, and kept within the budget. */
export class Session {
  readonly model: Model;
  readonly store: Store;
  /** Why no more calls are made: the budget, or a failure that every call would meet. */
  stopped: ErrorInfo | undefined;
  private stoppedBy: unknown;
  private readonly options: SessionOptions;
  private readonly underWay = new Set<Promise<unknown>>();

  constructor(model: Model, store: Store, options: SessionOptions) {
    this.model = model;
    this.store = store;
    this.options = options;
  }

  async ask<Value>(question: Question<Value>): Promise<Answer<Value>> {
    const request = composeRequest(this.model.screen, question);
    const identity = JSON.stringify([modelLabel(this.model.settings), question.version, request]);
    const key = createHash('sha256').update(identity).digest('hex').slice(0, 32);
    const estimatedTokens = estimateTokens(request.system) + estimateTokens(request.prompt);
    const stored = this.options.refresh || question.known?.has(key) ? undefined : await this.store.readAnswer(key);
    const reused = stored === undefined ? question.known?.get(key) : question.read(stored);
    if (reused !== undefined) {
      await this.store.count({ cacheHits: 1 });
      return { key, value: reused, cached: true, estimatedTokens };
    }
    if (this.options.dryRun) return { key, value: undefined, cached: false, estimatedTokens };
    return this.model.slots.run(question.rank, async () => {
      const text = completeText(await this.pay(request, estimatedTokens));
      const value = question.read(text);
      await this.store.writeAnswer(key, text).catch((error) => this.stop(error));
      return { key, value, cached: false, estimatedTokens };
    });
  }

  private stop(error: unknown): never {
    this.stoppedBy ??= error;
    this.stopped = errorInfo(this.stoppedBy);
    throw this.stoppedBy;
  }

  /** Holds the most that the call can cost until its real cost is known, so that calls under way cannot overrun the budget. */
  private async pay(request: ModelRequest, estimatedTokens: number): Promise<ModelReply> {
    const { budget = Number.POSITIVE_INFINITY, maxCalls = Number.POSITIVE_INFINITY } = this.options;
    const most = estimatedTokens + this.model.settings.outputTokens;
    const release = { heldCalls: -1, heldTokens: -most };
    for (;;) {
      if (this.stopped) throw this.stoppedBy;
      const tally = await this.store.count({ heldCalls: 1, heldTokens: most });
      const used = tally.inputTokens + tally.outputTokens;
      const hasCalls = tally.calls + tally.heldCalls <= maxCalls;
      if (hasCalls && used + tally.heldTokens <= budget) break;
      await this.store.count(release);
      const [isCallsSpent, isTokensSpent] = [tally.calls >= maxCalls, used + most > budget];
      // What other calls hold is mostly given back. A killed worker's is not, so only our own are waited for.
      if (!isCallsSpent && !isTokensSpent && this.underWay.size > 0) await Promise.race(this.underWay);
      else if (!hasCalls) this.stop(new ModelError('budget', `the limit of ${plural(maxCalls, 'call')} is reached`));
      else
        this.stop(
          new ModelError(
            'budget',
            `the next call may take ${most} tokens, and ${Math.max(0, budget - used)} of ${budget} are left`,
          ),
        );
    }
    const paid = this.call(request).then(
      async (reply) => {
        const { inputTokens = estimatedTokens, outputTokens = estimateTokens(reply.text) } = reply;
        await this.store.count({ ...release, calls: 1, inputTokens, outputTokens });
        return reply;
      },
      async (error) => {
        await this.store.count(release);
        throw error;
      },
    );
    const settled: Promise<unknown> = paid.catch(() => {}).then(() => this.underWay.delete(settled));
    this.underWay.add(settled);
    return paid;
  }

  private async call(request: ModelRequest): Promise<ModelReply> {
    const runner = await this.model.runner().catch((error) => this.stop(error));
    const { callsPerMinute } = this.model.settings;
    let pauseMs = 0;
    for (let attempt = 1; ; attempt++) {
      const wait = await this.store.bookTurn(callsPerMinute ? 60_000 / callsPerMinute : 0, pauseMs);
      if (wait >= 1) await sleep(wait);
      try {
        return await this.attempt(runner, request);
      } catch (error) {
        if (!(error instanceof ModelError)) throw error;
        const isLast = !error.isWorthRetrying || attempt === ATTEMPTS || !!this.stopped;
        if (isLast && error.isFatal) this.stop(error);
        if (isLast) throw error;
        // A wait that the service asks for holds back every call, not only this one.
        pauseMs = Math.min(error.waitMs ?? 0, LONGEST_WAIT_MS);
        if (error.waitMs === undefined) await sleep(FIRST_BACK_OFF_MS * 2 ** (attempt - 1) * (0.75 + Math.random() / 2));
      }
    }
  }

  private async attempt(runner: Runner, request: ModelRequest): Promise<ModelReply> {
    const { timeoutSeconds } = this.model.settings;
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), timeoutSeconds * 1000);
    try {
      return await runner(request, deadline.signal);
    } catch (error) {
      throw deadline.signal.aborted ? new ModelError('model-timeout', `the model did not finish in ${timeoutSeconds} s`) : error;
    } finally {
      clearTimeout(timer);
    }
  }
}

function completeText({ text, ending }: ModelReply): string {
  if (ending === 'truncated') throw new ModelError('answer-truncated', 'the answer was cut short');
  if (ending === 'refused') throw new ModelError('answer-refused', 'the model refused to answer');
  if (!text.trim()) throw new ModelError('answer-invalid', 'the answer was empty');
  return text;
}
