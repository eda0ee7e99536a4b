import { setMaxListeners } from 'node:events';
import { type ErrorInfo, usageError } from '../support/errors.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import type { Repo } from '../workspace/registry.js';
import type { WorkspaceOptions } from '../workspace/root.js';
import { type SelectionFlags, selectRepos } from '../workspace/selection.js';
import { cloneFolder, isCloned, openWorkspace, type Workspace } from '../workspace/workspace.js';
import { commandEnvironment, type ProcessResult, runProcess, type Stream } from './process.js';

/** How a caller follows commands while they run. */
export interface Watcher {
  /** Called once, with the repos in which something will run. */
  planned?(repos: readonly Repo[]): void;
  started?(repo: Repo): void;
  /** Whole lines, each with its line end. */
  output?(repo: Repo, stream: Stream, lines: Buffer): void;
  /** Give each command the terminal, and capture nothing. Only when one runs at a time. */
  inherit?: boolean;
}

export interface RunnerOptions extends WorkspaceOptions, SelectionFlags {
  jobs?: number;
  serial?: boolean;
  /** At the first failure, stop what is running and start nothing more. */
  failFast?: boolean;
  /** Seconds that each command may take. */
  timeout?: number;
  watcher?: Watcher;
  signal?: AbortSignal;
}

export interface RepoRun extends Partial<Omit<ProcessResult, 'ended'>> {
  name: string;
  path: string;
  outcome: 'succeeded' | 'failed' | 'skipped';
  reason?: 'not-cloned' | 'no-task' | 'dependency-failed' | 'stopped';
  detail?: string;
  error?: ErrorInfo;
}

export interface RunResult {
  repos: RepoRun[];
  focus?: string[];
}

export function skippedRun({ name, path }: Repo, reason: RepoRun['reason'], detail: string): RepoRun {
  return { name, path, outcome: 'skipped', reason, detail };
}

export const notCloned = (repo: Repo): RepoRun => skippedRun(repo, 'not-cloned', 'not cloned');

function explain({ ended, exitCode }: ProcessResult, command: string | readonly string[], timeout?: number): ErrorInfo {
  const [program = ''] = typeof command === 'string' ? ['the shell'] : command;
  if (ended === 'timeout')
    return { code: 'timeout', message: `stopped after ${timeout} s`, hint: 'Allow longer with --timeout.' };
  if (ended === 'signal') return { code: 'command-failed', message: 'killed by a signal', hint: '' };
  if (ended === undefined) return { code: 'command-failed', message: `exit code ${exitCode}`, hint: '' };
  const hint = /[\s|&;<>$]/.test(program)
    ? 'To run a line in the shell, add --shell.'
    : 'Check its name, the PATH and its permissions.';
  return {
    code: 'command-not-found',
    message: `"${program}" ${ended === 'not-found' ? 'was not found' : 'could not be started'}`,
    hint,
  };
}

/** Runs commands in repos, for one `exec` or `run`. */
export class Runner {
  readonly jobs: number;
  private readonly workspace: Workspace;
  private readonly options: RunnerOptions;
  private readonly env = commandEnvironment();
  private readonly stopping = new AbortController();

  constructor(workspace: Workspace, options: RunnerOptions) {
    this.workspace = workspace;
    this.options = options;
    this.jobs = options.serial ? 1 : (options.jobs ?? LOCAL_JOBS);
    setMaxListeners(0, this.stopping.signal);
    options.signal?.addEventListener('abort', () => this.stopping.abort(), { once: true });
  }

  async run(repo: Repo, command: string | readonly string[]): Promise<RepoRun> {
    const { watcher = {}, timeout, failFast } = this.options;
    const { signal } = this.stopping;
    if (signal.aborted) return skippedRun(repo, 'stopped', 'not started');
    watcher.started?.(repo);
    const { name, path, group } = repo;
    const result = await runProcess(cloneFolder(this.workspace, repo), command, {
      env: {
        ...this.env,
        METAREPO_ROOT: this.workspace.root,
        METAREPO_REPO: name,
        METAREPO_REPO_PATH: path,
        METAREPO_GROUP: group,
      },
      timeoutSeconds: timeout,
      signal,
      inherit: watcher.inherit && this.jobs === 1,
      onLines: watcher.output && ((stream, lines) => watcher.output?.(repo, stream, lines)),
    });
    const { ended, ...fields } = result;
    if (ended === 'stopped') return { ...skippedRun(repo, 'stopped', 'stopped'), ...fields };
    if (result.exitCode === 0) return { name, path, outcome: 'succeeded', ...fields };
    if (failFast) this.stopping.abort();
    return { name, path, outcome: 'failed', error: explain(result, command, timeout), ...fields };
  }
}

export interface ExecOptions extends RunnerOptions {
  /** A program and its arguments. */
  command: readonly string[];
  /** Join them, and run that line in the system's shell. */
  shell?: boolean;
}

/** Runs one command in each selected clone. */
export async function exec(options: ExecOptions): Promise<RunResult> {
  const { command, shell } = options;
  if (!command[0]) throw usageError('usage', '`exec` needs a command.', 'Put it after `--`: metarepo exec -- git log -1');
  const workspace = openWorkspace(options);
  const { repos, focus } = selectRepos(workspace, options);
  const cloned = new Set(repos.filter((repo) => isCloned(workspace, repo)));
  const runner = new Runner(workspace, options);
  options.watcher?.planned?.([...cloned]);
  const run = async (repo: Repo): Promise<RepoRun> =>
    cloned.has(repo) ? runner.run(repo, shell ? command.join(' ') : command) : notCloned(repo);
  return { repos: await mapParallel(repos, runner.jobs, run), focus };
}
