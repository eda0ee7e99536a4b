import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CLI } from '../support/folder.js';
import { branches, newTree, threeRepos, worktrees } from './support.js';

const KILLER = fileURLToPath(new URL('kill-at.cjs', import.meta.url));
/** Set KILL_POINTS=1000 to try every step. */
const POINTS = Number(process.env.KILL_POINTS ?? 7);

const killedAt = (ws, step: number, ...args: string[]) =>
  ws.withEnv({ KILL_AT: String(step) }).spawn(process.execPath, ['--require', KILLER, CLI, ...args]);

async function pointsOf(ws, ...args: string[]) {
  const steps = Number(/steps: (\d+)/.exec((await killedAt(ws, 0, ...args)).stderr)?.[1]);
  const all = Array.from({ length: steps }, (_, index) => index + 1);
  const length = Math.min(POINTS, steps);
  return fc.sample(fc.subarray(all, { minLength: length, maxLength: length }), { seed: 4, numRuns: 1 })[0];
}

test('tree new and tree down converge after a kill at any step, and touch no checkout', {
  timeout: POINTS * 30_000,
}, async () => {
  const { box, ws, api, web } = await threeRepos();
  api.write({ 'draft.txt': 'mine' });
  ws.write({ 'docs/draft.md': 'mine' });
  const before = ws.snapshot();
  const making = await pointsOf(ws, 'tree', 'new', 'fix', 'api', 'web');
  const tree = box.at('acme.trees/fix');
  const whole = tree.snapshot();
  const removing = await pointsOf(ws, 'tree', 'down', 'fix');

  for (const [round, step] of making.entries()) {
    expect((await killedAt(ws, step, 'tree', 'new', 'fix', 'api', 'web')).failed, `step ${step}`).toBe(true);
    const again = await ws.json('tree', 'new', 'fix', 'api', 'web');
    expect([undefined, 'exists'], `step ${step}: ${again.error?.message}`).toContain(again.error?.code);
    expect(tree.snapshot(), `step ${step}`).toEqual(whole);

    const downStep = removing[round % removing.length];
    await killedAt(ws, downStep, 'tree', 'down', 'fix');
    const down = await ws.json('tree', 'down', 'fix');
    expect([undefined, 'unknown-tree'], `down step ${downStep}: ${down.error?.message}`).toContain(down.error?.code);
    expect(box.exists('acme.trees/fix')).toBe(false);
    expect([ws, api, web].map(worktrees)).toEqual([1, 1, 1]);
    expect([ws, api, web].flatMap(branches), `down step ${downStep}`).toEqual(['main', 'main', 'main']);
  }
  expect(ws.snapshot()).toEqual(before);
});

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
});
