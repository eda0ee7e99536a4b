// Every git command across repos goes the same way: check them all, and only then change any.

import { type NetworkFlags, withWorkspaceNetwork } from '../../clones/visit.js';
import { findGitDirs, type GitDirs } from '../../git/git-dir.js';
import type { Network } from '../../git/network.js';
import { type CheckoutStatus, readStatus } from '../../git/status.js';
import { type ErrorInfo, errorInfo, usageError } from '../../support/errors.js';
import { LOCAL_JOBS, mapParallel } from '../../support/parallel.js';
import { SILENT } from '../../support/progress.js';
import { someOf } from '../../support/words.js';
import type { Repo } from '../../workspace/registry.js';
import { requireRoot, type WorkspaceOptions } from '../../workspace/root.js';
import { type SelectionFlags, selectRepos } from '../../workspace/selection.js';
import { cloneFolder, openWorkspace, type Workspace } from '../../workspace/workspace.js';

export interface GitBatchOptions extends WorkspaceOptions, SelectionFlags, NetworkFlags {
  /** Check every repo, and change none. */
  dryRun?: boolean;
}

export interface GitOutcome {
  /** `blocked`: it failed the check, so no repo was changed. `ready`: it passed, in a dry run. */
  outcome: 'switched' | 'staged' | 'committed' | 'pushed' | 'updated' | 'synced' | 'ready' | 'skipped' | 'blocked' | 'failed';
  detail?: string;
  hint?: string;
  /** The new commit. */
  commit?: string;
  error?: ErrorInfo;
}

export interface GitBatchResult {
  repos: (GitOutcome & { name: string; path: string })[];
  dryRun: boolean;
  focus?: string[];
}

export interface Checkout {
  workspace: Workspace;
  repo: Repo;
  folder: string;
  dirs: GitDirs;
  status: CheckoutStatus;
  network: Network;
  /** Whether the user chose the repos, by flags, a focus or a tree. */
  isChosen: boolean;
}

/** What will be done in a repo that passed its check. */
export interface Step extends GitOutcome {
  /** It may fill in what it has learned. */
  apply(outcome: GitOutcome): Promise<unknown>;
}

export type Verdict = Step | GitOutcome;

export const NOT_CLONED = 'not cloned';

export const skip = (detail: string, hint?: string): GitOutcome => ({ outcome: 'skipped', detail, hint });
export const block = (detail: string, hint: string): GitOutcome => ({ outcome: 'blocked', detail, hint });

export const blockIfConflicted = ({ conflicted }: CheckoutStatus): GitOutcome | undefined =>
  conflicted > 0 ? block('has unresolved conflicts', 'Resolve them and run `git add` there.') : undefined;

export const blockIfInTheWay = (files: readonly string[]): GitOutcome | undefined =>
  files.length > 0 ? block(`it would overwrite ${someOf(files, 3)}`, 'Commit, stash or move those first.') : undefined;

export function blockIfBusy({ operation }: CheckoutStatus): GitOutcome | undefined {
  return operation ? block(`a ${operation} is in progress`, 'Finish or abort it.') : undefined;
}

export interface Batch {
  name: string;
  /** It shares work, so it never acts on every repo just because none was named. */
  needsSelection?: boolean;
  reachesRemotes?: boolean;
  /** Hooks and signing may ask questions, or be heavy. */
  serial?: boolean;
  check(checkout: Checkout): Promise<Verdict>;
}

export async function runBatch(options: GitBatchOptions, batch: Batch): Promise<GitBatchResult> {
  const { progress = SILENT, dryRun = false } = options;
  const root = requireRoot(options);
  const workspace = openWorkspace({ root });
  const { repos, by, focus, tree } = selectRepos(workspace, options);
  const isChosen = by !== 'default' || tree !== undefined;
  if (batch.needsSelection && !isChosen) {
    const hint = 'Add --repo, --group, --tag or --all, or set a focus.';
    throw usageError('selection-needed', `\`git ${batch.name}\` needs an explicit selection of repos.`, hint);
  }
  const run = async (network: Network): Promise<GitBatchResult> => {
    const jobs = batch.reachesRemotes ? network.jobs : LOCAL_JOBS;
    const check = async (repo: Repo): Promise<Verdict> => {
      const folder = cloneFolder(workspace, repo);
      const dirs = findGitDirs(folder);
      if (!dirs) return skip(NOT_CLONED);
      return batch.check({ workspace, repo, folder, dirs, status: await readStatus(folder, dirs), network, isChosen });
    };
    progress.begin('Checking', repos.length);
    const verdicts = await mapParallel(repos, jobs, async (repo) => {
      const verdict = await check(repo).catch((thrown): Verdict => {
        const error = errorInfo(thrown);
        return { ...block(error.message, error.hint), error };
      });
      progress.advance(repo.path);
      return { repo, verdict };
    });
    const isBlocked = verdicts.some(({ verdict }) => verdict.outcome === 'blocked');
    const carryOut = async (verdict: Verdict): Promise<GitOutcome> => {
      if (!('apply' in verdict)) return verdict;
      const { apply, ...planned } = verdict;
      if (isBlocked) return skip('ready, but another repo is blocked');
      if (dryRun) return { ...planned, outcome: 'ready' };
      try {
        await apply(planned);
        return planned;
      } catch (error) {
        return { outcome: 'failed', error: errorInfo(error) };
      }
    };
    progress.begin(`git ${batch.name}`, repos.length);
    const results = await mapParallel(verdicts, batch.serial ? 1 : jobs, async ({ repo: { name, path }, verdict }) => {
      const outcome = await carryOut(verdict);
      progress.advance(path);
      return { name, path, ...outcome };
    });
    // A bridge depends on the files that its repo has.
    if (results.some(({ outcome }) => ['switched', 'updated', 'synced', 'failed'].includes(outcome)))
      await (await import('../../sync/change-workspace.js')).refreshWorkspace({ root }, { fromHook: true });
    return { repos: results, dryRun, focus };
  };
  // No lock: a repo's hook may itself run metarepo.
  return withWorkspaceNetwork(workspace, options, run);
}
