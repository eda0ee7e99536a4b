import fs from 'node:fs';
import path from 'node:path';
import { hiddenWork } from '../bridges/bridges.js';
import { partialFolder } from '../clones/clone.js';
import { lstatIfExists, removeEmptyFolders, removeTree } from '../files/disk.js';
import { Draft } from '../files/draft.js';
import { nameOf, normalizePath } from '../files/paths.js';
import type { PlanResult } from '../files/plan.js';
import { findUnsavedWork } from '../git/unsaved-work.js';
import { failure } from '../support/errors.js';
import { someOf } from '../support/words.js';
import { type ChangeOptions, changeWorkspace } from '../sync/change-workspace.js';
import { findOrphans } from '../workspace/excludes.js';
import { exclusively } from '../workspace/exclusive.js';
import type { Repo } from '../workspace/registry.js';
import { removeRegistryEntry, setRegistryFields } from '../workspace/registry-edit.js';
import { requireRoot } from '../workspace/root.js';
import { lookUpRepos, requireRepo } from '../workspace/selection.js';
import { openWorkspace, type Workspace } from '../workspace/workspace.js';

export interface RemoveRepoOptions extends ChangeOptions {
  /** A repo's name or path. With `delete`, also an orphan's. */
  name: string;
  /** Delete the clone too. */
  delete?: boolean;
  /** Delete it even though work in it would be lost. */
  force?: boolean;
}

export interface RemoveRepoResult extends PlanResult {
  path: string;
  clone: 'kept' | 'deleted' | 'absent';
}

function locate(workspace: Workspace, { name }: RemoveRepoOptions): { repo?: Repo; clone: string } {
  const orphans = findOrphans(new Draft(workspace.root), workspace).filter(
    (orphan) => orphan === normalizePath(name) || nameOf(orphan) === name,
  );
  if (orphans.length === 1 && orphans[0] && !lookUpRepos(workspace, name, ['repo'])) return { clone: orphans[0] };
  const repo = requireRepo(workspace, name);
  return { repo, clone: repo.path };
}

async function assertNothingToLose(workspace: Workspace, clone: string, force: boolean | undefined): Promise<void> {
  const folder = path.join(workspace.root, clone);
  const inner = workspace.repos.find((repo) => repo.path.startsWith(`${clone}/`));
  if (inner) throw failure('holds-repo', `${clone} holds the repo ${inner.path}.`, 'Remove that one first.');
  // Of a linked clone only the link goes.
  if (force || lstatIfExists(folder)?.isSymbolicLink()) return;
  const [unsaved, hidden] = await Promise.all([findUnsavedWork(folder), hiddenWork(folder)]);
  if (hidden.length > 0) unsaved.push(`changes that its bridge hides from git (${someOf(hidden)})`);
  if (unsaved.length === 0) return;
  throw failure(
    'unsaved-work',
    `${clone} has ${unsaved.join(', ')}. Nothing was changed.`,
    'Push that work, leave out --delete, or add --force to lose it.',
  );
}

function unregister(draft: Draft, workspace: Workspace, repo: Repo): void {
  removeRegistryEntry(draft, repo);
  if (workspace.repos.some((other) => other !== repo && other.name === repo.name)) return;
  for (const other of workspace.repos.filter((known) => known !== repo && known.dependsOn?.includes(repo.name))) {
    setRegistryFields(draft, other, { dependsOn: other.dependsOn?.filter((name) => name !== repo.name) });
  }
}

/** Takes a repo out of the registry. Its clone stays, as an orphan, unless `delete` is set. */
export function removeRepo(options: RemoveRepoOptions): Promise<RemoveRepoResult> {
  const root = requireRoot(options);
  const run = async (): Promise<RemoveRepoResult> => {
    const workspace = openWorkspace({ root });
    const { repo, clone } = locate(workspace, options);
    const folder = path.join(root, clone);
    const exists = lstatIfExists(folder) !== undefined;
    if (exists && options.delete) await assertNothingToLose(workspace, clone, options.force);
    const result = await changeWorkspace(options, (draft) => repo && unregister(draft, workspace, repo));
    if (exists && options.delete && !options.dryRun) {
      const doomed = partialFolder(folder);
      fs.renameSync(folder, doomed);
      removeTree(doomed);
      removeEmptyFolders(path.dirname(folder), root);
      await changeWorkspace(options, () => {});
    }
    return { path: clone, clone: !exists ? 'absent' : options.delete ? 'deleted' : 'kept', ...result };
  };
  return options.dryRun ? run() : exclusively(root, options, run);
}
