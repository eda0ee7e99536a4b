import { expect, test } from 'vitest';
import { countWrites, faultPoints, runWithFault } from '../support/faults.js';
import { runKillable, runUntilGit } from '../support/git-faults.js';
import { branches, newTree, threeRepos, worktrees } from './support.js';

const NEW = ['tree', 'new', 'fix', 'api', 'web'];
const DOWN = ['tree', 'down', 'fix'];

test.each(['kill', 'full-disk'] as const)(
  'tree new and tree down converge after a %s, and touch no checkout',
  { timeout: 900_000 },
  async (fault) => {
    const { box, ws, api, web } = await threeRepos();
    api.write({ 'draft.txt': 'mine' });
    ws.write({ 'docs/draft.md': 'mine' });
    const before = ws.snapshot();
    const seed = fault.length;
    const making = faultPoints(await countWrites(ws, NEW), 6, seed);
    const tree = box.at('acme.trees/fix');
    const whole = tree.snapshot();
    const removing = faultPoints(await countWrites(ws, DOWN), 4, seed);

    for (const [round, point] of making.entries()) {
      const { signal, all } = await runWithFault(ws, fault, point, NEW);
      if (fault === 'kill') expect(signal, `point ${point}`).toBe('SIGKILL');
      else expect(all, `point ${point}`).toMatch(/The disk is full|is ready/);
      const again = await ws.json(...NEW);
      expect([undefined, 'exists'], `point ${point}: ${again.error?.message}`).toContain(again.error?.code);
      expect(tree.snapshot(), `point ${point}`).toEqual(whole);

      const downPoint = removing[round % removing.length];
      await runWithFault(ws, fault, downPoint, DOWN);
      const down = await ws.json(...DOWN);
      expect([undefined, 'unknown-tree'], `down point ${downPoint}: ${down.error?.message}`).toContain(down.error?.code);
      expect(box.exists('acme.trees/fix')).toBe(false);
      expect([ws, api, web].map(worktrees)).toEqual([1, 1, 1]);
      expect([ws, api, web].flatMap(branches), `down point ${downPoint}`).toEqual(['main', 'main', 'main']);
      for (const repo of [ws, api, web]) expect(repo.read('.git/info/exclude')).not.toMatch(/begin \S+-[0-9a-f]{8} /);
    }
    expect(ws.snapshot()).toEqual(before);
  },
);

test.skipIf(process.platform === 'win32')(
  'tree new converges after a kill that leaves git at work, and after one that takes git with it',
  { timeout: 900_000 },
  async () => {
    const { box, ws, api, web } = await threeRepos();
    const { calls } = await runUntilGit(ws, 0, NEW);
    const tree = box.at('acme.trees/fix');
    const whole = tree.snapshot();
    const rerun = async (what: string) => {
      expect((await ws.json(...NEW)).error, what).toBeUndefined();
      expect(tree.snapshot(), what).toEqual(whole);
      await ws.ok(...DOWN);
      expect([ws, api, web].map(worktrees), what).toEqual([1, 1, 1]);
      expect([ws, api, web].flatMap(branches), what).toEqual(['main', 'main', 'main']);
    };
    await ws.ok(...DOWN);
    for (const point of faultPoints(calls, 4)) {
      expect((await runUntilGit(ws, point, NEW)).signal).toBe('SIGKILL');
      await rerun(`call ${point}`);
    }

    // As in a power cut, in the middle of a checkout.
    api.write({ '.git/info/attributes': 'README.md filter=cut\n' });
    api.git('config', 'filter.cut.smudge', '[ -z "$CLI_PID" ] || kill -9 $CLI_PID 0; cat');
    expect((await runKillable(ws, NEW)).signal).toBe('SIGKILL');
    expect(api.read('.git/worktrees/api/locked')).toContain('initializing');
    await rerun('with git');
  },
);

test('work done in a tree that was never finished is not undone', async () => {
  const { ws } = await threeRepos();
  const tree = await newTree(ws, 'fix', 'api');
  ws.edit('.git/metarepo-trees/fix.json', (text) => text.replaceAll('"from":', '"pending": "new-branch", "from":'));
  tree.write({ 'backend/api/new.txt': 'mine' });
  expect((await ws.json('tree', 'list')).trees[0].state).toBe('incomplete');
  expect((await ws.json('tree', 'new', 'fix', 'api')).error.code).toBe('unsaved-work');
  expect(tree.read('backend/api/new.txt')).toBe('mine');
});

test('of two runs at once, one makes the tree and the other says that it exists', async () => {
  const { ws } = await threeRepos();
  const results = await Promise.all(['fix', 'fix', 'other'].map((name) => ws.json('tree', 'new', name)));
  expect(results.map((result) => result.error?.code ?? 'ok').sort()).toEqual(['exists', 'ok', 'ok']);
  for (const name of ['fix', 'other']) {
    const { state, workspace, repos } = await ws.json('tree', 'status', name);
    expect([state, ...[workspace, ...repos].map(({ outcome }) => outcome)]).toEqual([
      'ready',
      'clean',
      'clean',
      'clean',
      'clean',
    ]);
  }
});
