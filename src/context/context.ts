import fs from 'node:fs';
import path from 'node:path';
import { isInside, relativePath } from '../files/disk.js';
import { Draft } from '../files/draft.js';
import { type LoadingPlan, loadingPlan } from '../map/loading-plan.js';
import { usageError } from '../support/errors.js';
import { chosenTools, requireTool } from '../tools/chosen.js';
import type { WorkspaceOptions } from '../workspace/root.js';
import { cloneFolder, openWorkspace } from '../workspace/workspace.js';
import { type LoadedContext, loadedContext } from './loaded.js';

export interface ContextOptions extends WorkspaceOptions {
  /** Where the tool starts. Default: `cwd`. */
  dir?: string;
  /** Default: the workspace's tools. */
  tool?: string[];
  /** Words that say what the work is about, for the loading plan. */
  task?: string;
  /** The tokens that the loading plan may spend. */
  budget?: number;
}

export interface ContextResult {
  /** From the workspace root, which is '.'. */
  dir: string;
  tools: LoadedContext[];
  /** What else to read, from the map. It has no files until there is one. */
  plan: LoadingPlan;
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
  const repos = workspace.repos.filter(
    (repo) => isInside(start, cloneFolder(workspace, repo)) || isInside(cloneFolder(workspace, repo), start),
  );
  return {
    dir: folder || '.',
    tools: tools.map((tool) => loadedContext(draft, workspace, folder, tool)),
    plan: loadingPlan(workspace, { repos: repos.length > 0 ? repos : undefined, task: options.task, budget: options.budget }),
  };
}
