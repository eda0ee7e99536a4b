import { isWithin, joinPath, upToRoot } from '../files/paths.js';
import { teamFolders } from '../layers/team-folders.js';
import { renderShippedFile } from '../workspace/stamp.js';
import type { FileSet } from '../workspace/template-copy.js';
import type { Workspace } from '../workspace/workspace.js';

/** The text around the generated block of each AGENTS.md, as a runtime would write it. */
export function layerScaffolds(runtime: FileSet, workspace: Workspace, answers: object): FileSet {
  const folders = new Set(['', ...teamFolders(workspace).map(({ folder }) => folder)]);
  const scaffolds: FileSet = new Map();
  for (const folder of folders) {
    const asset = `templates/layers/${folder ? 'team' : 'organisation'}.md.hbs`;
    const bytes = runtime.get(`assets/${asset}`);
    const data = folder ? { folder, root: upToRoot(folder) } : answers;
    if (bytes) scaffolds.set(joinPath(folder, 'AGENTS.md'), renderShippedFile(asset, bytes, data)[1]);
  }
  return scaffolds;
}

/** The workspace files that a runtime's `assets` give. */
export function shippedBy(runtime: FileSet, assets: readonly string[], answers: object): FileSet {
  const isStamped = (name: string): boolean => assets.some((asset) => isWithin(name, `assets/${asset}`));
  return new Map(
    [...runtime]
      .filter(([name]) => isStamped(name))
      .map(([name, bytes]) => renderShippedFile(name.slice('assets/'.length), bytes, answers)),
  );
}
