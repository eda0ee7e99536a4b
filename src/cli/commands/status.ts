import { type RepoStatus, status } from '../../clones/status.js';
import { defineCommand } from '../command.js';
import { SELECTION } from '../options.js';
import type { Cell } from '../output.js';
import { printFocus, printNoRepos, printOrphans, reposFailure } from '../print.js';

const count = (value: number | undefined): Cell => (value ? { text: String(value), tone: 'warn' } : { text: '-', tone: 'dim' });

function row(repo: RepoStatus): Cell[] {
  if (repo.error) return [repo.path, { text: repo.error.message, tone: 'bad' }];
  if (!repo.cloned) return [repo.path, { text: 'not cloned', tone: 'dim' }];
  const branch = repo.branch ?? `detached at ${repo.commit?.slice(0, 7)}`;
  const kinds = (['conflicted', 'staged', 'modified', 'untracked'] as const).flatMap((kind) =>
    repo[kind] ? `${repo[kind]} ${kind}` : [],
  );
  return [
    repo.path,
    repo.operation ? { text: `${branch} (${repo.operation})`, tone: 'bad' } : branch,
    kinds.length > 0 ? { text: kinds.join(', '), tone: 'warn' } : { text: 'clean', tone: 'good' },
    repo.branch && !repo.upstream ? { text: 'unpushed', tone: 'warn' } : count(repo.ahead),
    count(repo.behind),
    count(repo.stashes),
  ];
}

export default defineCommand({
  name: 'status',
  summary: "Show each clone's branch, changes, commits ahead and behind, and stashes",
  details: 'It reaches no remote: ahead and behind are as of the last fetch or update.',
  options: SELECTION,
  examples: ['status', 'status --tag web --json'],
  run: (input) => status(input),
  print(result, out) {
    printFocus(result, out);
    if (result.repos.length === 0) printNoRepos(out);
    else out.table(result.repos.map(row), { header: ['REPO', 'BRANCH', 'CHANGES', 'AHEAD', 'BEHIND', 'STASHES'] });
    if (result.repos.length > 0 && result.repos.every(({ cloned }) => !cloned)) out.line('To clone them, run `yarn setup`.');
    printOrphans(result.orphans, out);
    for (const note of result.notes) out.line(note);
  },
  failure: reposFailure,
});
