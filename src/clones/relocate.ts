// When the registry gives a repo another folder, its clone follows, with all the work in it.
import fs from 'node:fs';
import path from 'node:path';
import { isInside, listIfExists, lstatIfExists, removeEmptyFolders } from '../files/disk.js';
import { decodeText } from '../files/text.js';
import { findGitDirs, listRemotes } from '../git/git-dir.js';
import { gitAnswer, tryGit } from '../git/run.js';
import { isSameRemote } from '../git/url.js';
import { unlessBroken } from '../support/errors.js';
import { shellWord } from '../support/words.js';
import { LAYOUT } from '../workspace/layout.js';
import { parseRegistry, type Repo } from '../workspace/registry.js';
import { cloneFolder, isCloned, remoteUrl, type Workspace } from '../workspace/workspace.js';
import { clearPlace } from './clone.js';
import { type CloneOutcome, skipped } from './outcome.js';

const VERSIONS_READ = 100;

/** The registry's committed versions, newest first. */
async function* earlierRepos(root: string): AsyncGenerator<Repo[]> {
  const commits = await gitAnswer(root, ['rev-list', `-${VERSIONS_READ}`, 'HEAD', '--', LAYOUT.registry]);
  for (const commit of commits?.split('\n') ?? []) {
    const { stdoutBytes } = await tryGit(root, ['cat-file', 'blob', `${commit}:./${LAYOUT.registry}`]);
    yield unlessBroken(() => parseRegistry(decodeText(stdoutBytes, LAYOUT.registry).text).repos) ?? [];
  }
}

/**
 * For each repo that is not cloned, the orphan that was its clone. A second clone that someone made, or one
 * that they put aside to start afresh, was never in the registry and so does not count.
 */
export async function findFormerClones(workspace: Workspace, orphans: readonly string[]): Promise<Map<Repo, string>> {
  const pairs: { repo: Repo; orphan: string }[] = [];
  const missing = workspace.repos.filter((repo) => !isCloned(workspace, repo));
  for (const orphan of missing.length > 0 ? orphans : []) {
    const remotes = await listRemotes(path.join(workspace.root, orphan));
    for (const repo of missing)
      if (remotes.some(({ address }) => isSameRemote(address, remoteUrl(workspace, repo)))) pairs.push({ repo, orphan });
  }
  const found = new Map<Repo, string>();
  const open = (): typeof pairs => pairs.filter(({ repo, orphan }) => !found.has(repo) && ![...found.values()].includes(orphan));
  if (pairs.length === 0) return found;
  for await (const earlier of earlierRepos(workspace.root)) {
    for (const pair of open()) {
      const wasIt = ({ path: place, name, branch }: Repo): boolean =>
        place === pair.orphan && (name === pair.repo.name || branch === pair.repo.branch);
      if (open().includes(pair) && earlier.some(wasIt)) found.set(pair.repo, pair.orphan);
    }
    if (open().length === 0) break;
  }
  return found;
}

/** Why a rename would break something, and how to do it by hand. */
function hindrance(workspace: Workspace, repo: Repo, former: string): [string, string] | undefined {
  const [from, to] = [path.join(workspace.root, former), cloneFolder(workspace, repo)];
  const [old, next] = [former, repo.path].map(shellWord);
  const dirs = findGitDirs(from);
  const inner = workspace.repos.find((other) => isInside(from, cloneFolder(workspace, other)));
  if (inner) return [`${inner.path} lies inside it`, `Move the clone from ${old} to ${next} yourself.`];
  if (isInside(to, from)) return ['it lies inside its new folder', `Move the clone from ${old} to ${next} yourself.`];
  if (lstatIfExists(from)?.isSymbolicLink()) return ['it is a link', `Make the link at ${next} instead.`];
  if (dirs?.own !== path.join(from, '.git') || listIfExists(path.join(dirs.common, 'worktrees')).length > 0) {
    const byHand = `move it to ${next} and run \`git -C ${next} worktree repair\``;
    return ['it has linked worktrees', `Take down its trees with \`yarn metarepo tree down\`, or ${byHand}.`];
  }
  return undefined;
}

/** Moves the clone to the repo's folder. If it must stay where it is, returns why. */
export function relocate(workspace: Workspace, repo: Repo, former: string): CloneOutcome | undefined {
  const [why, hint] = hindrance(workspace, repo, former) ?? [];
  if (why) return skipped('path-changed', `its clone is still at ${former}, because ${why}`, hint);
  const from = path.join(workspace.root, former);
  fs.renameSync(from, clearPlace(workspace, repo));
  removeEmptyFolders(path.dirname(from), workspace.root);
  return undefined;
}
