import fs from 'node:fs';
import path from 'node:path';
import { isInside, listIfExists, lstatIfExists } from '../files/disk.js';
import { Draft } from '../files/draft.js';
import { parentOf } from '../files/paths.js';
import { findGitDirs, findRemote } from '../git/git-dir.js';
import { remoteUrl, type Workspace } from '../workspace/workspace.js';
import type { ImportedRepo } from './register.js';

export interface LinkResult {
  /** The repo's folder in the workspace, and the clone that it leads to. */
  path: string;
  target: string;
}

/**
 * Puts a link at each repo's path to the clone that was found for it, where that path is free. The link is the whole
 * record: git excludes it like any clone, so the registry stays the same on every machine.
 */
export async function linkClones(
  workspace: Workspace,
  repos: readonly ImportedRepo[],
  clones: readonly (string | undefined)[],
  apply: boolean,
): Promise<LinkResult[]> {
  const draft = new Draft(workspace.root);
  const links: LinkResult[] = [];
  for (const [index, { path: clone, outcome }] of repos.entries()) {
    const [target, link] = [clones[index], path.join(workspace.root, clone)];
    const repo = workspace.repos.find((known) => known.path === clone);
    const dirs = outcome !== 'skipped' && target && findGitDirs(target);
    if (!target || !dirs || !repo || isInside(target, workspace.root) || isInside(workspace.root, target)) continue;
    const existing = lstatIfExists(link);
    const isFree = !existing || (existing.isDirectory() && listIfExists(link).length === 0);
    // Below another link, ours would be written into someone's clone.
    const isBelowLink =
      draft.obstacle(`${parentOf(clone)}/-`.replace(/^\//, '')) || links.some((made) => `${clone}/`.startsWith(`${made.path}/`));
    if (!isFree || isBelowLink || !(await findRemote(target, dirs, remoteUrl(workspace, repo))).name) continue;
    links.push({ path: clone, target });
    if (!apply) continue;
    if (existing) fs.rmdirSync(link);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    // On Windows a junction needs no privilege.
    fs.symlinkSync(target, link, 'junction');
  }
  return links;
}
