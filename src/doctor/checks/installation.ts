import { ENTRY_ASSETS } from '../../../generators/workspace.js';
import { Draft } from '../../files/draft.js';
import { isCheckout } from '../../git/git-dir.js';
import { inspectHooks, installHooks } from '../../hooks/install.js';
import { someOf } from '../../support/words.js';
import { intactRuntime } from '../../upgrade/repair-runtime.js';
import { ASSETS_FOLDER } from '../../workspace/assets.js';
import { applyToWorkspace } from '../../workspace/exclusive.js';
import { LAYOUT } from '../../workspace/layout.js';
import { readLock } from '../../workspace/lock-file.js';
import { damagedRuntimeFiles, fromPackage, installRuntime } from '../../workspace/runtime.js';
import { renderShipped, stampShipped } from '../../workspace/stamp.js';
import { isCloned, type Workspace } from '../../workspace/workspace.js';
import { type Finding, finding } from '../check.js';

const applying =
  (edit: (draft: Draft) => unknown) =>
  async ({ root }: Workspace): Promise<void> => {
    const draft = new Draft(root);
    await edit(draft);
    applyToWorkspace(root, draft.plan().changes);
  };

function missingFiles(draft: Draft, assets: readonly string[]): string[] {
  return assets.flatMap((asset) => [...renderShipped(ASSETS_FOLDER, asset, {}).keys()]).filter((file) => !draft.exists(file));
}

export async function checkRuntime({ root }: Workspace): Promise<Finding[]> {
  const draft = new Draft(root);
  if (!draft.exists(LAYOUT.lock)) {
    const hint = `Run \`${fromPackage('latest')} upgrade\`. That overwrites nothing.`;
    return [finding('warning', 'not-adopted', 'This meta-repo was made by hand, and has no runtime or generated files.', hint)];
  }
  const findings: Finding[] = [];
  const damaged = damagedRuntimeFiles(draft);
  if (damaged.length > 0) {
    const hint = `Run \`${fromPackage(readLock(draft).templateVersion)} upgrade --restore ${LAYOUT.runtime}\`.`;
    const fix = applying(async (target) => installRuntime(target, await intactRuntime(target)));
    const message = `The runtime has files that are missing or changed: ${someOf(damaged, 3)}.`;
    findings.push(finding('error', 'damaged-runtime', message, hint, { path: LAYOUT.runtime, fix }));
  }
  const fix = applying((target) => stampShipped(target, ENTRY_ASSETS, { restore: true }));
  for (const path of missingFiles(draft, ENTRY_ASSETS))
    findings.push(
      finding('error', 'missing-script', `${path} is missing.`, `Run \`metarepo upgrade --restore ${path}\`.`, { path, fix }),
    );
  return findings;
}

export async function checkHooks(workspace: Workspace): Promise<Finding[] | undefined> {
  const { root } = workspace;
  const draft = new Draft(root);
  if (!isCheckout(root) || !draft.exists(LAYOUT.lock)) return undefined;
  const { outcome, detail, hint = '' } = await inspectHooks(root);
  if (outcome === 'present') {
    // Deleting a hook is how a team turns it off, so this is not fixed unasked.
    return missingFiles(draft, [LAYOUT.hooks]).map((path) =>
      finding(
        'warning',
        'missing-hook',
        `${path} is missing.`,
        `To have it back, run \`yarn metarepo upgrade --restore ${path}\`.`,
        { path },
      ),
    );
  }
  const isMissing = outcome === 'missing';
  // A checkout that was never set up, as in CI, needs no hooks.
  const level = isMissing && workspace.repos.some((repo) => isCloned(workspace, repo)) ? 'error' : 'warning';
  const fix = isMissing ? () => installHooks(root) : undefined;
  return [finding(level, `hooks-${outcome}`, `Git does not run the workspace's hooks: ${detail}.`, hint, { fix })];
}
