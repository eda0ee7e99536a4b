import type { Network, RemoteListing } from '../git/network.js';
import { git, gitAnswer } from '../git/run.js';
import { failure } from '../support/errors.js';
import { LAYOUT } from '../workspace/layout.js';
import type { Repo } from '../workspace/registry.js';

/** Remembers the commit that a pin last put HEAD on, to tell it from a commit that the user went to. */
export const PIN_REF = 'refs/metarepo/pin';

/** A clone on disk and the way to its remote. */
export interface Clone {
  repo: Repo;
  folder: string;
  url: string;
  remote: string;
  network: Network;
}

/** What a clone should be at: the tip of a branch, or a fixed tag or commit. */
export type Target =
  { kind: 'branch'; name: string; commit: string } | { kind: 'pin'; name: string; commit: string; tag?: string };

export const looksLikeCommit = (ref: string): boolean => /^[0-9a-f]{7,64}$/i.test(ref);

/** For a remote whose HEAD names a branch that was never pushed. */
export function likelyDefault(branches: readonly string[]): string | undefined {
  return branches.length === 1 ? branches[0] : ['main', 'master', 'trunk'].find((name) => branches.includes(name));
}

/** Undefined when the remote is empty. */
export function findTarget(repo: Repo, { refs, defaultBranch }: RemoteListing): Target | undefined {
  const branches = [...refs.keys()].filter((ref) => ref.startsWith('refs/heads/')).map((ref) => ref.slice('refs/heads/'.length));
  const name = repo.branch || defaultBranch || likelyDefault(branches);
  if (!name) return undefined;
  const tip = refs.get(`refs/heads/${name}`);
  if (tip) return { kind: 'branch', name, commit: tip };
  const tag = `refs/tags/${name}`;
  const tagged = refs.get(`${tag}^{}`) ?? refs.get(tag);
  if (tagged) return { kind: 'pin', name, commit: tagged, tag };
  if (looksLikeCommit(name)) return { kind: 'pin', name, commit: name.toLowerCase() };
  if (branches.length === 0) return undefined;
  throw failure('unknown-ref', `the remote has no branch or tag "${name}"`, `Correct "branch" in ${LAYOUT.registry}.`);
}

/** Options for every fetch, so that the user's settings cannot make it delete tags or reach other remotes. */
export const FETCH: readonly string[] = ['fetch', '--progress', '--no-prune-tags', '--no-recurse-submodules'];

/** The full id of a pinned commit, fetched if the clone lacks it. */
export async function fetchPin({ repo, folder, url, remote, network }: Clone, commit: string, tag?: string): Promise<string> {
  const resolve = (): Promise<string | undefined> =>
    gitAnswer(folder, ['rev-parse', '--verify', '--quiet', `${commit}^{commit}`]);
  const present = await resolve();
  if (present) return present;
  // A server hands out a commit only by its full id.
  if (tag || commit.length >= 40) {
    const depth = repo.depth ? [`--depth=${repo.depth}`] : [];
    await network.git({ cwd: folder, url, args: [...FETCH, ...depth, '--', remote, tag ?? commit] });
  }
  const fetched = await resolve();
  if (fetched) return fetched;
  throw failure(
    'unknown-ref',
    `the remote has no commit ${commit}`,
    `Correct "branch" in ${LAYOUT.registry}. A shallow clone needs the full commit id.`,
  );
}

export async function recordPin(folder: string): Promise<void> {
  await git(folder, ['update-ref', PIN_REF, 'HEAD']);
}

export async function updateSubmodules({ repo, folder, url, network }: Clone): Promise<void> {
  if (!repo.submodules) return;
  await network.git({ cwd: folder, url, args: ['submodule', 'update', '--init', '--recursive', '--checkout', '--progress'] });
}
