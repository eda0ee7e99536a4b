import { defaultBranchOf, readSource } from '../across/git/start-point.js';
import { gitAnswer } from '../git/run.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import { plural } from '../support/words.js';
import type { Repo } from '../workspace/registry.js';
import { cloneFolder, isCloned, type Workspace } from '../workspace/workspace.js';
import { namedRepos, reposOf } from './item.js';
import type { Work } from './open.js';

export interface BranchFacts {
  /** Undefined on a detached HEAD. */
  branch?: string;
  isMainline: boolean;
  /** The remote-tracking ref that work is merged into, if this clone has it. */
  mainline?: string;
}

export async function readBranch(workspace: Workspace, repo: Repo): Promise<BranchFacts> {
  if (!isCloned(workspace, repo)) return { isMainline: false };
  const source = await readSource(workspace, repo);
  const branch = (await gitAnswer(source.folder, ['symbolic-ref', '--quiet', 'HEAD']))?.replace('refs/heads/', '');
  const trackingOf = (name: string | undefined): string => `refs/remotes/${source.remote}/${name}`;
  // A pinned repo still merges its work into the remote's default branch.
  const name = [repo.branch, defaultBranchOf(source, {})].find((one) => source.refs.has(trackingOf(one)));
  return { branch, isMainline: branch === name, mainline: name && trackingOf(name) };
}

/** Says so when the branch that the work was logged on has commits that this checkout lacks. */
export async function unseenWork({ workspace, item }: Work, repo: Repo): Promise<string | undefined> {
  const branch = item.state.repos[repo.path]?.branch;
  if (!branch) return undefined;
  const { folder, remote, refs } = await readSource(workspace, repo);
  const tip = [`refs/heads/${branch}`, `refs/remotes/${remote}/${branch}`].find((ref) => refs.has(ref));
  const count =
    tip && Number(await gitAnswer(folder, ['rev-list', '--count', '--cherry-pick', '--right-only', `HEAD...${tip}`, '--']));
  if (!count) return undefined;
  return `${repo.path} lacks ${plural(count, 'commit')} of ${branch}, which the work is on. Switch to it, unless it was merged.`;
}

/** Records which branches the work is on, for whoever resumes it elsewhere, and where its changes begin. */
export async function noteBranches({ workspace, item }: Work): Promise<void> {
  const { protocol, repos: records } = item.state;
  const named = namedRepos(workspace, item).repos;
  const repos = (protocol ? reposOf(workspace, item) : named).filter((repo) => isCloned(workspace, repo));
  const seen = await mapParallel(repos, LOCAL_JOBS, async (repo) => {
    const { branch, isMainline } = named.includes(repo)
      ? await readBranch(workspace, repo)
      : { branch: undefined, isMainline: true };
    const known = records[repo.path];
    const base = protocol && (known?.base ?? (await gitAnswer(cloneFolder(workspace, repo), ['rev-parse', '--verify', 'HEAD'])));
    return [repo.path, { ...known, base, branch: isMainline ? known?.branch : (branch ?? known?.branch) }] as const;
  });
  for (const [path, record] of seen) if (record.base || record.branch) records[path] = record;
}
