import { isInside } from '../files/disk.js';
import { requireRoot, type WorkspaceOptions } from '../workspace/root.js';
import { readTreeRecords } from '../workspace/tree-record.js';
import { openWorkspace, type Workspace } from '../workspace/workspace.js';

/** A tree shares its clones' hooks, but its consumers are its own worktrees. */
export function openWorkspaceOfHook(options: WorkspaceOptions): Workspace {
  const tree = readTreeRecords(requireRoot(options)).find(({ path }) => isInside(path, options.cwd ?? process.cwd()));
  return openWorkspace(tree ? { root: tree.path } : options);
}
