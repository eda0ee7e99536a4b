import { maintainBridges } from '../bridges/bridges.js';
import { conflictOffset } from '../files/conflicts.js';
import { Draft } from '../files/draft.js';
import { type Plan, type PlanResult, summarizePlan } from '../files/plan.js';
import { tryGit } from '../git/run.js';
import { usageError } from '../support/errors.js';
import { writeTreeNote } from '../trees/note.js';
import { excludeClones } from '../workspace/excludes.js';
import { applyToWorkspace, exclusively } from '../workspace/exclusive.js';
import { LAYOUT } from '../workspace/layout.js';
import { requireRoot, type WorkspaceOptions } from '../workspace/root.js';
import { readWorkspace, type Workspace } from '../workspace/workspace.js';
import type { SyncContext } from './context.js';
import { deriveTrackedFiles } from './derive.js';
import { recordProvisional, withoutTrackedChanges } from './provisional.js';

export interface ChangeOptions extends WorkspaceOptions {
  dryRun?: boolean;
}

export type Edit = (draft: Draft, workspace: Workspace) => void | Promise<void>;

export interface PlanOptions {
  /** Overwrite generated files that were edited by hand. */
  overwrite?: boolean;
  /** Read every bridge file, instead of trusting its record. */
  thorough?: boolean;
  /** Files that nothing is generated from. An edit of only these needs no sync. */
  isInert?(file: string): boolean;
}

/** Adds to the draft all that a sync does: the generated files, and this machine's excludes and bridges. */
export async function syncDraft(draft: Draft, { overwrite, thorough }: PlanOptions = {}): Promise<SyncContext> {
  const context = await deriveTrackedFiles(draft, { force: overwrite });
  excludeClones(draft, context.workspace);
  writeTreeNote(context);
  await maintainBridges(context, { force: overwrite, thorough });
  recordProvisional(draft, {});
  return context;
}

/** This machine's bookkeeping is no news to anyone. */
export function reportPlan(plan: Plan, dryRun: boolean): PlanResult {
  return summarizePlan({ ...plan, changes: plan.changes.filter(({ path }) => !path.startsWith(`${LAYOUT.local}/`)) }, dryRun);
}

/**
 * The one way to change a workspace's tracked files: `edit` writes to a draft, the generated files are
 * brought in line, and the whole is applied at once under the lock. If `edit` throws, nothing is written.
 */
export function changeWorkspace(options: ChangeOptions, edit: Edit, planOptions: PlanOptions = {}): Promise<PlanResult> {
  const root = requireRoot(options);
  const run = async (): Promise<PlanResult> => {
    const draft = new Draft(root);
    if (!draft.exists(LAYOUT.lock)) {
      const message = `This meta-repo has a registry but no ${LAYOUT.lock}, so it has not been adopted yet.`;
      throw usageError('not-adopted', message, 'Run `metarepo upgrade` to adopt it. That overwrites nothing.');
    }
    const registry = draft.readText(LAYOUT.registry) ?? '';
    if (conflictOffset(registry) >= 0) await (await import('./merge-registry.js')).mergeRegistry(draft, registry);
    await edit(draft, readWorkspace(draft));
    const { isInert } = planOptions;
    if (!isInert || !draft.plan().changes.every(({ path }) => isInert(path))) await syncDraft(draft, planOptions);
    const plan = draft.plan();
    if (!options.dryRun) applyToWorkspace(root, plan.changes);
    return reportPlan(plan, !!options.dryRun);
  };
  return options.dryRun ? run() : exclusively(root, options, run);
}

export interface RefreshResult extends PlanResult {
  /** Tracked generated files that are out of date and were left so. */
  stale: string[];
}

/**
 * The sync that ends `setup` and `update`. It leaves a clean workspace clean, so that the next pull
 * cannot be blocked. Only for someone with edits under way, and never from a hook, is it a full sync.
 */
export function refreshWorkspace(options: WorkspaceOptions, { fromHook = false } = {}): Promise<RefreshResult> {
  const root = requireRoot(options);
  return exclusively(root, options, async () => {
    const draft = new Draft(root);
    if (!draft.exists(LAYOUT.lock)) return { dryRun: false, changes: [], problems: [], stale: [] };
    const { owner } = await syncDraft(draft);
    const whole = draft.plan();
    const tracked = whole.changes.filter((change) => !change.local).map((change) => change.path);
    const isClean = async (): Promise<boolean> => {
      const status = await tryGit(root, ['status', '--porcelain', '--untracked-files=normal']);
      return status.ok && status.stdout === '';
    };
    const isGentle = tracked.length > 0 && (fromHook || (await isClean()));
    const plan = isGentle ? await withoutTrackedChanges(root, whole, owner.next) : whole;
    applyToWorkspace(root, plan.changes);
    return { ...reportPlan(plan, false), stale: isGentle ? tracked : [] };
  });
}
