// What several commands print the same way.
import type { RepoResult } from '../clones/outcome.js';
import type { ChangeSummary, PlanResult } from '../files/plan.js';
import type { HooksResult } from '../hooks/install.js';
import type { ErrorInfo } from '../support/errors.js';
import { plural, someOf } from '../support/words.js';
import { orphanHint } from '../workspace/excludes.js';
import { LAYOUT } from '../workspace/layout.js';
import type { Output, Tone } from './output.js';
import { printCounts, printOutcomes } from './print-outcomes.js';

const ACTION_TONES: Record<ChangeSummary['action'], Tone> = { create: 'good', update: 'accent', delete: 'bad' };

/** One line a file. The runtime's many files, and this machine's own, are counted instead. */
export function printPlan({ changes, dryRun }: PlanResult, out: Output): void {
  const isRuntime = ({ path }: ChangeSummary): boolean => path.startsWith(`${LAYOUT.runtime}/`);
  const runtime = changes.filter(isRuntime);
  const local = changes.filter((change) => change.local);
  const shown = changes.filter((change) => !change.local && !isRuntime(change));
  if (runtime[0]) shown.push({ ...runtime[0], path: `${LAYOUT.runtime}/ (${plural(runtime.length, 'file')})` });
  out.table(
    shown.map(({ action, path }) => [{ text: action, tone: ACTION_TONES[action] }, path]),
    { indent: '  ' },
  );
  if (local.length > 0)
    out.line({
      text: `  ${shown.length > 0 ? 'and' : dryRun ? 'would change' : 'changed'} ${plural(local.length, 'untracked file')} of this machine (excludes, bridges)`,
      tone: 'dim',
    });
  if (dryRun) out.line(changes.length > 0 ? 'Nothing was written.' : 'Nothing to change.');
}

/** The plan, then `done` unless it was a dry run. */
export function printChange(result: PlanResult, out: Output, done: string): void {
  printPlan(result, out);
  if (!result.dryRun) out.line(done);
}

export function printNoRepos(out: Output): void {
  out.line('There are no repos here. Add one with `yarn metarepo add repo <url>`.');
}

export function printFocus({ focus }: { focus?: string[] }, out: Output): void {
  if (focus) out.line({ text: `Focused on ${focus.join(', ')}. Add --all for every repo.`, tone: 'dim' });
}

/** A row for each repo that has news, then the hints, then the counts. */
export function printRepoResults(repos: readonly RepoResult[], out: Output, unchanged = 'up to date'): void {
  const news = repos.filter(({ outcome, detail }) => outcome !== 'unchanged' || detail?.endsWith('to push'));
  printOutcomes(news, out, { fold: false });
  if (repos.length > 0) printCounts(repos, out, { unchanged });
}

export function printOrphans(orphans: readonly string[], out: Output): void {
  if (!orphans[0]) return;
  const hint = orphanHint(orphans[0]);
  out.notice(
    'warning',
    `${plural(orphans.length, 'orphan')}, cloned here but not in the registry: ${someOf(orphans, 10)}.`,
    hint,
  );
}

export function printStale(stale: readonly string[], out: Output): void {
  if (stale.length > 0)
    out.line({ text: 'Generated files were committed out of date. Run `yarn metarepo sync` and commit.', tone: 'warn' });
}

export function printHooks({ outcome, detail, hint }: HooksResult, out: Output): void {
  if (detail) out.notice('warning', `The git hooks were not installed: ${detail}.`, hint);
  else if (outcome === 'installed') out.line('Installed the git hooks: a pull that brings commits now updates every clone.');
}

/** The `failure` of a command whose result has `repos`. */
export function reposFailure({
  repos,
}: {
  repos: readonly { name: string; outcome: string; error?: ErrorInfo }[];
}): ErrorInfo | undefined {
  const failed = repos.filter(({ outcome }) => outcome === 'failed');
  if (failed.length === 0) return undefined;
  const message = `${failed.length} of ${plural(repos.length, 'repo')} failed: ${someOf(failed.map(({ name }) => name))}.`;
  return { code: 'repos-failed', message, hint: 'Each is listed with its cause. Put that right and run the command again.' };
}
