import { gitAnswer } from '../git/run.js';
import { factsOf, scanCommit, scanWorkspace } from '../map/scan.js';
import { unique } from '../support/collections.js';
import type { Progress } from '../support/progress.js';
import type { Repo } from '../workspace/registry.js';
import { cloneFolder, type Workspace } from '../workspace/workspace.js';
import { breaksConsumers, type ContractChange, compareSystems } from './changes.js';
import { committedFacts } from './diff.js';

/** What the commits being pushed would break. `updates` is what git gives a pre-push hook on stdin. */
export async function breakingInPush(
  workspace: Workspace,
  repo: Repo,
  updates: string,
  progress?: Progress,
): Promise<ContractChange[]> {
  const commits = unique([...updates.matchAll(/^\S+ ([0-9a-f]+) refs\/heads\//gm)].map((match) => match[1] ?? '')).filter((id) =>
    /[^0]/.test(id),
  );
  const mapped = commits.length > 0 ? (await committedFacts(workspace, [repo])).get(repo.path) : undefined;
  if (!mapped) return [];
  const scanned = await scanWorkspace(workspace, { progress, former: [mapped] });
  const own = scanned.find((each) => each.repo === repo);
  const found: ContractChange[] = [];
  for (const commit of commits) {
    const pushed = own && (await scanCommit(workspace, own, commit, scanned));
    if (!own || !pushed) continue;
    // A branch that is behind the map lacks routes that it never removed.
    const base =
      mapped.commit && (await gitAnswer(cloneFolder(workspace, repo), ['merge-base', '--end-of-options', mapped.commit, commit]));
    const before = base && base !== mapped.commit ? ((await scanCommit(workspace, own, base, scanned))?.facts ?? mapped) : mapped;
    const now = factsOf(scanned).map((facts) => (facts.path === repo.path ? pushed.facts : facts));
    found.push(...compareSystems(workspace, new Map([[repo.path, before]]), now).changes.filter(breaksConsumers));
  }
  return found;
}
