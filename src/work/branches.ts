import { findGitDirs, knownDefaultBranch, readRefs } from '../git/git-dir.js';
import { gitAnswer } from '../git/run.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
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
  const folder = cloneFolder(workspace, repo);
  const dirs = findGitDirs(folder);
  if (!dirs) return { isMainline: false };
  const [refs, head] = await Promise.all([readRefs(folder, dirs), gitAnswer(folder, ['symbolic-ref', '--quiet', 'HEAD'])]);
  const branch = head?.replace('refs/heads/', '');
  const name = [repo.branch, knownDefaultBranch(refs), 'main', 'master'].find(
    (one) => one && refs.has(`refs/remotes/origin/${one}`),
  );
  return { branch, isMainline: branch === name, mainline: name && `refs/remotes/origin/${name}` };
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
