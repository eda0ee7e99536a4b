import type * as Bull from 'bullmq';
import type * as IoRedis from 'ioredis';
import { hashOf } from '../../files/text.js';
import { hideCredentials } from '../../git/url.js';
import type { Model } from '../../model/model.js';
import { type Budget, modelLabel } from '../../model/settings.js';
import { failure, usageError } from '../../support/errors.js';
import { type Progress, SILENT } from '../../support/progress.js';
import { slugify } from '../../support/words.js';
import { loadPackages, type PackageSet } from '../../workspace/on-demand.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { Task } from '../study.js';

export const QUEUE_CLIENT: PackageSet = { purpose: 'the queue client', versions: { bullmq: '6.7.12', ioredis: '6.2.0' } };
export const JOB_FORMAT = 1;

export interface RepoJob extends Budget {
  formatVersion: number;
  /** Names the tally of the run that it belongs to. */
  run: string;
  /** See `setupOf`. */
  setup: string;
  refresh?: boolean;
  task: Task;
}

export interface Connection {
  bull: typeof Bull;
  redis: IoRedis.Redis;
  /** Starts every key of this workspace. */
  prefix: string;
  /** What BullMQ's classes take. */
  options: { connection: IoRedis.Redis; prefix: string };
  /** Rejects if the server goes away for good. */
  lost: Promise<never>;
}

/**
 * A job names no model address and no rules: a worker uses its own, so a job cannot send its key elsewhere.
 * This fingerprint shows whether the worker's would give the same page.
 */
export function setupOf({ settings, screen }: Model): string {
  return hashOf(JSON.stringify([modelLabel(settings), settings.inputTokens, screen.fingerprint]));
}

/** With `patient`, a lost connection is retried for ever. Otherwise for about half a minute. */
export async function connect(
  workspace: Workspace,
  url: string,
  { progress = SILENT, patient = false }: { progress?: Progress; patient?: boolean },
): Promise<Connection> {
  const shown = hideCredentials(url).replace(/\?.*/, '');
  if (!/^rediss?:\/\//.test(url) || !URL.canParse(url))
    throw usageError('invalid-queue', `"${shown}" is not a Redis URL.`, 'Write it like redis://localhost:6379.');
  const load = await loadPackages(workspace.root, QUEUE_CLIENT, progress);
  const { Redis } = load('ioredis') as typeof IoRedis;
  let wasReady = false;
  let cause = 'the connection closed';
  const redis = new Redis(url, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: (attempt) => (wasReady && (patient || attempt <= 20) ? Math.min(attempt * 200, 2000) : null),
  });
  redis.on('error', (error: NodeJS.ErrnoException) => {
    cause = error.message || (error.code ?? cause);
  });
  const unreachable = (): Error =>
    failure(
      'queue-unreachable',
      `No answer from Redis at ${shown}: ${cause}.`,
      'Check the URL and its password, and that the server is running.',
    );
  const lost = new Promise<never>((_, reject) => redis.once('end', () => reject(unreachable())));
  lost.catch(() => {});
  const silence = setTimeout(() => redis.disconnect(), 15_000);
  try {
    await redis.connect();
  } catch {
    throw unreachable();
  } finally {
    clearTimeout(silence);
  }
  wasReady = true;
  const prefix = `metarepo:${slugify(workspace.config.name) || hashOf(workspace.config.name)}`;
  return { bull: load('bullmq') as typeof Bull, redis, prefix, options: { connection: redis, prefix }, lost };
}
