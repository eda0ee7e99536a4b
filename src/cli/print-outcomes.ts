import { groupBy } from '../support/collections.js';
import type { ErrorInfo } from '../support/errors.js';
import { plural, someOf } from '../support/words.js';
import type { Cell, Output, Tone } from './output.js';

export interface RepoOutcome {
  name: string;
  path: string;
  outcome: string;
  detail?: string;
  hint?: string;
  movedFrom?: string;
  error?: ErrorInfo;
}

const TONES: Record<string, Tone> = { unchanged: 'dim', skipped: 'warn', failed: 'bad', blocked: 'bad' };
/** Past this many rows that say the same, one row counts them. */
const MOST_ALIKE = 15;

/** `words` has what to call an outcome, where its own name will not do. */
export function printCounts(repos: readonly RepoOutcome[], out: Output, words: Record<string, string> = {}): void {
  const counts = [...groupBy(repos, (repo) => repo.outcome)].map(
    ([outcome, { length }]) => `${length} ${words[outcome] ?? outcome}`,
  );
  out.line(repos.length > 0 ? `${plural(repos.length, 'repo')}: ${counts.join(', ')}.` : 'No repo is selected.');
}

/** What happened where, and then what to do about it. */
export function printOutcomes(repos: readonly RepoOutcome[], out: Output, { fold = true } = {}): void {
  const said = (repo: RepoOutcome): string =>
    [repo.movedFrom && repo.error && repo.detail, repo.error?.message ?? repo.detail].filter(Boolean).join('; ');
  const alike = groupBy(repos, (repo) => `${repo.outcome} ${said(repo)}`);
  const rows = repos.flatMap((repo): Cell[][] => {
    const others = alike.get(`${repo.outcome} ${said(repo)}`) ?? [];
    const isFolded = fold && others.length > MOST_ALIKE && !repo.error;
    if (isFolded && others[0] !== repo) return [];
    const where = isFolded ? plural(others.length, 'repo') : repo.path === '.' ? '(workspace)' : repo.path;
    return [[{ text: repo.outcome, tone: TONES[repo.outcome] ?? 'good' }, where, said(repo)]];
  });
  out.table(rows, { indent: '  ' });
  const hints = [...groupBy(repos, (repo) => repo.error?.hint ?? repo.hint)].filter(([hint]) => hint);
  for (const [hint, affected] of hints.slice(0, 5)) {
    const names = affected.map(({ name }) => name);
    out.line({ text: `  ${someOf(names, 3)}: ${hint}`, tone: 'dim' });
  }
}
