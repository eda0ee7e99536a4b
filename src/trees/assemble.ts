// Plans the members of a tree and then makes all of them or none.
// What most runs do not need is loaded when they do, so that git starts as early as it can.

import { defaultStart, namedStart, readSource, shortRef } from '../across/git/start-point.js';
import { FETCH } from '../clones/target.js';
import type { NetworkFlags } from '../clones/visit.js';
import { listIfExists, lstatIfExists } from '../files/disk.js';
import { ancestorsOf } from '../files/paths.js';
import type { Problem } from '../files/plan.js';
import { isCheckout } from '../git/git-dir.js';
import { refProblem } from '../git/url.js';
import { errorInfo, failure, usageError } from '../support/errors.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import { type Progress, SILENT } from '../support/progress.js';
import { someOf } from '../support/words.js';
import type { Repo } from '../workspace/registry.js';
import { type TreeMember, type TreeRecord, writeTreeRecord } from '../workspace/tree-record.js';
import { isCloned, type Workspace } from '../workspace/workspace.js';
import { carryFiles } from './carry.js';
import { identify, inLayers, labelOf, memberFolder } from './find.js';
import { addWorktree, registrationOf, trackRemote, unregister } from './worktree.js';

export interface StartFlags extends NetworkFlags {
  /** A branch, tag or commit that every repo has. Default: each repo's default branch, as last fetched. */
  from?: string;
  /** Fetch first. */
  fetch?: boolean;
  progress?: Progress;
}

export interface PlannedMember {
  member: TreeMember;
  /** The commit to make the branch at, unless it exists. */
  start: string;
  /** The remote whose branch of the same name it follows. */
  track?: string;
  submodules?: { url: string };
  /** The remote's branch of the same name, as last fetched. */
  namesake?: { remote: string; commit: string };
}

export interface AddedRepo {
  name: string;
  path: string;
  outcome: 'created';
  detail: string;
}

/** A repo that lies inside another needs that one too. */
export function withOuterRepos(home: Workspace, repos: readonly Repo[]): Repo[] {
  const paths = new Set(repos.flatMap((repo) => [...ancestorsOf(repo.path), repo.path]));
  return home.repos.filter((repo) => paths.has(repo.path));
}

async function cloneMissing(home: Workspace, repos: readonly Repo[], flags: StartFlags): Promise<void> {
  const missing = repos.filter((repo) => !isCloned(home, repo));
  if (missing.length === 0) return;
  const { visitClones } = await import('../clones/visit.js');
  const failed = (await visitClones(home, missing, { ...flags, label: 'Cloning' })).find(({ error }) => error);
  if (failed?.error)
    throw failure(failed.error.code, `${failed.path} could not be cloned: ${failed.error.message}`, failed.error.hint);
  await (await import('../sync/change-workspace.js')).refreshWorkspace({ root: home.root }, { fromHook: true });
}

async function fetchAll(home: Workspace, repos: readonly Repo[], flags: StartFlags): Promise<void> {
  const { withWorkspaceNetwork } = await import('../clones/visit.js');
  await withWorkspaceNetwork(home, flags, (network) =>
    mapParallel(repos, network.jobs, async (repo) => {
      const { folder, url, remote } = await readSource(home, repo);
      await network.git({ cwd: folder, url, args: [...FETCH, '--', remote] }).catch((error) => {
        const { code, message, hint } = errorInfo(error);
        throw failure(code, `${repo.path} could not be fetched: ${message}`, hint);
      });
    }),
  );
}

/** Finds where each repo's branch starts. It fails before anything is made if one has no such place. */
export async function planRepos(
  home: Workspace,
  repos: readonly Repo[],
  branch: string,
  flags: StartFlags,
): Promise<PlannedMember[]> {
  const { from } = flags;
  if (from?.startsWith('-') || from === '') throw usageError('usage', `--from "${from}" ${refProblem(from)}.`, 'Give another.');
  await cloneMissing(home, repos, flags);
  if (flags.fetch) await fetchAll(home, repos, flags);
  const planned = await mapParallel(repos, LOCAL_JOBS, async (repo): Promise<PlannedMember | undefined> => {
    const source = await readSource(home, repo);
    const start = await (from ? namedStart(source, from) : defaultStart(source, repo));
    const pending = source.refs.has(`refs/heads/${branch}`) ? 'old-branch' : 'new-branch';
    const submodules = repo.submodules ? { url: source.url } : undefined;
    const commit = source.refs.get(`refs/remotes/${source.remote}/${branch}`);
    const namesake = commit ? { remote: source.remote, commit } : undefined;
    return start && { member: { path: repo.path, ...start, pending }, start: start.base, submodules, namesake };
  });
  const lacking = repos.filter((_, index) => !planned[index]).map((repo) => repo.path);
  if (lacking.length > 0) {
    throw from
      ? failure('unknown-ref', `There is no "${from}" in ${someOf(lacking)}.`, 'Add --fetch, or leave those repos out for now.')
      : failure('no-commits', `There is no commit to start from in ${someOf(lacking)}.`, 'Leave those out with --exclude.');
  }
  const all = planned.filter((plan) => plan !== undefined);
  const taken = from ? all.filter(({ member }) => member.pending === 'old-branch').map(({ member }) => member.path) : [];
  if (taken.length === 0) return all;
  throw failure(
    'branch-exists',
    `The branch ${branch} already exists in ${someOf(taken)}, so it cannot start from ${from}.`,
    'Leave out --from to go on with that branch, or use another name.',
  );
}

export function assertVacant(tree: TreeRecord, member: TreeMember): void {
  const folder = memberFolder(tree, member);
  const stats = lstatIfExists(folder);
  if (!stats || (stats.isDirectory() && listIfExists(folder).length === 0)) return;
  throw failure('path-taken', `${folder} is in the way: it is not a worktree of this tree.`, 'Move it, or use another name.');
}

/** Makes one worktree, in place of a registration whose folder is gone. */
export async function makeMember(home: Workspace, tree: TreeRecord, plan: PlannedMember, flags: NetworkFlags): Promise<void> {
  const { member, start, track, submodules } = plan;
  const stale = registrationOf(tree, member);
  if (stale) unregister(stale);
  await addWorktree(tree, member, member.pending === 'new-branch' ? start : undefined);
  if (track) await trackRemote(tree, member, track);
  if (!submodules) return;
  const args = ['submodule', 'update', '--init', '--recursive', '--checkout', '--progress'];
  const { withWorkspaceNetwork } = await import('../clones/visit.js');
  await withWorkspaceNetwork(home, flags, (network) =>
    network.git({ cwd: memberFolder(tree, member), url: submodules.url, args }),
  );
}

/** Writes the tree's excludes, note and bridges. It changes no tracked file. */
export async function furnish(tree: TreeRecord): Promise<Problem[]> {
  const { refreshWorkspace } = await import('../sync/change-workspace.js');
  const { problems } = await refreshWorkspace({ root: tree.path }, { fromHook: true });
  // What is wrong with the workspace's own files is not this command's failure.
  return problems.map((problem) => ({ ...problem, level: 'warning' }));
}

/** `uncommitted` lists the workspace repo's files to bring along. */
export async function assemble(
  home: Workspace,
  tree: TreeRecord,
  planned: readonly PlannedMember[],
  flags: StartFlags,
  uncommitted: Promise<string[]> | string[] = [],
): Promise<{ repos: AddedRepo[]; problems: Problem[] }> {
  const { progress = SILENT } = flags;
  const members = planned.map(({ member }) => member);
  for (const member of members) assertVacant(tree, member);
  tree.members.push(...members);
  writeTreeRecord(tree);
  progress.begin('Checking out', members.length);
  let problems: Problem[];
  try {
    for (const layer of inLayers(members)) {
      const making = mapParallel(layer, LOCAL_JOBS, (member) =>
        makeMember(home, tree, planned[members.indexOf(member)] as PlannedMember, flags).then(
          () => progress.advance(labelOf(member)),
          (error: unknown) => ({ error }),
        ),
      );
      // Loading the rest overlaps with git's work. Every git must have ended before any is undone.
      const [results] = await Promise.all([making, import('../sync/change-workspace.js')]);
      for (const result of results) if (result) throw result.error;
    }
    await carryFiles(home, tree, members, await uncommitted);
    problems = await furnish(tree);
  } catch (error) {
    await (await import('./dismantle.js')).dismantle(tree, members);
    if (tree.members.length > 0 && isCheckout(tree.path)) await furnish(tree);
    const { code, message, hint } = errorInfo(error);
    throw failure(code, message, `${hint} Nothing was left behind.`);
  }
  const repos = planned.flatMap(({ member, track }): AddedRepo | [] => {
    const origin = track ? `from ${track}/${tree.branch}` : `from ${shortRef(member.from)}`;
    const detail = member.pending === 'old-branch' ? 'on the branch that was already there' : origin;
    return member.path ? { ...identify(member), outcome: 'created', detail } : [];
  });
  for (const member of members) delete member.pending;
  writeTreeRecord(tree);
  return { repos, problems };
}
