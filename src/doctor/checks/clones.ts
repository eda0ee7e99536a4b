import path from 'node:path';
import { findFormerClones } from '../../clones/relocate.js';
import { changedUrl } from '../../clones/visit.js';
import { listIfExists, lstatIfExists, readBytesIfExists } from '../../files/disk.js';
import { Draft } from '../../files/draft.js';
import { findGitDirs, findRemote, operationInProgress } from '../../git/git-dir.js';
import { hideCredentials } from '../../git/url.js';
import { LOCAL_JOBS, mapParallel } from '../../support/parallel.js';
import { plural, shellWord, someOf } from '../../support/words.js';
import { findOrphans, orphanHint } from '../../workspace/excludes.js';
import type { Repo } from '../../workspace/registry.js';
import { cloneFolder, isCloned, remoteUrl, type Workspace } from '../../workspace/workspace.js';
import { type Finding, finding } from '../check.js';

async function inspectClone(workspace: Workspace, repo: Repo): Promise<Finding[]> {
  const folder = cloneFolder(workspace, repo);
  const dirs = findGitDirs(folder);
  const at = { path: repo.path };
  if (!dirs) {
    const isTaken = lstatIfExists(folder)?.isFile() || listIfExists(folder).length > 0;
    const hint = 'Move it out of the way, then run `yarn setup`.';
    return isTaken ? [finding('error', 'not-a-repo', `${repo.path} is there, but is not a git repo.`, hint, at)] : [];
  }
  const findings: Finding[] = [];
  const inClone = `git -C ${shellWord(repo.path)}`;
  const url = remoteUrl(workspace, repo);
  const remote = await findRemote(folder, dirs, url);
  if (!remote.name) {
    // Never fixed unasked: the other URL may be a fork that holds someone's work.
    const { detail, hint = '' } = changedUrl(repo, url, remote.originUrl);
    findings.push(finding('error', 'url-changed', `${repo.path}: ${detail}.`, hint, at));
  }
  const config = readBytesIfExists(path.join(dirs.common, 'config'))?.toString() ?? '';
  if (hideCredentials(config) !== config) {
    const hint = `Agents can read it. Use a credential helper, and run \`${inClone} remote set-url ${remote.name ?? 'origin'} ${shellWord(url)}\`.`;
    findings.push(finding('warning', 'url-credentials', `${repo.path} has a password or token in a remote's URL.`, hint, at));
  }
  const operation = operationInProgress(dirs);
  if (operation) {
    const hint = `\`update\` skips it until then. See \`${inClone} status\`.`;
    findings.push(finding('warning', 'in-progress', `${repo.path} has a ${operation} to finish or abort.`, hint, at));
  }
  return findings;
}

export async function checkClones(workspace: Workspace): Promise<Finding[]> {
  const findings = (await mapParallel(workspace.repos, LOCAL_JOBS, (repo) => inspectClone(workspace, repo))).flat();
  const reported = new Set(findings.map((found) => found.path));
  const absent = workspace.repos
    .filter((repo) => !reported.has(repo.path) && !isCloned(workspace, repo))
    .map((repo) => repo.path);
  if (absent.length === 0) return findings;
  const message = `${plural(absent.length, 'repo is', 'repos are')} not cloned here: ${someOf(absent, 10)}.`;
  return [...findings, finding('not-checked', 'not-cloned', message, 'To check those too, run `yarn setup --all`.')];
}

export async function checkOrphans(workspace: Workspace): Promise<Finding[]> {
  const orphans = findOrphans(new Draft(workspace.root), workspace);
  const newPaths = new Map([...(await findFormerClones(workspace, orphans))].map(([repo, orphan]) => [orphan, repo.path]));
  return orphans.map((orphan) => {
    if (newPaths.has(orphan)) {
      const message = `${orphan} is cloned here, but the registry now has it at ${newPaths.get(orphan)}.`;
      return finding('warning', 'orphan', message, 'Run `yarn update`, which moves it.', { path: orphan });
    }
    return finding('warning', 'orphan', `${orphan} is cloned here, but is not in the registry.`, orphanHint(orphan), {
      path: orphan,
    });
  });
}
