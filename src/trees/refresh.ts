import fs from 'node:fs';
import { withdrawnFrom } from '../across/git/history.js';
import { fastForward, mergeQuietly, mirroring, rebase, uncommittedFiles } from '../across/git/move.js';
import { commitOf, readMemberSource, shortRef } from '../across/git/start-point.js';
import { surveyWay } from '../across/git/way.js';
import { countAround } from '../clones/advance.js';
import { FETCH } from '../clones/target.js';
import { type NetworkFlags, withWorkspaceNetwork } from '../clones/visit.js';
import type { Problem } from '../files/plan.js';
import { findGitDirs, isCheckout } from '../git/git-dir.js';
import type { Network } from '../git/network.js';
import { git, gitList, tryGit } from '../git/run.js';
import { readStatus } from '../git/status.js';
import { type ErrorInfo, errorInfo, failure } from '../support/errors.js';
import { mapParallel } from '../support/parallel.js';
import { plural, someOf } from '../support/words.js';
import { type TreeMember, type TreeRecord, writeTreeRecord } from '../workspace/tree-record.js';
import { openWorkspace, type Workspace } from '../workspace/workspace.js';
import { assemble, assertVacant, furnish, makeMember } from './assemble.js';
import { carryFiles, uncarryFiles } from './carry.js';
import { requireReady } from './edit.js';
import { identify, inLayers, memberFolder, repoMembers, sourceFolder, type TreeOptions, withTree } from './find.js';
import { fetchBranch, planSaved } from './open.js';
import { fetchSaved, findOrigin, listSaved, readSaved } from './saved-record.js';

export interface RefreshTreeOptions extends TreeOptions, NetworkFlags {
  /** Also move branches that have commits of their own. */
  rebase?: boolean;
  /** Reach no remote. */
  noFetch?: boolean;
}

interface Outcome {
  outcome: 'updated' | 'restored' | 'created' | 'unchanged' | 'skipped' | 'failed';
  detail?: string;
  hint?: string;
  error?: ErrorInfo;
}

export interface RefreshTreeResult {
  name: string;
  path: string;
  branch: string;
  /** The workspace repo is among them, with the path `.`. */
  repos: (Outcome & { name: string; path: string })[];
  problems: Problem[];
}

const failed = (error: unknown): Outcome => ({ outcome: 'failed', error: errorInfo(error) });

/** Mends the links of a tree that moved with its workspace, and checks out again what was deleted. */
async function restoreMissing(home: Workspace, tree: TreeRecord, flags: NetworkFlags): Promise<TreeMember[]> {
  const restored: TreeMember[] = [];
  for (const member of inLayers(tree.members.filter(({ pending }) => !pending)).flat()) {
    const [folder, source] = [memberFolder(tree, member), sourceFolder(tree, member)];
    if (!isCheckout(folder) && fs.existsSync(folder)) await tryGit(source, ['worktree', 'repair', folder]);
    if (isCheckout(folder)) continue;
    assertVacant(tree, member);
    const pending = (await commitOf(source, `refs/heads/${tree.branch}`)) ? 'old-branch' : 'new-branch';
    await makeMember(home, tree, { member: { ...member, pending }, start: member.base }, flags);
    restored.push(member);
  }
  return restored;
}

/** Whether the branch here has ever held that commit: then it was rewritten on purpose, and is not news. */
async function hasHeld(folder: string, branch: string, commit: string): Promise<boolean> {
  const held = await git(folder, ['log', '--walk-reflogs', '--format=%H', '--no-show-signature', `refs/heads/${branch}`, '--']);
  return (
    held !== '' &&
    (await git(folder, ['rev-list', '-1', '--stdin'], { input: `${commit}\n${held.replace(/^/gm, '^')}\n` })) === ''
  );
}

/** What to call it, its commit if it has one, and the ref of a branch that others may rewrite. */
type Target = [label: string, commit: string | undefined, ref?: string];

/** Brings in the commits of each target in turn. `combine` is for a branch that has its own. */
async function follow(
  tree: TreeRecord,
  member: TreeMember,
  targets: Target[],
  combine: ((folder: string, commit: string) => Promise<void>) | undefined,
): Promise<Outcome> {
  const folder = memberFolder(tree, member);
  const dirs = findGitDirs(folder);
  const status = dirs && (await readStatus(folder, dirs));
  if (status?.operation) return { outcome: 'skipped', detail: `a ${status.operation} is in progress` };
  if (status?.branch !== tree.branch) return { outcome: 'skipped', detail: `not on ${tree.branch}` };
  const done: string[] = [];
  const stop = (detail: string, hint: string): Outcome => ({
    outcome: done[0] ? 'updated' : 'skipped',
    detail: [...done, detail].join('; '),
    hint,
  });
  for (const [label, commit, ref] of targets) {
    const { ahead, behind } = commit ? await countAround(folder, 'HEAD', commit) : { ahead: 0, behind: 0 };
    if (!commit || behind === 0) continue;
    const news = `${plural(behind, 'new commit')} from ${label}`;
    const withdrawn = ahead > 0 && ref && (await withdrawnFrom(folder, ref));
    if (withdrawn) return stop(withdrawn.detail, withdrawn.hint);
    if (ahead > 0 && !combine) return stop(`${news} not taken: it has commits of its own`, 'Add --rebase to put them on top.');
    const { blocking, clear } = await surveyWay(tree.path, member.path, commit, { merging: true });
    if (blocking.length > 0) return stop(`${news} would overwrite ${someOf(blocking, 3)}`, 'Commit first.');
    if (ahead > 0 && member.path && status.staged + status.modified > 0) return stop(`${news} not taken: dirty`, 'Commit first.');
    await clear();
    await (combine && (ahead > 0 || !member.path) ? combine : fastForward)(folder, commit);
    done.push(news);
  }
  return done[0] ? { outcome: 'updated', detail: done.join('; ') } : { outcome: 'unchanged' };
}

async function savedTip(folder: string, remote: string, branch: string): Promise<string | undefined> {
  const tip = await commitOf(folder, `refs/remotes/${remote}/${branch}`);
  return tip && !(await hasHeld(folder, branch, tip)) ? tip : undefined;
}

async function refreshRepo(
  network: Network,
  home: Workspace,
  tree: TreeRecord,
  member: TreeMember,
  options: RefreshTreeOptions,
): Promise<Outcome> {
  const { folder, remote, url } = await readMemberSource(home, member);
  if (!options.noFetch)
    await network.git({ cwd: folder, url, args: [...mirroring(remote, `${tree.branch}*`), ...FETCH, '--', remote] });
  const base = await commitOf(folder, member.from);
  const targets: Target[] = [
    ['the saved branch', await savedTip(folder, remote, tree.branch), `refs/remotes/${remote}/${tree.branch}`],
    [shortRef(member.from), base, member.from],
  ];
  const outcome = await follow(tree, member, targets, options.rebase ? rebase : undefined);
  if (base && outcome.outcome !== 'skipped' && !outcome.hint) member.base = base;
  return outcome;
}

/** Takes up what another machine has saved: the root's branch, and repos that it added. */
async function fetchWorkspace(
  network: Network,
  home: Workspace,
  tree: TreeRecord,
  options: RefreshTreeOptions,
): Promise<string[]> {
  const origin = await findOrigin(home.root);
  if (!origin || !(await listSaved(network, origin)).has(tree.name)) return [];
  const before = (await readSaved(home.root, tree.name))?.repos ?? [];
  const saved = await fetchSaved(network, origin, tree.name);
  if (saved.branch !== tree.branch)
    throw failure(
      'exists',
      `The saved tree ${tree.name} is another one, on ${saved.branch}.`,
      'Add --no-fetch, or `tree forget` it.',
    );
  await fetchBranch(network, origin, tree.branch, 'The workspace repo');
  const added = saved.repos.filter(({ path }) => ![...before, ...tree.members].some((known) => known.path === path));
  const planned = await planSaved(
    network,
    home,
    { ...saved, repos: added },
    { timeout: options.timeout, progress: options.progress },
  );
  const fresh = planned.filter(({ member }) => !tree.members.some(({ path }) => path === member.path));
  return fresh.length > 0 ? (await assemble(home, tree, fresh, options)).repos.map(({ path }) => path) : [];
}

/** The root follows the workspace as it is on this machine, uncommitted files and all. */
async function refreshRoot(home: Workspace, tree: TreeRecord, member: TreeMember): Promise<Outcome> {
  const [head, origin] = await Promise.all([commitOf(home.root, 'HEAD'), findOrigin(home.root)]);
  const saved = origin && (await savedTip(home.root, origin.remote, tree.branch));
  await uncarryFiles(tree);
  const outcome = await follow(
    tree,
    member,
    [
      ['the saved branch', saved],
      ['the workspace', head],
    ],
    mergeQuietly,
  ).catch(failed);
  const differing = await gitList(tree.path, ['diff', '-z', '--name-only', '--no-renames', head ?? 'HEAD', '--']);
  const own = new Set([...differing, ...(await uncommittedFiles(tree.path))]);
  const uncommitted = (await uncommittedFiles(home.root)).filter((file) => !own.has(file));
  await carryFiles(home, tree, tree.members, uncommitted);
  return outcome;
}

/** Brings a tree up to date with the workspace, with each repo's remote, and with what was saved elsewhere. */
export function refreshTree(options: RefreshTreeOptions = {}): Promise<RefreshTreeResult> {
  return withTree(options, async (tree) => {
    const home = openWorkspace({ root: tree.workspace });
    const restored = await restoreMissing(home, tree, options);
    await requireReady(tree);
    const root = tree.members.find((member) => member.path === '') as TreeMember;
    const outcomes = new Map<TreeMember, Outcome>();
    await withWorkspaceNetwork(home, options, async (network) => {
      const added = await (options.noFetch ? Promise.resolve([]) : fetchWorkspace(network, home, tree, options)).catch(
        (error) => {
          outcomes.set(root, failed(error));
          return [] as string[];
        },
      );
      await mapParallel(repoMembers(tree), network.jobs, async (member) => {
        const created =
          added.some((path) => path === member.path) && ({ outcome: 'created', detail: 'added elsewhere' } as const);
        outcomes.set(member, created || (await refreshRepo(network, home, tree, member, options).catch(failed)));
      });
    });
    const rootOutcome = await refreshRoot(home, tree, root);
    if (!outcomes.has(root)) outcomes.set(root, rootOutcome);
    writeTreeRecord(tree);
    const repos = tree.members.map((member) => {
      const outcome = outcomes.get(member) as Outcome;
      return {
        ...identify(member),
        ...outcome,
        ...(restored.includes(member) && !outcome.error && { outcome: 'restored' as const }),
      };
    });
    return { name: tree.name, path: tree.path, branch: tree.branch, repos, problems: await furnish(tree) };
  });
}
