import { type Command, defineCommand } from '../../command.js';
import { NETWORK } from '../../options.js';
import { reposFailure } from '../../print.js';
import { printOutcomes } from '../../print-outcomes.js';
import { INSTALL, installFailure, printNewTree, TREE, thenInstall } from './common.js';

export const SHARE_COMMANDS: Command[] = [
  defineCommand({
    name: 'refresh',
    summary: 'Bring a tree up to date with the workspace and the remotes',
    details:
      "It takes in the workspace's context as it now is, restores deleted worktrees, and fast-forwards each repo to what was saved elsewhere and to the branch that it started from.",
    args: TREE,
    options: {
      rebase: { type: 'boolean', summary: 'Rebase repos that have commits of their own. A conflict leaves the repo as it was' },
      noFetch: { type: 'boolean', summary: 'Reach no remote' },
      ...NETWORK,
    },
    examples: ['tree refresh fix-login --rebase'],
    run: async (input) => (await import('../../../trees/refresh.js')).refreshTree(input),
    print: ({ repos }, out) => printOutcomes(repos, out),
    failure: reposFailure,
  }),
  defineCommand({
    name: 'save',
    summary: "Push a tree's branches, and record it at the workspace's remote",
    details: 'It pushes no other branch and no tag, and commits nothing.',
    args: TREE,
    options: NETWORK,
    examples: ['tree save fix-login'],
    run: async (input) => (await import('../../../trees/save.js')).saveTree(input),
    print({ repos, recorded, name }, out) {
      printOutcomes(repos, out);
      if (recorded) out.line(`Saved. On another machine, run \`yarn metarepo tree open ${name}\`.`);
    },
    failure: reposFailure,
  }),
  defineCommand({
    name: 'open',
    summary: 'Rebuild a saved tree, cloning what is missing',
    args: { name: { summary: 'The saved tree' } },
    options: { ...INSTALL, ...NETWORK },
    examples: ['tree open fix-login'],
    run: async (input, terminal) =>
      thenInstall(await (await import('../../../trees/open.js')).openTree(input), input.install, terminal),
    print: printNewTree,
    failure: installFailure,
  }),
  defineCommand({
    name: 'forget',
    summary: "Delete a saved tree's record from the workspace's remote",
    details: 'Its branches stay, and so does the tree on any machine that has it.',
    args: { name: { summary: 'The saved tree', value: 'tree' } },
    options: { timeout: NETWORK.timeout },
    examples: ['tree forget fix-login'],
    run: async (input) => (await import('../../../trees/save.js')).forgetTree(input),
    print: ({ name }, out) => out.line(`The remote no longer lists ${name}. Its branches stay.`),
  }),
];
