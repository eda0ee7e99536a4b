import { plural } from '../../../support/words.js';
import type { RemovalResult } from '../../../trees/edit.js';
import { findTree } from '../../../trees/find.js';
import { type Command, defineCommand, type Place } from '../../command.js';
import { NETWORK, SELECTION } from '../../options.js';
import type { Output } from '../../output.js';
import { printOutcomes } from '../../print-outcomes.js';
import { INSTALL, installFailure, printBuilt, printNewTree, TREE, thenInstall } from './common.js';

const NAMES = { names: { summary: 'Repos, groups or tags', optional: true, variadic: true, value: 'repo|group|tag' } } as const;
const START = {
  from: { type: 'string', value: 'ref', summary: "Start here (default: each repo's default branch, as last fetched)" },
  fetch: { type: 'boolean', summary: 'Fetch first' },
  ...INSTALL,
  ...NETWORK,
} as const;
const FORCE = { force: { type: 'boolean', summary: 'Lose uncommitted files. Unpushed commits stay on their branch' } } as const;

/** Inside a tree, its name may be left out before the repos. */
function withImpliedName<Input extends Place & { name: string | undefined; names: string[] }>(input: Input): Input {
  const { name, names } = input;
  if (name === undefined || findTree(input) || !findTree({ ...input, name: undefined })) return input;
  return { ...input, name: undefined, names: [name, ...names] };
}

function printRemoved({ repos }: RemovalResult, out: Output, done: string): void {
  const kept = (branches: string[]): string => (branches[0] ? `its commits stay on ${branches.join(' and ')}` : '');
  printOutcomes(
    repos.map((repo) => ({ ...repo, detail: kept(repo.keptBranches) })),
    out,
  );
  out.line(done);
}

export const EDIT_COMMANDS: Command[] = [
  defineCommand({
    name: 'new',
    summary: 'Make a tree of the selected repos',
    details: 'It makes every worktree or none. Without a selection it takes the focus, else every clone.',
    args: { name: { summary: 'A name for the tree' }, ...NAMES },
    options: {
      ...SELECTION,
      branch: { type: 'string', value: 'branch', summary: 'Its branch (default: tree/<name>)' },
      ...START,
    },
    examples: ['tree new fix-login api web', 'tree new hotfix --group backend --from v2.1.0 --install'],
    run: async (input, terminal) =>
      thenInstall(await (await import('../../../trees/create.js')).createTree(input), input.install, terminal),
    print: printNewTree,
    failure: installFailure,
  }),
  defineCommand({
    name: 'add',
    summary: 'Add repos to a tree',
    args: { ...TREE, ...NAMES },
    options: { ...SELECTION, ...START },
    examples: ['tree add fix-login mobile'],
    run: async (input, terminal) =>
      thenInstall(await (await import('../../../trees/edit.js')).addToTree(withImpliedName(input)), input.install, terminal),
    print: (result, out) =>
      printBuilt(
        result,
        out,
        result.repos[0]
          ? `Added ${plural(result.repos.length, 'repo')} to ${result.name}.`
          : `The tree ${result.name} has those already.`,
      ),
    failure: installFailure,
  }),
  defineCommand({
    name: 'remove',
    summary: 'Take repos out of a tree, unless work would be lost',
    args: { ...TREE, ...NAMES },
    options: { ...SELECTION, ...FORCE },
    examples: ['tree remove fix-login mobile'],
    run: async (input) => (await import('../../../trees/edit.js')).removeFromTree(withImpliedName(input)),
    print: (result, out) => printRemoved(result, out, `Took ${plural(result.repos.length, 'repo')} out of ${result.name}.`),
  }),
  defineCommand({
    name: 'down',
    summary: 'Remove a tree, unless work would be lost',
    details:
      'It checks every repo first, and refuses over uncommitted, untracked or unpushed work, and over notes outside the repos. Files that a repo ignores are deleted with it, but it refuses over a new or edited .env.',
    args: { name: { summary: 'The tree to remove', value: 'tree' } },
    options: FORCE,
    examples: ['tree down fix-login'],
    run: async (input) => (await import('../../../trees/edit.js')).takeDownTree(input),
    print: (result, out) => printRemoved(result, out, `The tree ${result.name} is gone.`),
  }),
];
