// `exec` against myrepos, and `tree new` against plain git.
import fs from 'node:fs';
import path from 'node:path';
import { METAREPO } from '../../scratch.js';
import type { Bench } from '../harness.js';

const TREE_REPOS = 10;

const sourceFiles = (count: number): Record<string, string> =>
  Object.fromEntries(
    Array.from({ length: count }, (_, index) => [
      `src/m${index % 40}/f${index}.ts`,
      `export const v${index} = ${index};\n`.repeat(150),
    ]),
  );

function workspaceOf(bench: Bench, name: string, repos: number, files: number): { root: string; clones: string[] } {
  const urls = Array.from({ length: repos }, (_, index) => bench.push(`${name}-${index}`, sourceFiles(files)));
  const root = bench.createWorkspace(name, urls);
  const listed = JSON.parse(bench.run(root, [...METAREPO, 'list', '--json'])) as { repos: { path: string }[] };
  return { root, clones: listed.repos.map((repo) => repo.path) };
}

async function benchExec(bench: Bench): Promise<void> {
  const { root, clones } = workspaceOf(bench, 'exec', 100, 1);
  bench.write(root, { '.mrconfig': clones.map((clone) => `[${clone}]\n`).join('') });
  const mr = (jobs: string): string[] => ['mr', '--trust-all', '--quiet', jobs, 'run', 'true'];
  const times = await bench.time({
    ours: { cwd: root, command: [process.execPath, 'scripts/metarepo.mjs', 'exec', '--', 'true'] },
    eight: { cwd: root, command: mr('-j8') },
    unlimited: { cwd: root, command: mr('-j0') },
  });
  bench.compare(
    'exec -- true, 100 repos',
    times.ours.seconds,
    'mr -j',
    Math.min(times.eight.seconds, times.unlimited.seconds),
    1,
  );
}

async function benchTree(bench: Bench, files: number, target?: number): Promise<void> {
  const { root, clones } = workspaceOf(bench, `tree-${files}`, TREE_REPOS, files);
  const plain = bench.path('plain');
  const adds = clones.map((clone) => `git -C ${clone} worktree add --quiet -B plain "$0/${clone}" origin/main`);
  const times = await bench.time({
    ours: {
      cwd: root,
      command: [process.execPath, 'scripts/metarepo.mjs', 'tree', 'new', 'bench'],
      before: () => fs.existsSync(`${root}.trees`) && bench.run(root, [...METAREPO, 'tree', 'down', 'bench']),
    },
    git: {
      cwd: root,
      command: ['sh', '-c', adds.join(' && '), plain],
      before() {
        fs.rmSync(plain, { recursive: true, force: true });
        for (const clone of clones) bench.run(path.join(root, clone), ['git', 'worktree', 'prune']);
      },
    },
    node: { cwd: root, command: [process.execPath, '-e', ''] },
  });
  const allowed = 1.5 * times.git.seconds + times.node.seconds;
  bench.compare(
    `tree new, ${TREE_REPOS} repos of ${files} files`,
    times.ours.seconds,
    '1.5 x serial git + Node',
    allowed,
    target,
  );
}

export default async function daily(bench: Bench): Promise<void> {
  await benchExec(bench);
  await benchTree(bench, 1_000, 1);
  // With next to nothing to check out, this shows the fixed cost: the workspace's own worktree, and the bridges.
  await benchTree(bench, 10);
}
