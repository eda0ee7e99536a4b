import { gitAnswer } from '../git/run.js';
import { factsOf, scanCommit, scanWorkspace } from '../map/scan.js';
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
  const pushes = [...updates.matchAll(/^\S+ (0*[1-9a-f][0-9a-f]*) refs\/heads\/\S+ ([0-9a-f]+)/gm)];
  const mapped = pushes.length > 0 ? (await committedFacts(workspace, [repo])).get(repo.path) : undefined;
  if (!mapped) return [];
  const scanned = await scanWorkspace(workspace, { progress, former: [mapped] });
  const own = scanned.find((each) => each.repo === repo);
  if (!own) return [];
  const forkOf = (one: string, other: string): Promise<string | undefined> =>
    gitAnswer(cloneFolder(workspace, repo), ['merge-base', '--end-of-options', one, other]);
  const breakingAt = async (commit: string): Promise<ContractChange[]> => {
    const pushed = await scanCommit(workspace, own, commit, scanned);
    if (!pushed) return [];
    // A branch that is behind the map lacks routes that it never removed.
    const base = mapped.commit && (await forkOf(mapped.commit, commit));
    const before = base && base !== mapped.commit ? ((await scanCommit(workspace, own, base, scanned))?.facts ?? mapped) : mapped;
    const now = factsOf(scanned).map((facts) => (facts.path === repo.path ? pushed.facts : facts));
    return compareSystems(workspace, new Map([[repo.path, before]]), now).changes.filter(breaksConsumers);
  };
  const keyOf = ({ kind, subject, detail }: ContractChange): string => `${kind} ${subject} ${detail}`;
  const found = new Map<string, ContractChange>();
  for (const [, commit = '', replaced = ''] of pushes) {
    const breaking = await breakingAt(commit);
    // What the remote has already, perhaps from a teammate, must not stop every later push.
    const published = breaking.length > 0 && (await forkOf(/[^0]/.test(replaced) ? replaced : 'origin/HEAD', commit));
    const known = new Set(published ? (await breakingAt(published)).map(keyOf) : []);
    for (const change of breaking) if (!known.has(keyOf(change))) found.set(keyOf(change), change);
  }
  return [...found.values()];
}
