import { diskFault, git, gitComplaint, gitList, tryGit } from '../../git/run.js';
import type { CheckoutStatus } from '../../git/status.js';
import { unique } from '../../support/collections.js';
import { failure, usageError } from '../../support/errors.js';
import { oneLine, plural, someOf } from '../../support/words.js';
import { openWorkspace } from '../../workspace/workspace.js';
import { pathspecsOf } from '../pathspecs.js';
import {
  block,
  blockIfBusy,
  blockIfConflicted,
  type Checkout,
  type GitBatchOptions,
  type GitBatchResult,
  runBatch,
  skip,
  type Verdict,
} from './batch.js';

const UNSTAGED = ['ls-files', '-z', '--modified', '--deleted', '--others', '--exclude-standard'];

async function checkAdd({ folder, status }: Checkout, pathspecs: readonly string[] | undefined): Promise<Verdict> {
  // Git would refuse a path that only other repos have, so it is given the files that match here.
  const files = pathspecs && status.changes > 0 ? unique(await gitList(folder, [...UNSTAGED, '--', ...pathspecs])) : [];
  if (files.length === 0) return skip('nothing to add');
  const conflicted = blockIfConflicted(status);
  if (conflicted) return conflicted;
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
export async function gitAdd(options: GitBatchOptions & { paths?: string[] }): Promise<GitBatchResult> {
  const pathspecsIn = pathspecsOf(openWorkspace(options), options);
  return runBatch(options, { name: 'add', check: (checkout) => checkAdd(checkout, pathspecsIn(checkout.repo)) });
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
  throw (
    diskFault(result) ??
    failure(
      'commit-failed',
      cause || 'a hook refused the commit',
      'Put that right and run the command again. The others are skipped then.',
    )
  );
}

function nothingStaged({ changes, modified }: CheckoutStatus, { all, tracked }: GitCommitOptions): Verdict {
  if (changes === 0) return skip('nothing to commit');
  const shortcut = modified > 0 && !tracked ? ', or add -a to take the changes of tracked files' : '';
  const aside = all && !tracked ? ' Here --all means every repo.' : '';
  return skip(`nothing staged, of ${plural(changes, 'change')}`, `Stage with \`yarn metarepo git add\`${shortcut}.${aside}`);
}

async function checkCommit({ folder, status }: Checkout, options: GitCommitOptions): Promise<Verdict> {
  const conflicted = blockIfConflicted(status);
  if (conflicted) return conflicted;
  if (status.staged + (options.tracked ? status.modified : 0) === 0) return nothingStaged(status, options);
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
