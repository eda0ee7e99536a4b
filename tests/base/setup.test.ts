import { expect, test } from 'vitest';
import { outcomes } from '../support/results.js';
import { sandbox } from '../support/sandbox.js';

test('a teammate with nothing installed gets every clone and the hooks, and a clean workspace', async () => {
  const box = sandbox();
  const lead = await box.workspace({ backend: ['api'], frontend: [{ name: 'web', path: './apps/site' }] });
  const teammate = box.share(lead, 'second', '-c', 'core.symlinks=false', '-c', 'core.autocrlf=true');

  const { exitCode, all } = await teammate.spawn(process.execPath, ['scripts/setup-workspace.mjs']);

  expect(exitCode, all).toBe(0);
  expect(teammate.exists('backend/api/README.md') && teammate.exists('apps/site/web/README.md')).toBe(true);
  expect(teammate.git('config', 'core.hooksPath')).toBe('.githooks/_');
  expect(teammate.git('status', '--porcelain')).toBe('');
  expect(teammate.git('ls-files', '--stage')).not.toMatch(/^120000/m);
  await teammate.ok('sync', '--check');
});

test('a partial checkout is remembered, grows, and gives the same tracked files', async () => {
  const box = sandbox();
  const teammate = box.share(await box.workspace({ orders: ['orders'], other: [{ name: 'web', tags: ['ui'] }, 'docs-site'] }));
  expect(outcomes(await teammate.json('setup', '--group', 'orders'))).toEqual({ orders: 'cloned' });
  expect(outcomes(await teammate.json('update'))).toEqual({ orders: 'unchanged' });
  await teammate.ok('sync', '--check');
  await teammate.ok('setup', '--tag', 'ui');
  expect(outcomes(await teammate.json('update'))).toEqual({ orders: 'unchanged', web: 'unchanged' });
  expect(outcomes(await teammate.json('setup', '--all'))['docs-site']).toBe('cloned');
});

test('keeps what is already there, reports what it cannot clone, and finishes the rest', async () => {
  const box = sandbox();
  const repos = [{ name: 'mine', branch: 'main' }, 'blocked', { name: 'secret', git: box.path('none.git') }, 'fine'];
  const root = await box.workspace({ app: repos }, '--no-setup');
  root.git('clone', '-q', box.remotes.mine.url, 'app/mine');
  const mine = root.at('app/mine');
  mine.git('switch', '-qc', 'feature');
  mine.write({ 'README.md': 'stashed' }).git('stash', '-q');
  root.write({ 'app/blocked/notes.txt': 'keep me' });

  const result = await root.json('setup');

  expect(result.exitCode).toBe(1);
  expect(outcomes(result)).toEqual({
    mine: 'skipped: other-branch',
    blocked: 'failed: not-a-repo',
    secret: 'failed: not-found',
    fine: 'cloned',
  });
  expect(outcomes(await root.json('update')).mine).toBe('skipped: other-branch');
  expect([mine.git('branch', '--show-current'), mine.git('stash', 'list').split('\n').length]).toEqual(['feature', 1]);
  expect(root.at('app/blocked').snapshot()).toEqual({ 'notes.txt': 'keep me' });
});

test('three runs at once clone each repo once', async () => {
  const box = sandbox();
  const root = await box.workspace({ app: ['a', 'b', 'c'] }, '--no-setup');
  const results = await Promise.all(['setup', 'update', 'setup'].map((command) => root.json(command)));
  expect(results.map((result) => result.exitCode)).toEqual([0, 0, 0]);
  expect(results.flatMap((result) => result.repos).filter(({ outcome }) => outcome === 'cloned')).toHaveLength(3);
  expect(root.git('status', '--porcelain')).toBe('');
});

test('a repo may lie inside another', async () => {
  const box = sandbox();
  const root = await box.workspace({ app: [{ name: 'plugin', path: 'app/host/plugins' }, 'host'] });
  expect(root.exists('app/host/plugins/plugin/README.md')).toBe(true);
  expect(outcomes(await root.json('status'))).toEqual({ plugin: 'clean', host: 'clean' });
});

test('an unknown name or command is an error with a suggestion, before anything runs', async () => {
  const box = sandbox();
  const root = await box.workspace({ backend: [{ name: 'users', tags: ['java'] }] }, '--no-setup');
  for (const [flag, typed, meant] of [
    ['--repo', 'user', 'users'],
    ['--group', 'backnd', 'backend'],
    ['--tag', 'jav', 'java'],
  ]) {
    expect(await root.json('setup', flag, typed)).toMatchObject({ exitCode: 2, error: { hint: expect.stringContaining(meant) } });
  }
  expect(await root.json('setpu')).toMatchObject({ exitCode: 2, error: { hint: 'Did you mean "setup"?' } });
  expect((await root.json('clone')).error.hint).toBe('Did you mean "setup"?');
  expect((await root.json('setup', 'users')).error.hint).toContain('--repo');
  expect(root.exists('backend/users')).toBe(false);
});
