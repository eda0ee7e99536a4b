import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { hashOf } from '../../files/text.js';
import type { Network } from '../../git/network.js';
import type { Model } from '../../model/model.js';
import { jsonIn } from '../../model/runner.js';
import { Session } from '../../model/session.js';
import { localStore, NO_USE, usageIn } from '../../model/store.js';
import { type ErrorInfo, failure } from '../../support/errors.js';
import { SILENT } from '../../support/progress.js';
import type { ChangeOptions } from '../../sync/change-workspace.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { Crew } from '../crew.js';
import { sourceAtRemote } from '../source.js';
import { type Study, study, type Task } from '../study.js';
import { connect, JOB_FORMAT, type RepoJob, setupOf } from './connection.js';
import { redisStore } from './redis-store.js';

/** Enough to keep many workers busy, and few enough that memory stays flat. */
const JOBS_IN_QUEUE = 100;
const POLL_MS = 200;
const KEEP_FINISHED = { age: 3600 };

/** Hands each repo to the workers of a queue, and waits for their results. */
export async function queueCrew(
  workspace: Workspace,
  model: Model,
  url: string,
  network: Network,
  { dryRun, refresh, progress = SILENT }: ChangeOptions & { refresh?: boolean },
): Promise<Crew> {
  const connection = await connect(workspace, url, { progress });
  const { bull, redis, options, lost } = connection;
  const run = randomUUID();
  const store = redisStore(connection, run);

  if (dryRun) {
    // It looks at what the workers would look at, the remotes and their cache, and queues nothing.
    const session = new Session(model, { ...localStore(workspace.root), readAnswer: store.readAnswer }, { dryRun, refresh });
    return {
      width: model.settings.concurrency + 2,
      study: (task) => study(task, () => sourceAtRemote(workspace.root, task.repo, network), session),
      report: async () => ({ usage: await usageIn(session.store) }),
      close: async () => redis.disconnect(),
    };
  }

  const queue = new bull.Queue<RepoJob, Study>('repos', options).on('error', () => {});
  if ((await queue.getWorkersCount().catch(() => 1)) === 0)
    progress.note('No worker is connected yet. Start some with `investigate --worker --queue <URL>`.');
  const { budget, maxCalls } = model.settings;
  let stopped: ErrorInfo | undefined;
  let isLost = false;
  lost.catch(() => {
    isLost = true;
  });

  const delegate = async (task: Task): Promise<Study> => {
    const data = { formatVersion: JOB_FORMAT, run, setup: setupOf(model), budget, maxCalls, refresh, task };
    const { id = '' } = await queue.add(task.repo.name, data, {
      // A run that follows a killed one waits for the jobs that it left, instead of paying for them twice.
      deduplication: { id: hashOf(JSON.stringify([data.setup, refresh, { ...task, rank: 0 }])) },
      attempts: 3,
      backoff: { type: 'exponential', delay: 2000 },
      removeOnComplete: KEEP_FINISHED,
      removeOnFail: KEEP_FINISHED,
    });
    // Asking cannot miss the end of a job, as listening can across a dropped connection.
    for (;;) {
      const [name, finishedOn, value, reason] = await redis.hmget(
        queue.toKey(id),
        'name',
        'finishedOn',
        'returnvalue',
        'failedReason',
      );
      const result = finishedOn ? jsonIn<Study>(value ?? '') : undefined;
      if (result) return result;
      if (finishedOn || name === null)
        throw failure(
          'job-failed',
          reason ?? 'the job was removed from the queue',
          "See the workers' output, and run the command again.",
        );
      await sleep(POLL_MS);
    }
  };

  return {
    width: JOBS_IN_QUEUE,
    async study(task) {
      const result = await delegate(task).catch((error) => (isLost ? lost : Promise.reject(error)));
      stopped ??= result.prompts.find(({ error }) => error?.code === 'budget')?.error;
      return result;
    },
    report: async () => ({ usage: await usageIn(isLost ? { ...store, count: async () => NO_USE } : store), stopped }),
    async close() {
      await queue.close();
      redis.disconnect();
    },
  };
}
