// Finds the commit to read, and a git folder that holds it.
import fs from 'node:fs';
import path from 'node:path';
import { findTarget, type Target } from '../clones/target.js';
import { listIfExists, removeTree, uniqueSuffix } from '../files/disk.js';
import { hashOf } from '../files/text.js';
import { downloadCommit } from '../gather/download.js';
import { inBareRepo, type StoredCommit } from '../git/commit-files.js';
import { listRemote, type Network } from '../git/network.js';
import { defaultTip } from '../notes/default-tip.js';
import { isProcessAlive } from '../support/processes.js';
import { LAYOUT } from '../workspace/layout.js';
import type { Repo } from '../workspace/registry.js';

export interface Source {
  commit: string;
  /** Fetches if need be. The commit may be newer than the one that was announced. */
  open(): Promise<StoredCommit>;
}

/** Undefined for a repo with no commits. */
export async function sourceInClone(folder: string, repo: Repo): Promise<Source | undefined> {
  const commit = await defaultTip(folder, repo.git, repo.branch);
  return commit ? { commit, open: async () => ({ cwd: folder, gitArgs: [], commit }) } : undefined;
}

/** One commit, in a folder that gets its name only when it is complete. Older ones are removed. */
async function fetchShallowly(cache: string, url: string, target: Target, network: Network): Promise<StoredCommit> {
  const present = listIfExists(cache).find(({ name }) => name.startsWith(target.commit));
  if (present) return inBareRepo(path.join(cache, present.name), present.name);
  const partial = path.join(cache, `partial-${uniqueSuffix()}`);
  fs.mkdirSync(cache, { recursive: true });
  try {
    const { commit } = await downloadCommit(network, url, target, partial);
    const folder = path.join(cache, commit);
    if (!fs.existsSync(folder)) fs.renameSync(partial, folder);
    for (const { name } of listIfExists(cache)) {
      const owner = /^partial-(\d+)/.exec(name)?.[1];
      if (name !== commit && !(owner && isProcessAlive(Number(owner)))) removeTree(path.join(cache, name));
    }
    return inBareRepo(folder, commit);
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
