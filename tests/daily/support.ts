import type { Folder } from '../support/folder.js';
import { sandbox } from '../support/sandbox.js';

/** backend/api, backend/db and frontend/web. One tool keeps it quick. */
export async function threeRepos(box = sandbox(), tools = 'claude') {
  const groups = { backend: [{ name: 'api', tags: ['node'] }, 'db'], frontend: [{ name: 'web', tags: ['node'] }] };
  const ws = await box.workspace(groups, '--tools', tools);
  return { box, ws, api: ws.at('backend/api'), db: ws.at('backend/db'), web: ws.at('frontend/web') };
}

export const outcomes = (result) => Object.fromEntries(result.repos.map((repo) => [repo.name, repo.outcome]));
export const branchOf = (repo: Folder) => repo.git('branch', '--show-current');
export const branches = (repo: Folder) => repo.git('branch', '--format=%(refname:short)').split('\n');
export const worktrees = (repo: Folder) => repo.git('worktree', 'list', '--porcelain').match(/^worktree /gm)?.length;

export async function newTree(ws: Folder, ...args: string[]) {
  return ws.at(JSON.parse((await ws.ok('tree', 'new', ...args, '--json')).stdout).path);
}

/** A command for `exec` that needs nothing but Node. */
export const node = (script: string) => ['--', process.execPath, '-e', script];
