import path from 'node:path';
import { FETCH, type Target } from '../clones/target.js';
import { removeTree } from '../files/disk.js';
import { inBareRepo, type StoredCommit } from '../git/commit-files.js';
import type { Network } from '../git/network.js';
import { git } from '../git/run.js';

async function download(network: Network, url: string, target: Target, folder: string): Promise<string> {
  const cwd = path.dirname(folder);
  if (target.kind === 'branch' || target.tag) {
    const flags = ['--bare', '--depth=1', '--no-local', '--no-tags', '--template=', '--progress', `--branch=${target.name}`];
    await network.git({ cwd, url, args: ['clone', ...flags, '--', url, folder], beforeRetry: () => removeTree(folder) });
    return 'HEAD';
  }
  const { commit } = target;
  // A server gives a single commit only for its whole id, so a short one takes the whole history.
  const wanted = commit.length >= 40 ? ['--depth=1', '--', url, commit] : ['--', url, '+refs/heads/*:refs/heads/*'];
  await git(cwd, ['init', '--quiet', '--bare', '--template=', ...(commit.length > 40 ? ['--object-format=sha256'] : []), folder]);
  await network.git({
    cwd: folder,
    url,
    args: ['--git-dir=.', '-c', 'maintenance.auto=false', ...FETCH, '--no-tags', ...wanted],
  });
  return commit;
}

/** Makes `folder` a bare repo with one commit of a remote. That may be newer than `target`, if the branch has moved since. */
export async function downloadCommit(
  network: Network,
  url: string,
  target: Target,
  folder: string,
): Promise<StoredCommit & { commitTime: string }> {
  const revision = await download(network, url, target, folder);
  const line = await git(folder, ['--git-dir=.', 'log', '-1', '--no-show-signature', '--format=%H %ct', revision, '--']);
  const [commit = '', seconds] = line.split(' ');
  return { ...inBareRepo(folder, commit), commitTime: new Date(Number(seconds) * 1000).toISOString() };
}
