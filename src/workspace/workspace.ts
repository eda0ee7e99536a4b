import path from 'node:path';
import { Draft } from '../files/draft.js';
import { isCheckout } from '../git/git-dir.js';
import { resolveRemote } from '../git/url.js';
import { usageError } from '../support/errors.js';
import { readConfig, type WorkspaceConfig } from './config.js';
import { LAYOUT } from './layout.js';
import { parseRegistry, type Registry, type Repo } from './registry.js';
import { requireRoot, type WorkspaceOptions } from './root.js';

export interface Workspace extends Registry {
  root: string;
  config: WorkspaceConfig;
}

/** The workspace as it will be once `draft` is applied. */
export function readWorkspace(draft: Draft): Workspace {
  const config = readConfig(draft);
  const registry = draft.readText(LAYOUT.registry);
  if (registry === undefined) {
    throw usageError('no-registry', `${LAYOUT.registry} is missing.`, `Restore it with \`git restore ${LAYOUT.registry}\`.`);
  }
  return { root: draft.root, config, ...parseRegistry(registry) };
}

export function openWorkspace(options: WorkspaceOptions = {}): Workspace {
  return readWorkspace(new Draft(requireRoot(options)));
}

/** The absolute path of a repo's clone. */
export function cloneFolder(workspace: Workspace, repo: Repo): string {
  return path.join(workspace.root, repo.path);
}

export function isCloned(workspace: Workspace, repo: Repo): boolean {
  return isCheckout(cloneFolder(workspace, repo));
}

/** The URL to give git. */
export function remoteUrl(workspace: Workspace, repo: Repo): string {
  return resolveRemote(repo.git, workspace.root);
}
