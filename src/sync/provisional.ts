// A hook must leave nothing that blocks the next pull. So it changes no tracked file, and a generated
// file that someone forgot to commit is made as an excluded file, which git is willing to overwrite.
import { Draft } from '../files/draft.js';
import { ignorePattern } from '../files/ignore-pattern.js';
import type { Change, Plan } from '../files/plan.js';
import { excludeBlock } from '../git/exclude.js';
import { tryGit } from '../git/run.js';
import { LocalState } from '../workspace/local-state.js';
import type { Ledger } from '../workspace/lock-file.js';

type Hashes = Record<string, string>;
const state = new LocalState<{ files: Hashes }>('provisional', { files: {} });

export const readProvisional = (root: string): Hashes => state.read(root).files;

export function recordProvisional(draft: Draft, files: Hashes): void {
  state.writeTo(draft, { files });
  excludeBlock(draft, '', 'provisional')?.write(Object.keys(files).map(ignorePattern));
}

/** The part of a plan that leaves `git status` as it is. `owned` is the ledger that the whole plan would give. */
export async function withoutTrackedChanges(root: string, plan: Plan, owned: Ledger): Promise<Plan> {
  const before = readProvisional(root);
  const tracked = new Set((await tryGit(root, ['ls-files', '-z'])).stdout.split('\0'));
  const isOurs = ({ path, action }: Change): boolean =>
    !tracked.has(path) && (path in before || (action === 'create' && path in owned.files));
  const changes = plan.changes.filter((change) => !change.local && isOurs(change));

  const draft = new Draft(root);
  for (const { path, after } of [...plan.changes.filter((change) => change.local), ...changes]) {
    if (after) draft.writeBytes(path, after, { local: true });
    else draft.delete(path, { local: true });
  }
  const files = [...Object.keys(before), ...changes.map((change) => change.path)].filter(
    (file) => !tracked.has(file) && owned.files[file],
  );
  recordProvisional(draft, Object.fromEntries(files.map((file) => [file, owned.files[file] ?? ''])));
  return { changes: draft.plan().changes, problems: plan.problems };
}
