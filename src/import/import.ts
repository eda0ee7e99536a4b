import fs from 'node:fs';
import path from 'node:path';
import { isInside, listIfExists, withLinksResolved } from '../files/disk.js';
import type { PlanResult } from '../files/plan.js';
import { findGitDirs } from '../git/git-dir.js';
import { usageError } from '../support/errors.js';
import { compareText } from '../support/words.js';
import { type ChangeOptions, changeWorkspace } from '../sync/change-workspace.js';
import { exclusively } from '../workspace/exclusive.js';
import { requireRoot } from '../workspace/root.js';
import { readWorkspace, type Workspace } from '../workspace/workspace.js';
import { type BroughtIn, bringIn, cloneOf, type Layout } from './bring-in.js';
import type { FormatId } from './format-ids.js';
import { detectFormat, FORMATS } from './formats/table.js';
import { type LinkResult, linkClones } from './link.js';
import { Manifest } from './manifest.js';

const SCAN_DEPTH = 4;
const NEVER_SCANNED = ['node_modules', 'vendor', 'target', 'venv'];

export interface ImportOptions extends ChangeOptions {
  /** Put the new repos in this group. Their folders stay where they are. */
  group?: string;
  /** Use clones that lie outside the workspace where they are, instead of cloning them again. */
  link?: boolean;
}

export interface ImportFileResult extends BroughtIn, PlanResult {
  format?: FormatId;
  /** With `link`, the links that were made. Without it, those that could be. */
  links: LinkResult[];
  linked: boolean;
}

export interface ReadManifest {
  manifest: Manifest;
  format: FormatId;
  layout: Layout;
}

/** Reads a manifest for the workspace at `root`. */
export async function readManifest(root: string, file: string, cwd: string, given?: FormatId): Promise<ReadManifest> {
  const real = withLinksResolved(root);
  const manifest = new Manifest(
    path.join(withLinksResolved(path.resolve(cwd, file, '..')), path.basename(file)),
    withLinksResolved(cwd),
  );
  return manifest.read(manifest.file, async (text) => {
    const format = given ?? detectFormat(manifest, text);
    await FORMATS[format].read(manifest, text);
    const top = isInside(real, manifest.folder) ? real : manifest.folder;
    return { manifest, format, layout: { top, base: FORMATS[format].isAnchored ? manifest.folder : top } };
  });
}

async function apply(options: ImportOptions, manifest: Manifest, layout: Layout): Promise<ImportFileResult> {
  const root = requireRoot(options);
  const run = async (): Promise<ImportFileResult> => {
    let done: { brought: BroughtIn; workspace: Workspace } | undefined;
    const plan = await changeWorkspace(options, async (draft) => {
      done = { brought: await bringIn(draft, manifest, { ...layout, group: options.group }), workspace: readWorkspace(draft) };
    });
    const { brought, workspace } = done as NonNullable<typeof done>;
    const clones = manifest.repos.map((repo) => cloneOf(layout, repo));
    const links = await linkClones(workspace, brought.repos, clones, !!options.link && !options.dryRun);
    return { ...brought, links, linked: !!options.link, ...plan };
  };
  return options.dryRun ? run() : exclusively(root, options, run);
}

/** Adds a manifest's repos and tasks to the workspace. It clones nothing, and runs nothing from the file. */
export async function importManifest(options: ImportOptions & { file: string; format?: FormatId }): Promise<ImportFileResult> {
  const { manifest, format, layout } = await readManifest(
    requireRoot(options),
    options.file,
    options.cwd ?? process.cwd(),
    options.format,
  );
  return { format, ...(await apply(options, manifest, layout)) };
}

/** Clones, outermost only. Linked worktrees and submodules are part of another clone, and links are not followed. */
function findClones(folder: string, depth: number, root: string, isStart = false): string[] {
  if (folder === root && !isStart) return [];
  if (!isStart && findGitDirs(folder)) return fs.statSync(path.join(folder, '.git')).isDirectory() ? [folder] : [];
  if (depth === 0) return [];
  let entries: fs.Dirent[];
  try {
    entries = listIfExists(folder);
  } catch {
    // A home folder has places that its owner may not read.
    return [];
  }
  return entries
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith('.') && !NEVER_SCANNED.includes(entry.name))
    .sort((a, b) => compareText(a.name, b.name))
    .flatMap(({ name }) => findClones(path.join(folder, name), depth - 1, root));
}

/** Registers the clones below a folder, from their remotes. */
export async function importClones(options: ImportOptions & { scan: string; depth?: number }): Promise<ImportFileResult> {
  const root = withLinksResolved(requireRoot(options));
  const cwd = options.cwd ?? process.cwd();
  const folder = withLinksResolved(path.resolve(cwd, options.scan));
  if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw usageError('not-a-folder', `${options.scan} is not a folder.`, 'Give --scan the folder that holds your clones.');
  const below = findClones(folder, options.depth ?? SCAN_DEPTH, root, true);
  const isClone = folder !== root && !!findGitDirs(folder) && below.length === 0;
  const manifest = new Manifest(folder, cwd);
  for (const clone of isClone ? [folder] : below) manifest.add({ name: path.basename(clone), folder: clone });
  const top = isInside(root, folder) ? root : isClone ? path.dirname(folder) : folder;
  return apply(options, manifest, { base: top, top, isLoose: top !== root });
}
