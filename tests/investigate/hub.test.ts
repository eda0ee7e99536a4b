import { expect, test } from 'vitest';
import { asked, MODEL_ENV, modelWorkspace } from '../model/setup.js';

const REPOS = { shop: { 'one.txt': 'shop\n' }, web: { 'one.txt': 'web\n' } };

test('a hub is committed to, pushed only when asked, and shared with a teammate who pays nothing', async () => {
  const { box, ws, service } = await modelWorkspace(REPOS, { one: [] });
  box.git('init', '-q', '--bare', 'hub.git');
  const hub = box.at('hub.git');
  expect((await ws.json('investigate', '--push')).exitCode).toBe(2);
  for (const folder of ['docs', '.']) expect((await ws.json('investigate', '--hub', folder)).error.code).toBe('invalid-hub');
  await ws.ok('add', 'repo', hub.dir, '--group', 'apps');

  expect((await ws.json('investigate', '--hub', hub.dir)).hub).toMatchObject({ commit: expect.any(String), pushed: false });
  expect([hub.git('for-each-ref'), ws.exists('docs/architecture')]).toEqual(['', false]);
  expect((await ws.json('investigate', '--hub', hub.dir, '--push')).hub).toEqual({ folder: expect.any(String), pushed: true });
  expect(hub.git('ls-tree', '--name-only', 'main')).toBe('README.md\nshop.arch.md\nweb.arch.md');
  expect(hub.git('show', 'main:README.md')).toContain('- [shop](shop.arch.md)');
  expect(asked(service)).toEqual(['shop:one', 'web:one']);

  ws.commit();
  box.git('clone', '-q', hub.dir, 'editor');
  box.remotes.web.push({ 'one.txt': 'changed\n' });
  service.answer = () => {
    box.at('editor').commit({ 'NOTES.md': 'Pushed while the model was answering\n' });
    box.at('editor').git('push', '-q');
    return 'The new answer.';
  };
  await box.share(ws).withEnv(MODEL_ENV).ok('investigate', '--hub', hub.dir, '--push');
  expect(asked(service)).toEqual(['web:one']);
  expect(hub.git('ls-tree', '--name-only', 'main')).toContain('NOTES.md');
  expect(hub.git('ls-tree', '--name-only', 'main')).not.toContain('hub.arch.md');
  expect(hub.git('show', 'main:web.arch.md')).toContain('The new answer.');
});

test("in someone's own clone of the hub, only our pages are committed", async () => {
  const { box, ws } = await modelWorkspace(REPOS, { one: [] });
  const { clone } = box.remote('hub', { 'README.md': '# Our hub\n', 'plan.md': 'Plan\n' });
  clone.write({ 'plan.md': 'Edited\n', 'staged.md': 'Staged\n', 'draft.arch.md': 'Not ready\n' }).git('add', 'staged.md');
  const status = clone.git('status', '--porcelain');
  await ws.ok('investigate', '--hub', clone.dir, '--dry-run');
  expect(clone.exists('shop.arch.md')).toBe(false);
  await ws.ok('investigate', '--hub', clone.dir);
  expect(clone.git('show', '--name-only', '--format=')).toBe('README.md\nshop.arch.md\nweb.arch.md');
  expect(clone.git('status', '--porcelain')).toBe(status);
  expect(clone.read('README.md')).toMatch(/^# Our hub\n/);
  expect(clone.read('README.md')).not.toContain('draft');
});
