import { modelSettings } from '../../model/settings.js';
import { usageError } from '../../support/errors.js';
import { selectRepos } from '../../workspace/selection.js';
import { openWorkspace } from '../../workspace/workspace.js';
import { locateHub } from '../hub.js';
import { assertUsableOptions, type InvestigateOptions } from '../investigate.js';
import { connect, JOB_FORMAT } from './connection.js';

export interface ScheduleOptions extends InvestigateOptions {
  queue: string;
  /** A cron pattern in UTC, or `off`. */
  schedule: string;
}

export interface ScheduleResult {
  dryRun: boolean;
  /** Null when there is none now. */
  schedule: string | null;
  /** When it first runs. */
  next?: string;
}

/** What a worker runs when the time comes. */
export interface RunJob {
  formatVersion: number;
  options: Pick<InvestigateOptions, 'repo' | 'group' | 'tag' | 'exclude' | 'hub' | 'push' | 'budget' | 'maxCalls'>;
}

const SCHEDULER = 'investigate';

/** Sets, replaces or removes the queue's one schedule. */
export async function scheduleInvestigation(options: ScheduleOptions): Promise<ScheduleResult> {
  const { schedule, dryRun = false, repo, group, tag, exclude, push, budget, maxCalls } = options;
  assertUsableOptions(options);
  if (options.refresh)
    throw usageError('usage', '--schedule cannot be combined with --refresh.', 'Every run would pay for every prompt.');
  const workspace = openWorkspace(options);
  modelSettings(workspace.config);
  selectRepos(workspace, options);
  const located = options.hub === undefined ? undefined : locateHub(workspace.root, options.cwd ?? process.cwd(), options.hub);
  if (located && !located.url)
    throw usageError('invalid-hub', 'Workers cannot reach a hub in a folder of this machine.', 'Give its git URL.');

  const { bull, redis, options: queueOptions } = await connect(workspace, options.queue, options);
  const queue = new bull.Queue<RunJob>('runs', queueOptions).on('error', () => {});
  try {
    if (schedule === 'off') {
      if (!dryRun) await queue.removeJobScheduler(SCHEDULER);
      return { dryRun, schedule: null };
    }
    const repeat = { pattern: schedule, tz: 'UTC' };
    const next = nextTime(() =>
      schedule.trim().split(/\s+/).length < 5 ? undefined : bull.defaultRepeatStrategy(Date.now(), repeat),
    );
    if (!next)
      throw usageError(
        'invalid-schedule',
        `"${schedule}" is not a cron pattern.`,
        'Write it like "0 3 * * *", in UTC, or give "off".',
      );
    const data = { formatVersion: JOB_FORMAT, options: { repo, group, tag, exclude, hub: located?.url, push, budget, maxCalls } };
    if (!dryRun)
      await queue.upsertJobScheduler(SCHEDULER, repeat, { name: 'run', data, opts: { removeOnComplete: 30, removeOnFail: 30 } });
    return { dryRun, schedule, next: new Date(next).toISOString() };
  } finally {
    await queue.close();
    redis.disconnect();
  }
}

function nextTime(compute: () => number | undefined): number | undefined {
  try {
    return compute();
  } catch {
    return undefined;
  }
}
