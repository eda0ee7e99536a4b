import path from 'node:path';
import { isInside, withLinksResolved } from '../files/disk.js';
import { refProblem } from '../git/url.js';
import { usageError } from '../support/errors.js';
import { oneLine, slugify } from '../support/words.js';
import { LAYOUT } from '../workspace/layout.js';
import type { Workspace } from '../workspace/workspace.js';

declare module '../workspace/config.js' {
  interface WorkspaceConfig {
    trees?: { folder?: string; branchPrefix?: string; copy?: string[] };
  }
}

const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** A name becomes a folder, a file and part of a ref, on every system. */
export function assertTreeName(name: string): void {
  if (/^[\p{L}\p{N}][\p{L}\p{N}._-]{0,79}$/u.test(name) && !refProblem(name) && !WINDOWS_DEVICE.test(name)) return;
  const example = slugify(name).slice(0, 40);
  throw usageError(
    'invalid-name',
    `A tree cannot be called "${oneLine(name, 100)}".`,
    `Use up to 80 letters, digits, dots and hyphens, as in "${example && example !== name.toLowerCase() ? example : 'fix-login'}".`,
  );
}

export function branchFor(home: Workspace, name: string, given?: string): string {
  const branch = given ?? `${home.config.trees?.branchPrefix ?? 'tree/'}${name}`;
  const problem = branch === 'HEAD' ? 'is not a branch' : refProblem(branch);
  if (!problem) return branch;
  const hint = given === undefined ? `Correct trees.branchPrefix in ${LAYOUT.config}.` : 'Give another.';
  throw usageError('invalid-name', `The branch "${oneLine(branch, 100)}" ${problem}.`, hint);
}

/** Trees lie outside the workspace, because agents also load the instructions of every folder above them. */
export function folderFor(home: Workspace, name: string): string {
  const chosen = process.env.METAREPO_TREES || home.config.trees?.folder;
  const folder = withLinksResolved(path.resolve(home.root, chosen ?? `../${path.basename(home.root)}.trees`));
  if (!isInside(home.root, folder)) return path.join(folder, name);
  throw usageError(
    'invalid-config',
    `The folder for trees, ${folder}, is inside the workspace, where agents would get every layer twice.`,
    `Set ${process.env.METAREPO_TREES ? 'METAREPO_TREES' : `trees.folder in ${LAYOUT.config}`} to a folder outside it.`,
  );
}
