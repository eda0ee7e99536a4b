import path from 'node:path';
import type { RepoRun, Watcher } from '../across/exec.js';
import { runTask } from '../across/tasks.js';
import { detectStack } from '../stacks/detect.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import type { TreeResult } from './create.js';

/** In each repo that was just checked out, runs the task `install`, else what its stack calls for. */
export async function installDependencies(tree: TreeResult, watcher?: Watcher): Promise<RepoRun[]> {
  const paths = tree.repos.map((repo) => repo.path);
  const stacks = await mapParallel(paths, LOCAL_JOBS, (repo) => detectStack(path.join(tree.path, repo)));
  const fallback = (repo: { path: string }): string | undefined => stacks[paths.indexOf(repo.path)]?.install;
  return (await runTask({ root: tree.path, repo: paths, task: 'install', fallback, watcher })).repos;
}
