import path from 'node:path';
import { CORE_ASSETS } from '../../generators/workspace.js';
import { relativePath } from '../files/disk.js';
import { Draft } from '../files/draft.js';
import { isWithin } from '../files/paths.js';
import type { PlanResult, Problem } from '../files/plan.js';
import { hashOf } from '../files/text.js';
import { urlFromRoot } from '../manage/add-repo.js';
import { unique } from '../support/collections.js';
import { failure, MetarepoError, usageError } from '../support/errors.js';
import { someOf, suggest } from '../support/words.js';
import { type ChangeOptions, reportPlan, syncDraft } from '../sync/change-workspace.js';
import { fetchTemplate } from '../templates/read.js';
import { recordTemplate } from '../templates/record.js';
import { hasAsset } from '../workspace/assets.js';
import { applyToWorkspace, exclusively } from '../workspace/exclusive.js';
import { LAYOUT } from '../workspace/layout.js';
import { type LockFile, readLock, writeLock } from '../workspace/lock-file.js';
import { requireRoot } from '../workspace/root.js';
import { fromPackage, installRuntime, isOwnRuntime, runningRuntime } from '../workspace/runtime.js';
import { type FileSet, readTemplateCopy } from '../workspace/template-copy.js';
import { readWorkspace } from '../workspace/workspace.js';
import { adopt } from './adopt.js';
import { type FileOutcome, mergeShipped } from './merge-shipped.js';
import { readOldRuntime } from './old-runtime.js';
import { intactRuntime } from './repair-runtime.js';
import { layerScaffolds, shippedBy } from './shipped.js';
import { isOlder } from './versions.js';

export interface UpgradeOptions extends ChangeOptions {
  /** Also put back a damaged runtime and the shipped files that were deleted. */
  restore?: boolean;
  /** With `restore`, only these files and folders. */
  paths?: string[];
  /** A folder or git URL to follow from now on. */
  template?: string;
  /** Do not fetch the organisation's template. */
  offline?: boolean;
}

export interface UpgradeResult extends PlanResult {
  /** Undefined when a hand-made meta-repo was adopted. */
  from?: string;
  to: string;
  adopted: boolean;
  /** `own`: the workspace's own runtime ran, so there was no newer one to put in. */
  runtime: 'own' | 'package';
  template?: LockFile['template'];
  files: FileOutcome[];
  /** Files that hold conflict markers. */
  conflicts: string[];
}

async function newOverlay(draft: Draft, lock: LockFile, options: UpgradeOptions): Promise<FileSet> {
  const { template: given, cwd = process.cwd() } = options;
  if (given !== undefined) return recordTemplate(draft, urlFromRoot(given, cwd, draft.root), await fetchTemplate(given, cwd));
  if (!lock.template || options.offline || options.restore) return readTemplateCopy(draft);
  const { source } = lock.template;
  const fetched = await fetchTemplate(source, draft.root).catch((error) => {
    if (!(error instanceof MetarepoError)) throw error;
    const hint = 'Nothing was changed. Give its new place with --template, or upgrade without it with --offline.';
    throw failure('template-unavailable', `The template ${source} could not be read: ${error.message}`, hint);
  });
  return recordTemplate(draft, source, fetched);
}

function restorer(root: string, shipped: FileSet, options: UpgradeOptions): (file: string) => boolean {
  const { restore = false, paths = [], cwd = process.cwd() } = options;
  if (paths.length > 0 && !restore) throw usageError('usage', '`upgrade` takes paths only with --restore.', 'Add --restore.');
  const targets = paths.map((typed) => relativePath(root, path.resolve(root, cwd, typed)));
  const unknown = targets.find((target) => ![...shipped.keys(), LAYOUT.runtime].some((file) => isWithin(file, target)));
  if (unknown) {
    const hint = '`yarn metarepo upgrade --restore --dry-run` lists what can be put back.';
    throw usageError('not-shipped', `${unknown} is not a shipped file.`, suggest(unknown, shipped.keys(), hint));
  }
  return (file) => restore && (targets.length === 0 || targets.some((target) => isWithin(file, target)));
}

/** Swaps the runtime in the draft. Returns the old one, as far as its templates go, and the new. */
async function swapRuntime(draft: Draft, adopted: boolean, mends: boolean): Promise<[FileSet, FileSet]> {
  if (!adopted && isOwnRuntime(draft.root)) {
    const own = await intactRuntime(draft);
    installRuntime(draft, own);
    return [own, own];
  }
  const running = runningRuntime();
  const old = adopted ? undefined : await readOldRuntime(draft, { running, mendsChanged: mends, below: 'assets/' });
  if (old?.damaged.length && !mends) {
    draft.report('warning', LAYOUT.runtime, {
      code: 'damaged-runtime',
      message: `The old runtime was not as installed (${someOf(old.damaged, 3)}), and its templates are the base of the merge.`,
      hint: 'Review the result with `git diff`.',
    });
  }
  installRuntime(draft, running);
  return [old?.files ?? new Map(), running];
}

async function upgradeDraft(draft: Draft, options: UpgradeOptions): Promise<Omit<UpgradeResult, keyof PlanResult>> {
  const adopted = !draft.exists(LAYOUT.lock);
  const workspace = readWorkspace(draft);
  const from = adopted ? undefined : readLock(draft).templateVersion;
  if (from && isOlder(PACKAGE_VERSION, from)) {
    const message = `This workspace is at ${from}, which is newer than this package (${PACKAGE_VERSION}).`;
    throw usageError('newer-workspace', message, `Run \`${fromPackage('latest')} upgrade\`. Nothing was changed.`);
  }
  const [old, next] = await swapRuntime(draft, adopted, !!options.restore);
  if (adopted) adopt(draft);
  const lock = readLock(draft);
  const [oldOverlay, overlay] = [readTemplateCopy(draft), await newOverlay(draft, lock, options)];
  const stamped = unique([...lock.stamped, ...CORE_ASSETS]).filter(hasAsset);
  const wasOurs = ([file]: [string, Buffer]): boolean => file in lock.owned.scaffolds || oldOverlay.has(file);
  const [oldLayers = [], layers = []] = [old, next].map((runtime) =>
    [...layerScaffolds(runtime, workspace, lock.answers)].filter(wasOurs),
  );
  const before = new Map([...oldLayers, ...shippedBy(old, lock.stamped, lock.answers), ...oldOverlay]);
  const after = new Map([...layers, ...shippedBy(next, stamped, lock.answers), ...overlay]);
  const files = await mergeShipped(draft, { before, after, restores: restorer(draft.root, after, options) });

  const merged = readLock(draft);
  for (const [file, text] of layers)
    if (file in merged.owned.scaffolds) merged.owned.scaffolds[file] = hashOf(text.toString().trim());
  writeLock(draft, { ...merged, templateVersion: PACKAGE_VERSION, stamped });
  const runtime = isOwnRuntime(draft.root) ? 'own' : 'package';
  return { from, to: PACKAGE_VERSION, adopted, runtime, template: merged.template, files, conflicts: merged.conflicts ?? [] };
}

/** An error that would leave part of the upgrade undone. A repair or an adoption goes on past the team's own faults. */
function findBlocker(problems: readonly Problem[], conflicts: readonly string[], isLenient: boolean): Problem | undefined {
  const isFatal = ({ path: file }: Problem): boolean =>
    isLenient ? isWithin(LAYOUT.runtime, file) || file.startsWith('.metarepo') : !conflicts.includes(file);
  return problems.find((problem) => problem.level === 'error' && isFatal(problem));
}

/** Swaps the runtime for the running one and merges template changes in, all at once. It adopts a hand-made meta-repo. */
export async function upgrade(options: UpgradeOptions = {}): Promise<UpgradeResult> {
  const root = requireRoot(options);
  const run = async (): Promise<UpgradeResult> => {
    const draft = new Draft(root);
    const result = await upgradeDraft(draft, options);
    await syncDraft(draft);
    const plan = draft.plan();
    const blocker = findBlocker(plan.problems, result.conflicts, result.adopted || !!options.restore);
    if (blocker) throw failure(blocker.code, blocker.message, `${blocker.hint} Then upgrade again. Nothing was changed.`);
    if (!options.dryRun) applyToWorkspace(root, plan.changes);
    return { ...result, ...reportPlan(plan, !!options.dryRun) };
  };
  return options.dryRun ? run() : exclusively(root, options, run);
}
