import type { DoctorCheck, Finding } from '../doctor/check.js';
import { Draft } from '../files/draft.js';
import { unique } from '../support/collections.js';
import { LOCAL_JOBS, mapParallel } from '../support/parallel.js';
import { someOf } from '../support/words.js';
import { changeWorkspace } from '../sync/change-workspace.js';
import { deriveTrackedFiles } from '../sync/derive.js';
import { isCloned, type Workspace } from '../workspace/workspace.js';
import { bridgeableDirs, hiddenWorkWarning, maintainBridges } from './bridges.js';
import { readSummary } from './record.js';

const rebuild = ({ root }: Workspace): Promise<unknown> => changeWorkspace({ root }, () => {}, { thorough: true });

async function run(workspace: Workspace): Promise<Finding[] | undefined> {
  if (workspace.config.bridges === false) return undefined;
  const draft = new Draft(workspace.root);
  const context = await deriveTrackedFiles(draft);
  const before = new Set(draft.plan().changes.map((change) => change.path));
  await maintainBridges(context, { thorough: true });
  const changed = draft.plan().changes.flatMap(({ path }) => (before.has(path) ? [] : path));
  const cloned = workspace.repos.filter((repo) => isCloned(workspace, repo));
  const stale = unique(changed.flatMap((file) => cloned.findLast((repo) => file.startsWith(`${repo.path}/`))?.path ?? []));

  const findings: Finding[] = [];
  if (stale.length > 0) {
    const message = `Bridges are missing or out of date in ${someOf(stale)}.`;
    findings.push({ level: 'warning', code: 'stale-bridge', message, hint: 'Run `yarn metarepo doctor --fix`.', fix: rebuild });
  }
  for (const { path } of cloned.filter((repo) => !stale.includes(repo.path))) {
    const dirs = bridgeableDirs(workspace.root, path);
    const summary = dirs && readSummary(dirs);
    const unreached = context.tools.filter(({ id, bridge }) => bridge && !summary?.reaches.includes(id));
    if (unreached.length === 0) continue;
    const cause = summary ? `the repo has or shows ${someOf(summary.taken)}` : 'it is a link to a folder outside the workspace';
    findings.push({
      level: 'warning',
      code: 'no-bridge',
      message: `Started in ${path}, ${someOf(unreached.map(({ name }) => name))} will miss some context: ${cause}.`,
      hint: 'Start the tool at the workspace root, or move what is in the way and run `yarn metarepo sync`.',
    });
  }
  const hidden = await mapParallel(cloned, LOCAL_JOBS, async ({ path }): Promise<Finding[]> => {
    const warning = await hiddenWorkWarning(workspace.root, path);
    return warning ? [{ level: 'warning', path, ...warning }] : [];
  });
  return [...findings, ...hidden.flat()];
}

export default [{ name: 'bridges', run }] satisfies DoctorCheck[];
