import { failure, usageError } from '../../../support/errors.js';
import { someOf } from '../../../support/words.js';
import { describeTree, listTrees, requireTree, type Tree, type TreeOptions } from '../../../trees/find.js';
import type { MemberStatus } from '../../../trees/status.js';
import { type Command, defineCommand } from '../../command.js';
import type { Cell } from '../../output.js';
import { reposFailure } from '../../print.js';
import { TREE } from './common.js';

const count = (value: number | undefined): Cell => (value ? { text: String(value), tone: 'warn' } : { text: '-', tone: 'dim' });

const labelOf = ({ path }: MemberStatus): string => (path === '.' ? '(workspace)' : path);

function statusRow(repo: MemberStatus, branch: string): Cell[] {
  const where = labelOf(repo);
  if (repo.error || repo.outcome === 'missing')
    return [where, { text: repo.error?.message ?? 'missing: run `tree refresh`', tone: 'bad' }];
  const elsewhere: Cell = repo.branch === branch ? '' : { text: repo.branch ? `on ${repo.branch}` : 'detached', tone: 'warn' };
  return [where, repo.from ?? '', count(repo.ahead), count(repo.behind), count(repo.changes), count(repo.unpushed), elsewhere];
}

function readyTree(options: TreeOptions): Tree {
  const tree = describeTree(requireTree(options));
  if (tree.state !== 'missing') return tree;
  throw failure(
    'folder-missing',
    `${tree.path} was deleted.`,
    `Run \`yarn metarepo tree refresh ${tree.name}\`, or \`tree down\`.`,
  );
}

export const LOOK_COMMANDS: Command[] = [
  defineCommand({
    name: 'list',
    summary: 'Show the trees on this machine',
    options: { saved: { type: 'boolean', summary: "Also ask the workspace's remote which trees were saved" } },
    examples: ['tree list'],
    run: async (input) => ({
      ...listTrees(input),
      saved: input.saved ? await (await import('../../../trees/save.js')).listSavedTrees(input) : undefined,
    }),
    print({ trees, saved }, out) {
      const rows = trees.map(({ name, current, branch, repos, state, path }): Cell[] => [
        { text: current ? `${name} (here)` : name, tone: current ? 'accent' : undefined },
        branch,
        someOf(
          repos.map((repo) => repo.name),
          4,
        ),
        state === 'ready' ? path : { text: `${path} (${state})`, tone: 'bad' },
      ]);
      if (rows.length > 0) out.table(rows, { header: ['TREE', 'BRANCH', 'REPOS', 'PATH'] });
      else out.line('There are no trees here. Make one with `yarn metarepo tree new <name>`.');
      if (saved) out.line(saved[0] ? `Saved, for \`tree open\`: ${saved.join(', ')}.` : 'None is saved.');
    },
  }),
  defineCommand({
    name: 'status',
    summary: "Show each of a tree's repos: its commits, changes and unpushed work",
    args: TREE,
    examples: ['tree status fix-login'],
    run: async (input) => (await import('../../../trees/status.js')).treeStatus(input),
    print({ name, branch, path, workspace, repos }, out) {
      const members = [...repos, workspace];
      out.line({ text: name, tone: 'bold' }, ` on ${branch}, in ${path}`);
      out.table(
        members.map((repo) => statusRow(repo, branch)),
        { header: ['REPO', 'FROM', 'AHEAD', 'BEHIND', 'CHANGES', 'UNPUSHED', ''] },
      );
      const isSafe = members.every(({ unsaved }) => unsaved?.length === 0);
      out.line({ text: isSafe ? 'Taking it down would lose no work.' : 'Only in this tree:', tone: 'dim' });
      out.table(
        members.flatMap((repo) => (repo.unsaved?.[0] ? [[labelOf(repo), repo.unsaved.join(', ')]] : [])),
        { indent: '  ' },
      );
    },
    failure: reposFailure,
  }),
  defineCommand({
    name: 'path',
    summary: "Print a tree's folder",
    args: TREE,
    examples: ['tree path fix-login'],
    run: (input) => readyTree(input),
    print: ({ path }, out) => out.line(path),
  }),
  defineCommand({
    name: 'shell',
    summary: 'Start your shell, or a program such as an agent, in a tree',
    details: 'It gets METAREPO_TREE, for your prompt.',
    args: TREE,
    rest: 'program',
    examples: ['tree shell fix-login', 'tree shell fix-login -- claude'],
    async run(input, { rest, json, out }) {
      const { name, path } = readyTree(input);
      const { commandEnvironment, runProcess } = await import('../../../across/process.js');
      if (json && !rest[0]) throw usageError('usage', 'With --json, `tree shell` needs a program.', 'Put it after `--`.');
      if (!rest[0] && process.stdin.isTTY) out.line({ text: `You are in the tree ${name}. \`exit\` leaves it.`, tone: 'dim' });
      const shell = process.env.SHELL || process.env.ComSpec || 'sh';
      // Ctrl-C is for the program in front.
      const ignore = (): void => {};
      process.on('SIGINT', ignore);
      const env = { ...commandEnvironment(), METAREPO_TREE: name };
      const { exitCode, ended, stdout, stderr } = await runProcess(path, rest[0] ? rest : [shell], { env, inherit: !json });
      process.off('SIGINT', ignore);
      if (ended?.startsWith('not-'))
        throw failure('command-not-found', `"${rest[0] ?? shell}" could not be started.`, 'Check its name and the PATH.');
      return { name, path, program: rest[0], programExitCode: exitCode, stdout, stderr };
    },
    failure: ({ program, programExitCode: code }) =>
      program && code !== 0
        ? { code: 'command-failed', message: `${program} exited with ${code ?? 'a signal'}.`, hint: '' }
        : undefined,
  }),
];
