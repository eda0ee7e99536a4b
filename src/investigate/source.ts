// Finds the commit to read, and a git folder that holds it.
import fs from 'node:fs';
import path from 'node:path';
import { FETCH, findTarget, type Target } from '../clones/target.js';
import { listIfExists, removeTree, uniqueSuffix } from '../files/disk.js';
import { hashOf } from '../files/text.js';
import { listRemote, type Network } from '../git/network.js';
import { git } from '../git/run.js';
import { defaultTip } from '../notes/default-tip.js';
import { isProcessAlive } from '../support/processes.js';
import { LAYOUT } from '../workspace/layout.js';
import type { Repo } from '../workspace/registry.js';

export interface Checkout {
  /** What to tell git before a command, to make it read that repo. */
  cwd: string;
  gitArgs: string[];
  commit: string;
}

export interface Source {
  commit: string;
  /** Fetches if need be. The commit may be newer than the one that was announced. */
  open(): Promise<Checkout>;
}

/** Undefined for a repo with no commits. */
export async function sourceInClone(folder: string, repo: Repo): Promise<Source | undefined> {
  const commit = await defaultTip(folder, repo.git, repo.branch);
  return commit ? { commit, open: async () => ({ cwd: folder, gitArgs: [], commit }) } : undefined;
}

/** The folder is named outright, since `safe.bareRepository` can forbid git to find it. */
const bare = (cwd: string, commit: string): Checkout => ({ cwd, gitArgs: ['--git-dir=.'], commit });

/** One commit, in a folder that gets its name only when it is complete. Older ones are removed. */
async function fetchShallowly(cache: string, url: string, target: Target, network: Network): Promise<Checkout> {
  const present = listIfExists(cache).find(({ name }) => name.startsWith(target.commit));
  if (present) return bare(path.join(cache, present.name), present.name);
  const partial = path.join(cache, `partial-${uniqueSuffix()}`);
  fs.mkdirSync(partial, { recursive: true });
  try {
    await git(partial, [
      'init',
      '--quiet',
      '--bare',
      '--template=',
      ...(target.commit.length > 40 ? ['--object-format=sha256'] : []),
    ]);
    const ref = target.kind === 'branch' ? `refs/heads/${target.name}` : (target.tag ?? target.commit);
    // A server hands out a commit only by its full id, so a short one takes the whole history.
    const isShort = target.commit.length < 40;
    const wanted = isShort ? ['--', url, '+refs/heads/*:refs/heads/*'] : ['--depth=1', '--', url, ref];
    const settings = ['--git-dir=.', '-c', 'fetch.unpackLimit=1', '-c', 'maintenance.auto=false'];
    await network.git({ cwd: partial, url, args: [...settings, ...FETCH, '--no-tags', ...wanted] });
    const commit = await git(partial, [
      '--git-dir=.',
      'rev-parse',
      '--verify',
      `${isShort ? target.commit : 'FETCH_HEAD'}^{commit}`,
    ]);
    const folder = path.join(cache, commit);
    if (!fs.existsSync(folder)) fs.renameSync(partial, folder);
    for (const { name } of listIfExists(cache)) {
      const owner = /^partial-(\d+)/.exec(name)?.[1];
      if (name !== commit && !(owner && isProcessAlive(Number(owner)))) removeTree(path.join(cache, name));
    }
    return bare(folder, commit);
  } finally {
    removeTree(partial);
  }
}

/** Asks the remote for its head, and fetches nothing until it is opened. `repo.git` is the URL to give git. */
export async function sourceAtRemote(root: string, repo: Repo, network: Network): Promise<Source | undefined> {
  const target = findTarget(repo, await listRemote(network, root, repo.git));
  const cache = path.join(root, LAYOUT.local, 'fetched', hashOf(`${repo.path} ${repo.git}`));
  return target && { commit: target.commit, open: () => fetchShallowly(cache, repo.git, target, network) };
}
