import { once } from 'node:events';
import type { Job } from 'bullmq';
import { withWorkspaceNetwork } from '../../clones/visit.js';
import { refProblem, urlProblem } from '../../git/url.js';
import { assertKeyIsSet, openModel } from '../../model/model.js';
import { Session } from '../../model/session.js';
import { type ErrorInfo, errorInfo, usageError } from '../../support/errors.js';
import { SILENT } from '../../support/progress.js';
import { plural } from '../../support/words.js';
import { assertKnownFormat } from '../../workspace/format-version.js';
import type { WorkspaceOptions } from '../../workspace/root.js';
import { hasSelectors } from '../../workspace/selection.js';
import { openWorkspace } from '../../workspace/workspace.js';
import { investigate } from '../investigate.js';
import { sourceAtRemote } from '../source.js';
import { failureOf, type Study, study } from '../study.js';
import { connect, JOB_FORMAT, type RepoJob, setupOf } from './connection.js';
import { redisStore } from './redis-store.js';
import type { RunJob } from './schedule.js';

export interface WorkerOptions extends WorkspaceOptions {
  /** The URL of the Redis server. */
  queue: string;
  /** Calls at once. */
  jobs?: number;
  /** Ends the worker, after the jobs that it has begun. */
  signal: AbortSignal;
}

/** A killed worker's jobs go to another after about twenty seconds. */
const LIVENESS = { lockDuration: 15_000, stalledInterval: 5_000, maxStalledCount: 3 };
/** Another attempt would only pay for the same answer. */
const FINAL = /^(budget|answer-\w+|model-failed|unknown-ref|invalid-job)$/;

function assertUsable({ setup, task: { repo } }: RepoJob, ownSetup: string): void {
  const problem = urlProblem(repo.git) ?? (repo.branch ? refProblem(repo.branch) : undefined);
  if (problem)
    throw usageError('invalid-job', `the URL or branch in the job ${problem}`, 'Queue jobs only with `investigate --queue`.');
  if (setup !== ownSetup)
    throw usageError(
      'worker-differs',
      'a worker has other "model" or "redaction" settings',
      "Pull the workers' workspaces, and restart them.",
    );
}

/** Takes jobs from the queue until `signal` fires. Credentials for git and the model are this machine's own. */
export async function runWorker(options: WorkerOptions): Promise<{ jobs: number }> {
  const { progress = SILENT, signal } = options;
  const workspace = openWorkspace(options);
  const { root } = workspace;
  const model = openModel(workspace, options);
  assertKeyIsSet(model.settings);
  await model.runner();
  const connection = await connect(workspace, options.queue, { progress, patient: true });
  let jobs = 0;

  const studyRepo = async ({ data, attemptsMade, opts }: Job<RepoJob>): Promise<Study> => {
    const session = new Session(model, redisStore(connection, data.run), {
      budget: data.budget,
      maxCalls: data.maxCalls,
      refresh: data.refresh,
    });
    const result = await withWorkspaceNetwork(workspace, {}, (network) => {
      const findSource = async () => {
        assertKnownFormat(data, 'The job', JOB_FORMAT);
        assertUsable(data, setupOf(model));
        return sourceAtRemote(root, data.task.repo, network);
      };
      return study(data.task, findSource, session);
    });
    const error = failureOf(result);
    progress.note(
      `${data.task.repo.name}: ${error?.message ?? plural(result.prompts.filter(({ outcome }) => outcome === 'called').length, 'call')}`,
    );
    // The signal that stops us also ends git and the model's CLI, which is no fault of the job.
    const isFinal = !signal.aborted && FINAL.test(error?.code ?? '');
    if (error && !isFinal && attemptsMade + 1 < (opts.attempts ?? 1)) throw new Error(error.message);
    jobs++;
    return result;
  };

  const runScheduled = async ({ data }: Job<RunJob>): Promise<void> => {
    assertKnownFormat(data, 'The schedule', JOB_FORMAT);
    const { repo, group, tag, exclude, hub, push, budget, maxCalls } = data.options;
    const chosen = { repo, group, tag, exclude, hub, push, budget, maxCalls, all: !hasSelectors(data.options) };
    const result = await investigate({ ...chosen, root, cwd: root, queue: options.queue });
    const errors = [...result.repos, result.hub].flatMap((part): ErrorInfo | [] => part?.error ?? []);
    progress.note(
      `Scheduled run: ${plural(result.repos.length, 'repo')}, ${plural(result.usage.calls, 'call')}, ${plural(errors.length, 'failure')}.`,
    );
    if (errors[0]) throw new Error(errors[0].message);
  };

  const { Worker } = connection.bull;
  const common = { ...connection.options, ...LIVENESS };
  const repos = new Worker('repos', studyRepo, { ...common, concurrency: model.settings.concurrency });
  const runs = new Worker('runs', runScheduled, common).on('failed', (_, error) =>
    progress.note(`The scheduled run failed: ${error.message}`),
  );
  let lastComplaint = '';
  const complain = (error: Error): void => {
    const { message } = errorInfo(error);
    if (message !== lastComplaint) progress.note(`Queue: ${message}`);
    lastComplaint = message;
  };
  repos.on('error', complain);
  runs.on('error', complain);
  await repos.waitUntilReady();
  progress.note('Waiting for jobs. Ctrl-C stops after the ones under way.');
  if (!signal.aborted) await once(signal, 'abort');

  // A scheduled run needs the other worker until it ends.
  const isOffline = connection.redis.status !== 'ready';
  await runs.close(isOffline);
  await repos.close(isOffline);
  connection.redis.disconnect();
  return { jobs };
}
