import { hashOf } from '../files/text.js';
import { type GitDirs, knownDefaultBranch, readRefs } from '../git/git-dir.js';
import { listRemote, type RemoteListing } from '../git/network.js';
import { git } from '../git/run.js';
import { type CheckoutStatus, readStatus } from '../git/status.js';
import { advance } from './advance.js';
import { undoHalfMove } from './half-moved.js';
import type { CloneOutcome } from './outcome.js';
import { type Clone, FETCH, findTarget } from './target.js';

export interface PullContext {
  /** By repo path, the remote's refs at the last fetch. A narrow clone never gets them all, and must not fetch each time. */
  fetched: Record<string, string>;
  /** Queues a local git process, of which only a few should run at once. */
  locally<Result>(work: () => Promise<Result>): Promise<Result>;
  clearOwnFiles(clone: Clone): Promise<boolean>;
}

function hasEverything(refs: ReadonlyMap<string, string>, listing: RemoteListing, remote: string): boolean {
  const prefix = `refs/remotes/${remote}/`;
  const isPruned = [...refs.keys()].every(
    (ref) => !ref.startsWith(prefix) || ref === `${prefix}HEAD` || listing.refs.has(ref.replace(prefix, 'refs/heads/')),
  );
  const isPresent = ([ref, id]: [string, string]): boolean =>
    ref === 'HEAD' || ref.endsWith('^{}') || refs.get(ref.replace(/^refs\/heads\//, prefix)) === id;
  return isPruned && [...listing.refs].every(isPresent);
}

/** Brings one clone up to date. Asking the remote for its refs is much cheaper than a fetch, so that comes first. */
export async function pullRepo(clone: Clone, dirs: GitDirs, context: PullContext): Promise<CloneOutcome> {
  const { repo, folder, url, remote, network } = clone;
  const currentStatus = (): Promise<CheckoutStatus> => context.locally(() => readStatus(folder, dirs));
  let [listing, status] = await Promise.all([listRemote(network, folder, url, remote), currentStatus()]);
  if (await undoHalfMove(folder, dirs)) status = await currentStatus();
  const target = findTarget(repo, listing);
  if (!target) return { outcome: 'unchanged', detail: 'the remote has no default branch yet' };

  let refs = await readRefs(folder, dirs);
  const tracking = `refs/remotes/${remote}/${target.name}`;
  const isTargetNew = (): boolean => target.kind === 'branch' && refs.get(tracking) !== target.commit;
  const fetch = async (): Promise<void> => {
    await network.git({ cwd: folder, url, args: [...FETCH, '--prune', '--', remote] });
    refs = await readRefs(folder, dirs);
  };
  const fingerprint = (): string => hashOf([...listing.refs].join());
  if (isTargetNew() || (!hasEverything(refs, listing, remote) && context.fetched[repo.path] !== fingerprint())) {
    await fetch();
    if (isTargetNew() && !refs.has(tracking)) {
      // A single-branch clone that must now follow another branch.
      await git(folder, ['remote', 'set-branches', '--add', '--', remote, target.name]);
      await fetch();
    }
    context.fetched[repo.path] = fingerprint();
    status = await currentStatus();
  }
  const { defaultBranch } = listing;
  const newHead = `refs/remotes/${remote}/${defaultBranch}`;
  if (refs.has(newHead) && knownDefaultBranch(refs, remote) !== defaultBranch) {
    await git(folder, ['symbolic-ref', `refs/remotes/${remote}/HEAD`, newHead]);
  }
  return advance(clone, { dirs, status, refs, clearOwnFiles: () => context.clearOwnFiles(clone) }, target);
}
