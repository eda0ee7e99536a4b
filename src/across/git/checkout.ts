import { gitAnswer } from '../../git/run.js';
import { refProblem } from '../../git/url.js';
import { usageError } from '../../support/errors.js';
import {
  block,
  blockIfBusy,
  blockIfConflicted,
  blockIfInTheWay,
  type Checkout,
  type GitBatchOptions,
  type GitBatchResult,
  NOT_CLONED,
  runBatch,
  skip,
  type Verdict,
} from './batch.js';
import { strayCommit } from './history.js';
import { switchTo } from './move.js';
import { commitOf, defaultBranchOf, namedStart, readSource, type Source, shortRef } from './start-point.js';
import { surveyWay } from './way.js';

export interface GitCheckoutOptions extends GitBatchOptions {
  /** A branch, tag or commit. */
  branch?: string;
  /** Make the branch. */
  create?: boolean;
  /** Where a new branch starts. Default: where each repo is. */
  from?: string;
  /** Go to each repo's default branch, or its pin. */
  default?: boolean;
}

interface Move {
  commit: string | undefined;
  args: string[];
  detail: string;
}

const lacks = (ref: string): string => `has no "${ref}"`;

async function planNewBranch({ status }: Checkout, source: Source, branch: string, from?: string): Promise<Move | Verdict> {
  const ref = `refs/heads/${branch}`;
  if (source.refs.has(ref)) return block(`already has a branch ${branch}`, 'Leave out -b there, or use another name.');
  const rival = [...source.refs.keys()].find((known) => known.startsWith(`${ref}/`) || ref.startsWith(`${known}/`));
  if (rival) return block(`its branch ${shortRef(rival)} is in the way of that name`, 'Use another name.');
  const args = ['--no-track', '--create', branch];
  if (from === undefined) return { commit: undefined, args, detail: `${branch}, new from ${status.branch ?? 'its commit'}` };
  const start = await namedStart(source, from);
  if (!start) return block(lacks(from), 'Fetch it, or leave that repo out with --exclude.');
  return { commit: start.base, args: [...args, start.base], detail: `${branch}, new from ${shortRef(start.from)}` };
}

async function planSwitch({ folder, status, isChosen }: Checkout, source: Source, name: string): Promise<Move | Verdict> {
  const [local, tracking] = [`refs/heads/${name}`, `refs/remotes/${source.remote}/${name}`];
  if (source.refs.has(local)) {
    const holder = await gitAnswer(folder, ['for-each-ref', '--format=%(worktreepath)', local]);
    if (holder) return block(`${name} is checked out in ${holder}`, 'Work on it there.');
    return { commit: local, args: ['--no-guess', name], detail: name };
  }
  if (source.refs.has(tracking))
    return { commit: tracking, args: ['--create', name, '--track', tracking], detail: `${name}, from the remote` };
  const commit = await commitOf(folder, name);
  if (commit === status.commit && status.branch === null) return skip(`already at ${name}`);
  if (commit) return { commit, args: ['--detach', commit], detail: `detached at ${name}` };
  // A change that touches three of forty repos has its branch in only those.
  return isChosen ? block(lacks(name), 'Make it with -b, or leave that repo out with --exclude.') : skip(lacks(name));
}

async function check(checkout: Checkout, options: GitCheckoutOptions): Promise<Verdict> {
  const { workspace, repo, folder, status } = checkout;
  const source = await readSource(workspace, repo);
  const name = options.branch ?? defaultBranchOf(source, repo);
  if (name === undefined) return skip('has no default branch yet');
  if (status.branch === name) return skip(`already on ${name}`);
  const move =
    blockIfBusy(status) ??
    blockIfConflicted(status) ??
    (await (options.create ? planNewBranch(checkout, source, name, options.from) : planSwitch(checkout, source, name)));
  if ('outcome' in move) return move;
  const target = status.commit && move.commit;
  const way = target ? await surveyWay(workspace.root, repo.path, target) : undefined;
  const overwriting = blockIfInTheWay(way?.blocking ?? []);
  if (overwriting) return overwriting;
  if (target && status.branch === null && (await strayCommit(folder, 'HEAD', '--branches', target)))
    return block('its detached HEAD has commits that no branch holds', 'Keep them with `git branch <name>` there.');
  return {
    outcome: 'switched',
    detail: move.detail,
    apply: async () => {
      await way?.clear();
      await switchTo(folder, move.args);
    },
  };
}

export async function gitCheckout(options: GitCheckoutOptions): Promise<GitBatchResult> {
  const { branch, create, from } = options;
  const usage = (message: string): Error =>
    usageError('usage', message, 'For example: metarepo git checkout -b fix-login --from main');
  if (options.default ? branch !== undefined || create : branch === undefined) throw usage('Give either a branch or --default.');
  if (from !== undefined && !create) throw usage('--from says where a new branch starts, so it needs -b.');
  const problem = branch !== undefined && (branch === 'HEAD' ? 'is not a branch' : refProblem(branch));
  if (problem) throw usage(`"${branch}" ${problem}.`);
  if (from?.startsWith('-')) throw usage(`"${from}" ${refProblem(from)}.`);
  const result = await runBatch(options, { name: 'checkout', check: (checkout) => check(checkout, options) });
  const cloned = result.repos.filter(({ detail }) => detail !== NOT_CLONED);
  if (branch && cloned.length > 0 && cloned.every(({ outcome, detail }) => outcome === 'skipped' && detail === lacks(branch)))
    throw usageError('unknown-ref', `No repo has "${branch}".`, 'Make it with -b, or fetch it with `yarn update`.');
  return result;
}
