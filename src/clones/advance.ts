// Moves a clone's working tree forward, only where that can lose nothing.
import type { GitDirs } from '../git/git-dir.js';
import { git, gitFailure, tryGit } from '../git/run.js';
import type { CheckoutStatus } from '../git/status.js';
import { plural } from '../support/words.js';
import { abandonMove } from './half-moved.js';
import { type CloneOutcome, skipped } from './outcome.js';
import { type Clone, fetchPin, PIN_REF, recordPin, type Target, updateSubmodules } from './target.js';

export interface Standing {
  dirs: GitDirs;
  status: CheckoutStatus;
  refs: ReadonlyMap<string, string>;
  /** Takes our own untracked files out of the clone. False when it has none. */
  clearOwnFiles(): Promise<boolean>;
}

const short = (commit: string | null): string => commit?.slice(0, 7) ?? 'nothing';

/** Git overwrites ignored files unless told not to, and a user's .env is such a file. */
async function move(clone: Clone, standing: Standing, args: string[], detail: string, to: string): Promise<CloneOutcome> {
  const attempt = (): ReturnType<typeof tryGit> => tryGit(clone.folder, args, { uninterruptible: true });
  const isBlocked = (stderr: string): boolean => /would be (overwritten|removed)|would lose untracked/.test(stderr);
  let result = await attempt();
  if (!result.ok && isBlocked(result.stderr) && (await standing.clearOwnFiles())) result = await attempt();
  const wroteNothing = isBlocked(result.stderr) || result.stderr.includes("index.lock': File exists");
  if (!result.ok && !wroteNothing) await abandonMove(clone.folder, standing.dirs, standing.status.commit, to);
  if (!result.ok && isBlocked(result.stderr)) {
    return skipped(
      'dirty',
      `the update would overwrite the local file ${/^\t(.+)$/m.exec(result.stderr)?.[1] ?? 'that is in its way'}`,
    );
  }
  if (!result.ok) throw gitFailure(result, `Run \`git status\` in ${clone.repo.path}.`);
  await updateSubmodules(clone);
  return { outcome: 'updated', detail, from: standing.status.commit ?? undefined, to };
}

const CHECKOUT = ['checkout', '--quiet', '--no-overwrite-ignore', '--no-recurse-submodules'];
const MERGE = ['merge', '--quiet', '--ff-only', '--no-autostash', '--no-overwrite-ignore'];

const isAtOurPin = ({ status, refs }: Standing): boolean => status.branch === null && status.commit === refs.get(PIN_REF);
const dirty = ({ changes }: CheckoutStatus): CloneOutcome => skipped('dirty', `dirty: ${plural(changes, 'uncommitted change')}`);

async function advanceToPin(clone: Clone, standing: Standing, target: Target & { kind: 'pin' }): Promise<CloneOutcome> {
  const { status, refs } = standing;
  if (status.commit?.startsWith(target.commit)) return { outcome: 'unchanged', detail: `pinned to ${target.name}` };
  // On a branch, the first pin may move HEAD if the branch holds nothing unpushed. After that, a branch is the user's choice.
  const followedRemote =
    !refs.has(PIN_REF) &&
    status.upstream !== null &&
    status.ahead === 0 &&
    refs.get(`refs/remotes/${clone.remote}/HEAD`) === `ref: refs/remotes/${status.upstream}`;
  if (!isAtOurPin(standing) && !followedRemote) {
    const where = status.branch === null ? `detached at ${short(status.commit)}` : `on branch ${status.branch}`;
    return skipped(status.branch === null ? 'detached' : 'other-branch', `${where}, but pinned to ${target.name}`);
  }
  if (status.changes > 0) return dirty(status);
  const commit = await fetchPin(clone, target.commit, target.tag);
  const outcome = await move(clone, standing, [...CHECKOUT, '--detach', commit], `pinned to ${target.name}`, commit);
  if (outcome.outcome === 'updated') await recordPin(clone.folder);
  return outcome;
}

export async function countAround(folder: string, from: string, to: string): Promise<{ ahead: number; behind: number }> {
  const [ahead = 0, behind = 0] = (await git(folder, ['rev-list', '--count', '--left-right', `${from}...${to}`, '--']))
    .split('\t')
    .map(Number);
  return { ahead, behind };
}

/** For a clone whose pin was lifted, or that was cloned while the remote was empty. */
async function returnToBranch(
  clone: Clone,
  standing: Standing,
  branch: string,
  tracking: string,
  tip: string,
): Promise<CloneOutcome> {
  const local = standing.refs.get(`refs/heads/${branch}`);
  if (local && (await countAround(clone.folder, local, tip)).ahead > 0)
    return skipped('diverged', `its own ${branch} has unpushed commits`);
  const outcome = await move(clone, standing, [...CHECKOUT, '-B', branch, '--track', tracking], `now follows ${branch}`, tip);
  if (outcome.outcome === 'updated') await git(clone.folder, ['update-ref', '-d', PIN_REF]);
  return outcome;
}

async function advanceOnBranch(clone: Clone, standing: Standing, { name, commit }: Target): Promise<CloneOutcome> {
  const { status, refs } = standing;
  const tracking = `refs/remotes/${clone.remote}/${name}`;
  const tip = refs.get(tracking) ?? commit;
  const wasPlacedByUs = isAtOurPin(standing) || status.commit === null;
  if (!wasPlacedByUs && status.branch === null) return skipped('detached', `detached at ${short(status.commit)}`);
  if (!wasPlacedByUs && status.branch !== name) return skipped('other-branch', `on branch ${status.branch}, not ${name}`);
  if (status.changes > 0) return dirty(status);
  if (wasPlacedByUs) return returnToBranch(clone, standing, name, tracking, tip);
  if (status.commit === tip) return { outcome: 'unchanged' };
  const { ahead, behind } = await countAround(clone.folder, 'HEAD', tip);
  if (behind === 0) return { outcome: 'unchanged', detail: `${plural(ahead, 'commit')} to push` };
  if (ahead > 0) return skipped('diverged', `diverged: ${ahead} ahead and ${behind} behind`);
  const detail = `${plural(behind, 'new commit')} (${short(status.commit)}..${short(tip)})`;
  const withoutUserOptions = name.includes('=') ? [] : ['-c', `branch.${name}.mergeOptions=`];
  return move(clone, standing, [...withoutUserOptions, ...MERGE, tracking], detail, tip);
}

export async function advance(clone: Clone, standing: Standing, target: Target): Promise<CloneOutcome> {
  if (standing.status.operation) return skipped('in-progress', `a ${standing.status.operation} is in progress`);
  return target.kind === 'pin' ? advanceToPin(clone, standing, target) : advanceOnBranch(clone, standing, target);
}
