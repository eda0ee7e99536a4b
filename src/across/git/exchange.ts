// pull, push and sync.

import { countAround } from '../../clones/advance.js';
import { FETCH } from '../../clones/target.js';
import { git, tryGit } from '../../git/run.js';
import { errorInfo, failure } from '../../support/errors.js';
import { plural, someOf } from '../../support/words.js';
import {
  block,
  blockIfBusy,
  blockIfInTheWay,
  type Checkout,
  type GitBatchOptions,
  type GitBatchResult,
  runBatch,
  skip,
  type Verdict,
} from './batch.js';
import { strayCommit, withdrawnFrom } from './history.js';
import { fastForward, push, rebase } from './move.js';
import { commitOf, readSource } from './start-point.js';
import { surveyWay } from './way.js';

interface Route {
  remote: string;
  url: string;
  /** The branch at the remote that this one follows, and the ref that mirrors it here. */
  upstream?: { ref: string; tracking: string };
  pushRemote: string;
}

async function routeOf({ workspace, repo, folder, status }: Checkout): Promise<Route> {
  const format = '--format=%(upstream:remotename) %(upstream:remoteref) %(upstream) %(push:remotename)';
  const line = await git(folder, ['for-each-ref', format, `refs/heads/${status.branch}`]);
  const [followed = '', ref = '', tracking = '', pushRemote] = line.split(' ');
  const source = await readSource(workspace, repo);
  const isRemote = followed !== '' && followed !== '.';
  const remote = isRemote ? followed : source.remote;
  const upstream = isRemote && tracking ? { ref, tracking } : undefined;
  return { remote, url: source.url, upstream, pushRemote: pushRemote && pushRemote !== '.' ? pushRemote : remote };
}

async function checkPull(checkout: Checkout, { remote, url, upstream }: Route, withRebase: boolean): Promise<Verdict> {
  const { folder, status, network } = checkout;
  if (!upstream) return skip(`${status.branch} has no upstream`);
  await network.git({ cwd: folder, url, args: [...FETCH, '--', remote] });
  const tip = await commitOf(folder, upstream.tracking);
  if (!tip) return skip('its upstream is gone');
  const { ahead, behind } = await countAround(folder, 'HEAD', tip);
  const withdrawn = ahead > 0 && (withRebase || behind > 0) && (await withdrawnFrom(folder, upstream.tracking));
  if (withdrawn) return block(withdrawn.detail, withdrawn.hint);
  if (behind === 0) return skip('up to date');
  const busy = blockIfBusy(status);
  if (busy) return busy;
  const { blocking, clear } = await surveyWay(checkout.workspace.root, checkout.repo.path, tip, { merging: true });
  const overwriting = blockIfInTheWay(blocking);
  if (overwriting) return overwriting;
  const news = plural(behind, 'new commit');
  if (ahead === 0) return { outcome: 'updated', detail: news, apply: () => clear().then(() => fastForward(folder, tip)) };
  if (!withRebase) return block(`diverged: ${ahead} ahead and ${behind} behind`, 'Add --rebase, or merge there.');
  if (status.staged + status.modified + status.conflicted > 0)
    return block('it needs a rebase, and is dirty', 'Commit or stash first.');
  // Git before 2.38 cannot tell, and then the rebase itself is undone at a conflict.
  const trial = await tryGit(folder, ['merge-tree', '--write-tree', '--name-only', '--no-messages', '-z', 'HEAD', tip]);
  const conflicts = trial.exitCode === 1 ? trial.stdout.split('\0').slice(1).filter(Boolean) : [];
  if (conflicts.length > 0)
    return block(`conflicts in ${someOf(conflicts, 3)}`, 'Run `git pull --rebase` there, and resolve them.');
  return {
    outcome: 'updated',
    detail: `${news}, with ${ahead} rebased on top`,
    apply: () => clear().then(() => rebase(folder, tip)),
  };
}

/** `afterPull` says that the branch will by then hold all of its upstream. */
async function checkPush(checkout: Checkout, route: Route, setUpstream: boolean, afterPull = false): Promise<Verdict> {
  const { folder, status, network } = checkout;
  const { pushRemote: remote, url, upstream } = route;
  const ref = `refs/heads/${status.branch}`;
  // A branch made from origin/main follows main, and its commits must not land there.
  const isPaired = upstream?.ref === ref || remote !== route.remote;
  const mirror = await commitOf(folder, `refs/remotes/${remote}/${status.branch}`);
  // The rebase before it drops each commit whose change the remote already has.
  const unpushed =
    afterPull && mirror
      ? ['--cherry-pick', '--right-only', `${mirror}...HEAD`]
      : ['HEAD', '--not', mirror ?? `--remotes=${remote}`];
  const count = Number(await git(folder, ['rev-list', '--count', ...unpushed, '--']));
  if (count === 0) return skip('nothing to push');
  const busy = blockIfBusy(status);
  if (busy) return busy;
  if (!isPaired && !setUpstream) return block(`${status.branch} has no upstream of its name`, 'Add -u to publish it.');
  const send = (flags: string[]): Promise<boolean> => push(network, { cwd: folder, remote, url }, [`${ref}:${ref}`], flags);
  await send(['--dry-run', '--no-verify', ...(afterPull && mirror ? [`--force-with-lease=${ref}:${mirror}`] : [])]).catch(
    (error) => {
      if (errorInfo(error).code !== 'push-rejected') throw error;
      throw failure(
        'push-rejected',
        'the remote has commits that it lacks',
        'Run `yarn metarepo git sync`. If you rewrote its commits on purpose, run `git push --force-with-lease` there.',
      );
    },
  );
  return {
    outcome: 'pushed',
    detail: `${plural(count, 'commit')} to ${remote}/${status.branch}`,
    apply: () => send(setUpstream ? ['--set-upstream'] : []),
  };
}

/** A pinned repo is detached and has nothing to exchange. One with commits of its own there needs a branch first. */
async function offBranch({ folder, status }: Checkout, isPushing: boolean): Promise<Verdict | undefined> {
  if (status.commit === null) return skip('has no commit yet');
  if (status.branch !== null) return undefined;
  const own = isPushing && (await strayCommit(folder, 'HEAD'));
  return blockIfBusy(status) ?? (own ? block('has commits on a detached HEAD', 'Put them on a branch first.') : skip('detached'));
}

export function gitPull(options: GitBatchOptions & { rebase?: boolean } = {}): Promise<GitBatchResult> {
  const check = async (checkout: Checkout): Promise<Verdict> =>
    (await offBranch(checkout, false)) ??
    // A remote that cannot be reached says nothing against pulling the others.
    checkPull(checkout, await routeOf(checkout), !!options.rebase).catch((error) => ({
      outcome: 'failed',
      error: errorInfo(error),
    }));
  return runBatch(options, { name: 'pull', reachesRemotes: true, check });
}

/** Pushes each repo's current branch to the branch of the same name. It never forces. */
export function gitPush(options: GitBatchOptions & { setUpstream?: boolean }): Promise<GitBatchResult> {
  const check = async (checkout: Checkout): Promise<Verdict> =>
    (await offBranch(checkout, true)) ?? checkPush(checkout, await routeOf(checkout), !!options.setUpstream);
  return runBatch(options, { name: 'push', needsSelection: true, reachesRemotes: true, check });
}

/** Pulls with a rebase, and then pushes. */
export function gitSync(options: GitBatchOptions & { setUpstream?: boolean }): Promise<GitBatchResult> {
  const check = async (checkout: Checkout): Promise<Verdict> => {
    const detached = await offBranch(checkout, true);
    if (detached) return detached;
    const route = await routeOf(checkout);
    const pull = await checkPull(checkout, route, true);
    if (pull.outcome === 'blocked') return pull;
    const follows = route.upstream?.ref === `refs/heads/${checkout.status.branch}` && route.pushRemote === route.remote;
    const pushing = await checkPush(checkout, route, !!options.setUpstream, follows);
    if (!('apply' in pull) || !('apply' in pushing)) return pushing.outcome === 'skipped' ? pull : pushing;
    return {
      outcome: 'synced',
      detail: `${pull.detail}; ${pushing.detail}`,
      apply: (outcome) => pull.apply(outcome).then(() => pushing.apply(outcome)),
    };
  };
  return runBatch(options, { name: 'sync', needsSelection: true, reachesRemotes: true, check });
}
