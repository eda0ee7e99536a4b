import type { GitBatchResult } from '../../across/git/batch.js';
import { gitCheckout } from '../../across/git/checkout.js';
import { gitAdd, gitCommit } from '../../across/git/commit.js';
import { gitPull, gitPush, gitSync } from '../../across/git/exchange.js';
import type { ErrorInfo } from '../../support/errors.js';
import { someOf } from '../../support/words.js';
import { defineCommand } from '../command.js';
import { DRY_RUN, NETWORK, SELECTION } from '../options.js';
import type { Output } from '../output.js';
import { printFocus, reposFailure } from '../print.js';
import { printCounts, printOutcomes } from '../print-outcomes.js';

const SHARED = { ...SELECTION, ...DRY_RUN } as const;
const SET_UPSTREAM = { setUpstream: { type: 'boolean', short: 'u', summary: 'Publish branches that the remote lacks' } } as const;

const REPORT = {
  print(result: GitBatchResult, out: Output): void {
    printFocus(result, out);
    printOutcomes(result.repos, out);
    printCounts(result.repos, out);
  },
  failure(result: GitBatchResult): ErrorInfo | undefined {
    const blocked = result.repos.filter(({ outcome }) => outcome === 'blocked').map(({ name }) => name);
    if (blocked.length === 0) return reposFailure(result);
    const hint = 'Put that right, or leave those out with --exclude.';
    return { code: 'blocked', message: `No repo was changed, because of ${someOf(blocked)}.`, hint };
  },
};

export default defineCommand({
  name: 'git',
  summary: 'Branch, commit, push and pull in many repos as in one',
  details:
    'Each command checks every selected repo before it changes any, and skips those with nothing to do. Committing and pushing need a selection, a focus or a tree. For any other git command, use `exec -- git ...`.',
  otherwise: '`metarepo status` shows every repo. For any other, use `exec -- git ...`.',
  examples: [
    'git checkout -b fix-login --repo api,web',
    'git commit -a -m "Fix login" --repo api,web',
    'git push -u --repo api,web',
  ],
  subcommands: [
    defineCommand({
      name: 'checkout',
      summary: 'Switch to a branch, or make one',
      args: { branch: { summary: 'A branch, tag or commit', optional: true } },
      options: {
        create: { type: 'boolean', short: 'b', summary: 'Make the branch' },
        from: { type: 'string', value: 'ref', summary: 'Where the new branch starts (default: where each repo is)' },
        default: { type: 'boolean', summary: "Go to each repo's default branch, or its pin" },
        ...SHARED,
      },
      examples: ['git checkout -b fix-login --from main --group backend', 'git checkout --default'],
      run: (input) => gitCheckout(input),
      ...REPORT,
    }),
    defineCommand({
      name: 'add',
      summary: 'Stage changes',
      args: {
        paths: {
          summary: "Paths or globs in each repo, or starting with one repo's folder (default: all)",
          optional: true,
          variadic: true,
        },
      },
      options: { everything: { type: 'boolean', short: 'A', summary: 'As without paths' }, ...SHARED },
      examples: ['git add', 'git add package.json --tag node'],
      run: (input) => gitAdd(input),
      ...REPORT,
    }),
    defineCommand({
      name: 'commit',
      summary: 'Commit what is staged, with one message',
      options: {
        message: { type: 'repeated', short: 'm', summary: 'The message. Each further one is a paragraph' },
        tracked: { type: 'boolean', short: 'a', summary: 'Also commit unstaged changes of tracked files' },
        noVerify: { type: 'boolean', summary: "Skip the repos' commit hooks" },
        ...SHARED,
      },
      examples: ['git commit -m "Fix login" --repo api,web'],
      run: (input) => gitCommit({ ...input, message: input.message.join('\n\n') }),
      ...REPORT,
    }),
    defineCommand({
      name: 'push',
      summary: 'Push each current branch that has new commits',
      options: { ...SET_UPSTREAM, ...SHARED, ...NETWORK },
      examples: ['git push -u --repo api,web'],
      run: (input) => gitPush(input),
      ...REPORT,
    }),
    defineCommand({
      name: 'pull',
      summary: 'Fast-forward each current branch to its upstream',
      options: { rebase: { type: 'boolean', summary: 'Rebase branches that have diverged' }, ...SHARED, ...NETWORK },
      examples: ['git pull --rebase'],
      run: (input) => gitPull(input),
      ...REPORT,
    }),
    defineCommand({
      name: 'sync',
      summary: 'Pull with a rebase, then push',
      options: { ...SET_UPSTREAM, ...SHARED, ...NETWORK },
      examples: ['git sync --group backend'],
      run: (input) => gitSync(input),
      ...REPORT,
    }),
  ],
});
