import fs from 'node:fs';
import path from 'node:path';
import { isInside, relativePath } from '../files/disk.js';
import { Draft } from '../files/draft.js';
import { usageError } from '../support/errors.js';
import { chosenTools, requireTool } from '../tools/chosen.js';
import type { WorkspaceOptions } from '../workspace/root.js';
import { openWorkspace } from '../workspace/workspace.js';
import { type LoadedContext, loadedContext } from './loaded.js';

export interface ContextOptions extends WorkspaceOptions {
  /** Where the tool starts. Default: `cwd`. */
  dir?: string;
  /** Default: the workspace's tools. */
  tool?: string[];
}

export interface ContextResult {
  /** From the workspace root, which is '.'. */
  dir: string;
  tools: LoadedContext[];
}

/** What each tool loads when it starts in a folder. */
export function context(options: ContextOptions = {}): ContextResult {
  const workspace = openWorkspace(options);
  const { root, config } = workspace;
  const cwd = options.cwd ?? process.cwd();
  const start = path.resolve(isInside(root, cwd) ? cwd : root, options.dir ?? '');
  if (!isInside(root, start) || !fs.existsSync(start) || !fs.statSync(start).isDirectory()) {
    const hint = 'Give a folder below the workspace root. `yarn setup` clones a repo that is missing.';
    throw usageError('unknown-folder', `${options.dir} is not a folder of this workspace.`, hint);
  }
  const folder = relativePath(root, start);
  const tools = options.tool?.length ? options.tool.map((id) => requireTool(config, id)) : chosenTools(config);
  const draft = new Draft(root);
  return { dir: folder || '.', tools: tools.map((tool) => loadedContext(draft, workspace, folder, tool)) };
}
