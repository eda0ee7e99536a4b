import fs from 'node:fs';
import { expect, test } from 'vitest';
import { countWrites, faultPoints, runWithFault } from '../support/faults.js';
import { pulled, token } from './support.js';

test('two pushes at once take turns', async () => {
  const { real, cloaked, push } = await pulled({ 'a.txt': 'XCorp\n' });
  cloaked.write({ 'a.txt': 'Acme\nmore\n' });
  const results = await Promise.all([push('--yes'), push('--yes')]);
  expect(results.map(({ ok, files }) => `${ok} ${files.length}`).sort()).toEqual(['true 0', 'true 1']);
  expect(real.read('a.txt')).toBe('XCorp\nmore\n');
});

test.each([
  ['push', 'kill', 6],
  ['push', 'full-disk', 3],
  ['pull', 'kill', 4],
] as const)(
  'a %s that meets a %s leaves every file whole and no secret in the cloaked folder, and a rerun converges',
  async (command, fault, count) => {
    const lines = `one XCorp ${token}\ntwo\nthree\nfour\n`;
    const { box, real, cloaked, contents, status } = await pulled({
      'edited.txt': lines,
      'merged.txt': lines,
      'zephyr/deleted.txt': lines,
    });
    real.edit('merged.txt', (text) => text.replace('four', 'theirs'));
    if (command === 'push') {
      for (const name of ['edited.txt', 'merged.txt']) cloaked.edit(name, (text) => text.replace('one', 'ours'));
      cloaked.write({ 'zephyr/deleted.txt': null, 'acme/new.txt': 'Acme\n' });
    }
    const args = [
      'cloak',
      ...(command === 'push'
        ? ['push', '--source', 'cloaked', '--yes']
        : ['pull', '--dest', 'cloaked', '--replace', 'Zephyr=Breeze']),
    ];
    const copy = (from, to) => {
      for (const side of ['real', 'cloaked'])
        fs.cpSync(box.path(from, side), box.write({ [`${to}/${side}`]: null }).path(to, side), { recursive: true });
    };
    copy('.', 'start');
    const before = real.snapshot();
    const writes = await countWrites(box, args);
    const finished = { real: real.snapshot(), cloaked: contents(), status: (await status()).files };

    for (const point of faultPoints(writes, count)) {
      copy('start', '.');
      const { signal, all } = await runWithFault(box, fault, point, args);
      if (fault === 'kill') expect(signal, `point ${point}`).toBe('SIGKILL');
      else expect(all).toMatch(/The disk is full|1 merged/);
      for (const file of Object.keys({ ...before, ...real.snapshot() }))
        expect([before[file], finished.real[file]]).toContain(real.snapshot()[file]);
      expect(JSON.stringify(cloaked.snapshot())).not.toMatch(new RegExp(`xcorp|${token}`, 'i'));
      await box.ok(...args);
      expect({ real: real.snapshot(), cloaked: contents(), status: (await status()).files }, `point ${point}`).toEqual(finished);
    }
  },
);

test('two cloaked folders that push to one real file at once lose neither edit', async () => {
  const { box, real, cloaked } = await pulled({ 'a.txt': 'XCorp\none\ntwo\nthree\n' });
  await box.ok('cloak', 'pull', '--source', 'real', '--dest', 'other', '--all', '--replace', 'XCorp=Acme');
  cloaked.edit('a.txt', (text) => `first\n${text}`);
  box.edit('other/a.txt', (text) => `${text}last\n`);
  const push = (source: string) => box.json('cloak', 'push', '--source', source, '--yes');
  const sources = ['cloaked', 'other'];
  for (const [index, { error }] of (await Promise.all(sources.map(push))).entries()) {
    expect([undefined, 'changed-meanwhile']).toContain(error?.code);
    if (error) await push(sources[index]);
  }
  expect(real.read('a.txt')).toBe('first\nXCorp\none\ntwo\nthree\nlast\n');
});
