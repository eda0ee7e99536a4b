import { git, gitComplaint, tryGit } from '../../git/run.js';
import { failure, usageError } from '../../support/errors.js';
import { oneLine, plural, someOf } from '../../support/words.js';
import { pathspecsFor } from '../pathspecs.js';
import {
  block,
  blockIfBusy,
  type Checkout,
  type GitBatchOptions,
  type GitBatchResult,
  runBatch,
  skip,
  type Verdict,
} from './batch.js';

async function checkAdd({ workspace, repo, folder, status }: Checkout, paths: readonly string[]): Promise<Verdict> {
  const pathspecs = pathspecsFor(workspace, repo, paths);
  if (!pathspecs || status.changes === 0) return skip('nothing to add');
  // Git would refuse a path that only other repos have, so it is given the files that match here.
  const listing = await git(folder, [
    'ls-files',
    '-z',
    '--modified',
    '--deleted',
    '--others',
    '--exclude-standard',
    '--',
    ...pathspecs,
  ]);
  const files = [...new Set(listing.split('\0').filter(Boolean))];
  if (files.length === 0) return skip('nothing to add');
  if (status.conflicted > 0)
    return block('has unresolved conflicts', 'Resolve and add them there, or their markers would be committed.');
  const inner = files.filter((file) => file.endsWith('/'));
  if (inner.length > 0) return block(`${someOf(inner, 3)} is another git repo`, 'Ignore it, or name the paths to add.');
  const add = ['--literal-pathspecs', 'add', '--all', '--pathspec-from-file=-', '--pathspec-file-nul'];
  return {
    outcome: 'staged',
    detail: `${plural(files.length, 'file')}: ${someOf(files, 3)}`,
    apply: () => git(folder, add, { input: files.join('\0') }),
  };
}

/** Stages changes: those under `paths`, else all. */
export function gitAdd(options: GitBatchOptions & { paths?: string[] }): Promise<GitBatchResult> {
  return runBatch(options, { name: 'add', check: (checkout) => checkAdd(checkout, options.paths ?? []) });
}

export interface GitCommitOptions extends GitBatchOptions {
  message: string;
  /** Also commit unstaged changes of tracked files, as `git commit -a` does. */
  tracked?: boolean;
  noVerify?: boolean;
}

async function commit(folder: string, { message, tracked, noVerify }: GitCommitOptions): Promise<string> {
  const flags = [...(tracked ? ['--all'] : []), ...(noVerify ? ['--no-verify'] : [])];
  const result = await tryGit(folder, ['commit', '--quiet', '--file=-', '--cleanup=whitespace', ...flags], { input: message });
  if (result.ok) return git(folder, ['rev-parse', 'HEAD']);
  // A hook says why in its last lines.
  const cause = /^(fatal|error):/m.test(result.stderr)
    ? gitComplaint(result)
    : oneLine((result.stderr || result.stdout).slice(-300));
  throw failure(
    'commit-failed',
    cause || 'a hook refused the commit',
    'Put that right and run the command again. The others are skipped then.',
  );
}

async function checkCommit({ folder, status }: Checkout, options: GitCommitOptions): Promise<Verdict> {
  if (status.conflicted > 0) return block('has unresolved conflicts', 'Resolve them first.');
  if (status.staged + (options.tracked ? status.modified : 0) === 0)
    return skip(status.changes > 0 ? `nothing staged, of ${plural(status.changes, 'change')}` : 'nothing to commit');
  const busy = blockIfBusy(status);
  if (busy) return busy;
  if (status.branch === null) return block('its HEAD is detached', 'Make a branch with `yarn metarepo git checkout -b <name>`.');
  if (!(await tryGit(folder, ['var', 'GIT_COMMITTER_IDENT'])).ok)
    return block('git has no name and email here', 'Set user.name and user.email with `git config`.');
  return {
    outcome: 'committed',
    detail: `on ${status.branch}`,
    async apply(outcome) {
      outcome.commit = await commit(folder, options);
      outcome.detail = `${outcome.commit.slice(0, 7)} on ${status.branch}`;
    },
  };
}

/** Commits what is staged in each selected repo, with one message. */
export async function gitCommit(options: GitCommitOptions): Promise<GitBatchResult> {
  if (!options.message.trim()) throw usageError('usage', '`git commit` needs a message.', 'Give it with -m.');
  return runBatch(options, {
    name: 'commit',
    needsSelection: true,
    serial: true,
    check: (checkout) => checkCommit(checkout, options),
  });
}
