import path from 'node:path';
import { placeRepo, type RepoAnswers, repoGenerator } from '../../generators/repo.js';
import type { RepoResult } from '../clones/outcome.js';
import { type NetworkFlags, visitClones } from '../clones/visit.js';
import { relativePath } from '../files/disk.js';
import type { PlanResult } from '../files/plan.js';
import { runGenerator } from '../generate/run.js';
import { resolveRemote, urlProblem } from '../git/url.js';
import { type RepoStack, recordStacks } from '../stacks/record.js';
import { type ChangeOptions, changeWorkspace } from '../sync/change-workspace.js';
import { exclusively } from '../workspace/exclusive.js';
import { requireRoot } from '../workspace/root.js';
import { openWorkspace } from '../workspace/workspace.js';

export interface AddRepoOptions extends RepoAnswers, ChangeOptions, NetworkFlags {
  noClone?: boolean;
}

export interface AddRepoResult extends PlanResult, Pick<RepoStack, 'stack' | 'languages' | 'commands'> {
  path: string;
  /** How the clone went. Empty when none was tried. */
  repos: RepoResult[];
}

/** The registry takes a relative path from the root, while the user typed it from where they stand. */
export function urlFromRoot(url: string, cwd: string, root: string): string {
  const resolved = urlProblem(url) ? url : resolveRemote(url, cwd);
  return resolved === url || path.isAbsolute(url) ? url : relativePath(root, resolved);
}

/** Registers a repo, clones it and records its stack. If the clone fails the entry stays, since the cause may be only this machine's. */
export async function addRepo(options: AddRepoOptions): Promise<AddRepoResult> {
  const root = requireRoot(options);
  const { group, name, description, tag, branch } = options;
  const answers = { url: urlFromRoot(options.url, options.cwd ?? process.cwd(), root), group, name, description, tag, branch };
  const { clone } = placeRepo(openWorkspace({ root }), answers);
  const register = (): Promise<PlanResult> => changeWorkspace(options, (draft) => runGenerator(draft, repoGenerator, answers));
  if (options.dryRun || options.noClone) return { path: clone, repos: [], ...(await register()) };
  return exclusively(root, options, async () => {
    const registered = await register();
    const workspace = openWorkspace({ root });
    const added = workspace.repos.filter((repo) => repo.path === clone);
    const repos = await visitClones(workspace, added, { ...options, label: 'Cloning' });
    let stacks: RepoStack[] = [];
    // A folder that was already there may hold some other repo.
    const isOurs = repos.every(({ outcome }) => ['cloned', 'moved', 'unchanged'].includes(outcome));
    const settled = await changeWorkspace(options, async (draft) => {
      if (isOurs) stacks = await recordStacks(draft, workspace, added);
    });
    const { stack, languages, commands } = stacks[0] ?? {};
    const later = settled.changes.filter((change) => !registered.changes.some((earlier) => earlier.path === change.path));
    const problems = [
      ...new Map([...registered.problems, ...settled.problems].map((problem) => [problem.message, problem])).values(),
    ];
    return { path: clone, stack, languages, commands, repos, ...settled, changes: [...registered.changes, ...later], problems };
  });
}
