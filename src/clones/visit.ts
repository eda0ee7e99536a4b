import { ancestorsOf } from '../files/paths.js';
import { findGitDirs, findRemote, type GitDirs } from '../git/git-dir.js';
import { type Network, withNetwork } from '../git/network.js';
import { hideCredentials } from '../git/url.js';
import { errorInfo, failure } from '../support/errors.js';
import { type Progress, SILENT } from '../support/progress.js';
import { shellWord } from '../support/words.js';
import { excludeClonesNow } from '../workspace/excludes.js';
import type { Repo } from '../workspace/registry.js';
import { currentTree } from '../workspace/tree-record.js';
import { cloneFolder, isCloned, remoteUrl, type Workspace } from '../workspace/workspace.js';
import { cloneRepo, removePartialClones } from './clone.js';
import { type CloneOutcome, type RepoResult, resultOf, skipped } from './outcome.js';
import type { Clone } from './target.js';

export interface NetworkFlags {
  /** Connections at once. */
  jobs?: number;
  /** Seconds that a remote may stay silent. */
  timeout?: number;
}

export interface Visit extends NetworkFlags {
  /** What progress calls the work. */
  label: string;
  progress?: Progress;
  /** Any other repo is passed over, unless its clone has to be moved. Default: all are. */
  isWanted?(repo: Repo): boolean;
  /** What to do with a repo that is already cloned. Default: nothing. */
  existing?(clone: Clone, dirs: GitDirs): Promise<CloneOutcome>;
}

/** The flags, else the workspace's settings, else the defaults. */
export function withWorkspaceNetwork<Result>(
  workspace: Workspace | undefined,
  { jobs, timeout }: NetworkFlags,
  work: (network: Network) => Promise<Result>,
): Promise<Result> {
  const settings = workspace?.config.network;
  return withNetwork({ ...settings, jobs: jobs ?? settings?.jobs, timeoutSeconds: timeout ?? settings?.timeoutSeconds }, work);
}

export function changedUrl(repo: Repo, url: string, originUrl: string | undefined): CloneOutcome {
  const detail = `its URL is ${originUrl ? hideCredentials(originUrl) : 'not set'}, but the registry says ${repo.git}`;
  const command = `git -C ${shellWord(repo.path)} remote ${originUrl ? 'set-url' : 'add'} origin ${shellWord(url)}`;
  return skipped('url-changed', detail, `If the repo has moved, run \`${command}\`.`);
}

async function visitRepo(workspace: Workspace, repo: Repo, network: Network, visit: Visit): Promise<CloneOutcome> {
  const folder = cloneFolder(workspace, repo);
  const dirs = findGitDirs(folder);
  if (!dirs) {
    await cloneRepo(workspace, repo, network);
    return { outcome: 'cloned' };
  }
  const url = remoteUrl(workspace, repo);
  const remote = await findRemote(folder, dirs, url);
  if (!remote.name) return changedUrl(repo, url, remote.originUrl);
  return visit.existing?.({ repo, folder, url, remote: remote.name, network }, dirs) ?? { outcome: 'unchanged' };
}

const failed = (error: unknown): CloneOutcome => ({ outcome: 'failed', error: errorInfo(error) });

function afterMove({ outcome, detail, ...rest }: CloneOutcome, movedFrom: string): CloneOutcome {
  const said = [outcome === 'unchanged' ? `from ${movedFrom}` : `moved from ${movedFrom}`, detail].filter(Boolean).join('; ');
  return { outcome: outcome === 'unchanged' ? 'moved' : outcome, ...rest, detail: said, movedFrom };
}

/** Clones those of `selected` that are missing and visits the rest, in parallel. The caller holds the workspace's lock. */
export async function visitClones(workspace: Workspace, selected: readonly Repo[], visit: Visit): Promise<RepoResult[]> {
  const { progress = SILENT, isWanted = () => true } = visit;
  // Before any clone exists, so that not even a killed run leaves one that git would offer to commit.
  const orphans = excludeClonesNow(workspace);
  removePartialClones(workspace);
  const mover = orphans.length > 0 ? await import('./relocate.js') : undefined;
  const formerClones = await mover?.findFormerClones(workspace, orphans);
  const repos = selected.filter((repo) => isWanted(repo) || formerClones?.has(repo));

  const isInTree = !!currentTree(workspace.root);
  progress.begin(visit.label, repos.length);
  const byPath = new Map(workspace.repos.map((repo) => [repo.path, repo]));
  const started = new Map<string, Promise<RepoResult>>();
  return withWorkspaceNetwork(workspace, visit, async (network) => {
    const run = async (repo: Repo): Promise<CloneOutcome> => {
      for (const outer of ancestorsOf(repo.path).flatMap((folder) => byPath.get(folder) ?? [])) {
        await started.get(outer.path);
        if (!isCloned(workspace, outer))
          throw failure(
            'outer-missing',
            `it lies inside ${outer.path}, which is not cloned`,
            `Run \`yarn setup --repo ${outer.path}\` first.`,
          );
      }
      const former = formerClones?.get(repo);
      // A clone that lay inside another has come along with that one.
      const stayed = former && !isCloned(workspace, repo) && mover?.relocate(workspace, repo, former);
      if (stayed) return stayed;
      const outcome = await visitRepo(workspace, repo, network, visit).catch(failed);
      if (isInTree && outcome.reason === 'other-branch')
        outcome.hint = 'To bring a tree up to date, run `yarn metarepo tree refresh`.';
      return former ? afterMove(outcome, former) : outcome;
    };
    const start = async (repo: Repo): Promise<RepoResult> => {
      const outcome = await run(repo).catch(failed);
      progress.advance(repo.path, outcome.outcome === 'cloned' ? 'cloned' : undefined);
      return resultOf(repo, outcome);
    };
    const depth = (repo: Repo): number => ancestorsOf(repo.path).length;
    for (const repo of repos.toSorted((a, b) => depth(a) - depth(b))) started.set(repo.path, start(repo));
    return Promise.all(repos.map((repo) => started.get(repo.path) as Promise<RepoResult>));
  });
}
