import type { Origin } from '../across/git/move.js';
import { commitOf, readMemberSource } from '../across/git/start-point.js';
import { FETCH } from '../clones/target.js';
import { type NetworkFlags, withWorkspaceNetwork } from '../clones/visit.js';
import type { Network } from '../git/network.js';
import { tryGit } from '../git/run.js';
import { installHooks } from '../hooks/install.js';
import { errorInfo, failure } from '../support/errors.js';
import { mapParallel } from '../support/parallel.js';
import { someOf } from '../support/words.js';
import { exclusively } from '../workspace/exclusive.js';
import type { WorkspaceOptions } from '../workspace/root.js';
import { openWorkspace, type Workspace } from '../workspace/workspace.js';
import { type PlannedMember, planRepos, type StartFlags, withOuterRepos } from './assemble.js';
import { buildTree, claimName, planRoot, type TreeResult } from './create.js';
import { homeRoot, labelOf } from './find.js';
import { assertTreeName } from './place.js';
import { fetchSaved, listSaved, requireOrigin, requireSaved, type SavedTree } from './saved-record.js';

/** Fetches one branch, also into a clone that follows only another. Returns its tip, unless the remote has no such branch. */
export async function fetchBranch(network: Network, origin: Origin, branch: string, label: string): Promise<string | undefined> {
  const tracking = `refs/remotes/${origin.remote}/${branch}`;
  try {
    await network.git({ ...origin, args: [...FETCH, '--', origin.remote, `+refs/heads/${branch}:${tracking}`] });
  } catch (error) {
    const { code, message, hint } = errorInfo(error);
    if (code === 'unknown-ref') return undefined;
    throw failure(code, `${label} could not be fetched: ${message}`, hint);
  }
  return commitOf(origin.cwd, tracking);
}

/** Starts a member at the saved branch. One that was merged and deleted starts afresh. */
async function followSaved(network: Network, origin: Origin, branch: string, plan: PlannedMember): Promise<PlannedMember> {
  const tip = await fetchBranch(network, origin, branch, labelOf(plan.member));
  if (!tip) return plan;
  // A branch left here earlier moves forward if it can. Git refuses when it has commits of its own, or is checked out.
  if (plan.member.pending === 'old-branch') await tryGit(origin.cwd, ['fetch', '--quiet', '.', `${tip}:refs/heads/${branch}`]);
  return { ...plan, start: tip, track: origin.remote };
}

/** Plans the members that a saved tree lists, cloning the repos that are missing. */
export async function planSaved(
  network: Network,
  home: Workspace,
  { branch, repos: wanted }: SavedTree,
  flags: StartFlags,
): Promise<PlannedMember[]> {
  const unknown = wanted.filter(({ path }) => !home.repos.some((repo) => repo.path === path)).map(({ path }) => path);
  if (unknown.length > 0)
    throw failure(
      'unknown-repo',
      `The tree has ${someOf(unknown)}, which the registry here lacks.`,
      'Run `git pull` in the workspace.',
    );
  const repos = withOuterRepos(
    home,
    home.repos.filter((repo) => wanted.some(({ path }) => path === repo.path)),
  );
  return mapParallel(await planRepos(home, repos, branch, flags), network.jobs, async (plan) => {
    const { folder, remote, url, refs } = await readMemberSource(home, plan.member);
    const from = wanted.find(({ path }) => path === plan.member.path)?.from ?? '';
    const base = refs.has(from) ? await commitOf(folder, from) : undefined;
    const member = base ? { ...plan.member, from, base } : plan.member;
    return followSaved(network, { cwd: folder, remote, url }, branch, { ...plan, member });
  });
}

/** Rebuilds a tree that was saved, perhaps on another machine. */
export async function openTree(options: WorkspaceOptions & NetworkFlags & { name: string }): Promise<TreeResult> {
  const { name, jobs, timeout, progress } = options;
  const flags = { jobs, timeout, progress };
  assertTreeName(name);
  const root = homeRoot(options);
  return exclusively(root, options, async () => {
    const home = openWorkspace({ root });
    const origin = await requireOrigin(root);
    await claimName(home, name);
    const [branch, top, repos] = await withWorkspaceNetwork(home, flags, async (network) => {
      requireSaved(await listSaved(network, origin), name);
      const saved = await fetchSaved(network, origin, name);
      const planned = await planSaved(network, home, saved, flags);
      return [
        saved.branch,
        await followSaved(network, origin, saved.branch, await planRoot(home, saved.branch)),
        planned,
      ] as const;
    });
    // On a fresh clone, so that the tree gets the guards too.
    await installHooks(root);
    return buildTree(home, { name, branch }, [top, ...repos], flags);
  });
}
