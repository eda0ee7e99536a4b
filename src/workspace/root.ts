import fs from 'node:fs';
import path from 'node:path';
import { usageError } from '../support/errors.js';
import type { Progress } from '../support/progress.js';
import { LAYOUT } from './layout.js';

/** What every function that works on a workspace accepts. */
export interface WorkspaceOptions {
  /** Any folder in the workspace. Relative paths are taken from here. Default: the process's. */
  cwd?: string;
  /** The workspace, when `cwd` lies outside it. */
  root?: string;
  progress?: Progress;
}

/** The nearest folder, from `start` upwards, that holds `file`. */
export function findUp(start: string, file: string): string | undefined {
  for (let folder = path.resolve(start); ; folder = path.dirname(folder)) {
    if (fs.existsSync(path.join(folder, file))) return folder;
    if (folder === path.dirname(folder)) return undefined;
  }
}

/** The lock decides first, since a clone may hold a registry of its own. */
export function findRoot({ cwd = process.cwd(), root }: WorkspaceOptions): string | undefined {
  return root ?? findUp(cwd, LAYOUT.lock) ?? findUp(cwd, LAYOUT.registry);
}

export function requireRoot(options: WorkspaceOptions): string {
  const root = findRoot(options);
  if (root) return root;
  throw usageError(
    'no-workspace',
    `No ${LAYOUT.registry} in ${path.resolve(options.cwd ?? '')} or any folder above it.`,
    'Run this inside a workspace, or make one with `npm create metarepo`.',
  );
}
