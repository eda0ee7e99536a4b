import { findGitDirs, findRemote, knownDefaultBranch, readRefs } from '../git/git-dir.js';
import { gitAnswer, tryGit } from '../git/run.js';

/**
 * The newest commit that a clone has of `ref`, or else of its default branch, whatever is checked out.
 * The local branch counts only when it holds all of the remote's. Undefined before the first commit.
 */
export async function defaultTip(folder: string, url: string, ref?: string): Promise<string | undefined> {
  const dirs = findGitDirs(folder);
  if (!dirs) return undefined;
  const [refs, { name: remote = 'origin' }] = await Promise.all([readRefs(folder, dirs), findRemote(folder, dirs, url)]);
  const tipsOf = (branch: string): (string | undefined)[] => [
    refs.get(`refs/heads/${branch}`),
    refs.get(`refs/remotes/${remote}/${branch}`),
  ];
  const branch =
    ref || knownDefaultBranch(refs, remote) || ['main', 'master', 'trunk'].find((name) => tipsOf(name).some(Boolean));
  const [local, theirs] = branch ? tipsOf(branch) : [];
  if (!local || !theirs || local === theirs)
    return theirs ?? local ?? gitAnswer(folder, ['rev-parse', '--verify', '--quiet', `${ref || 'HEAD'}^{commit}`]);
  return (await tryGit(folder, ['merge-base', '--is-ancestor', theirs, local])).ok ? local : theirs;
}
