import fs from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { countWrites, faultPoints, runWithFault } from '../support/faults.js';
import type { Folder } from '../support/folder.js';
import { skillText } from '../support/results.js';
import { lastingSandbox } from '../support/sandbox.js';

const box = lastingSandbox();
const WORK = { 'app/api/unsaved.txt': 'An hour of work\n', '.ai/skills/new/SKILL.md': skillText('new') };

/** Every run starts from the same bytes at the same path. */
const starts: Record<string, (root: Folder) => unknown> = {
  create: (root) => root.write({ 'notes.txt': 'Mine\n' }),
  setup: (root) => box.git('clone', '-q', box.path('acme'), root.dir),
  sync: (root) => fs.cpSync(box.path('acme'), root.dir, { recursive: true }),
  update: (root) => fs.cpSync(box.path('acme'), root.dir, { recursive: true }),
};

beforeAll(async () => {
  const root = await box.workspace({ app: ['api', 'web'] });
  await root.ok('add', 'skill', 'old');
  root.commit();
  root.write({ ...WORK, '.ai/skills/old': null }).edit('CLAUDE.md', (text) => `${text}\nWritten in the copy.\n`);
  box.remotes.web.push({ 'news.txt': 'news' });
});
afterAll(() => box.remove());

const root = box.at('trial');
const argsOf = (command: string) => (command === 'create' ? ['create', '--yes', '--from', box.path('registry.json')] : [command]);
const startOver = (command: string) => [box.write({ trial: null }), starts[command](root)];
const state = () => [root.snapshot(), root.git('status', '--porcelain')];

/** How many writes a run with no fault makes, and what it leaves. */
const wholeRuns = new Map<string, { writes: number; expected: unknown }>();
async function wholeRun(command: string) {
  if (!wholeRuns.has(command)) {
    startOver(command);
    wholeRuns.set(command, { writes: await countWrites(root, argsOf(command)), expected: state() });
  }
  return wholeRuns.get(command);
}

test.each(Object.keys(starts))('two runs of %s at once leave what one does', async (command) => {
  const { expected } = await wholeRun(command);
  startOver(command);
  const results = await Promise.all([1, 2].map(() => root.json(...argsOf(command))));
  const second = command === 'create' ? 'already-a-workspace' : 'ok';
  expect(results.map(({ error }) => error?.code ?? 'ok').sort()).toEqual([second, 'ok']);
  expect(state()).toEqual(expected);
});

describe.each([
  ['kill', 8],
  ['full-disk', 4],
] as const)('after a %s', (fault, count) => {
  test.each(Object.keys(starts))(
    '%s has lost nothing, and a rerun converges',
    async (command) => {
      const args = argsOf(command);
      const { writes, expected } = await wholeRun(command);
      for (const point of faultPoints(writes, count)) {
        startOver(command);
        const failed = await runWithFault(root, fault, point, args);
        if (fault === 'kill') expect(failed.exitCode, `at ${point}`).not.toBe(0);
        else if (failed.exitCode !== 0) expect(failed.all, `at ${point}`).toContain('The disk is full');
        // Once the first commit is made, `create` says to go on with `setup`.
        const rerun = await root.run(...args);
        if (rerun.all?.includes('already a workspace')) await root.ok('setup');
        else expect(rerun.exitCode, `at ${point}: ${rerun.all}`).toBe(0);
        expect(state(), `at ${point} of ${writes}`).toEqual(expected);
      }
    },
    3_600_000,
  );
});
