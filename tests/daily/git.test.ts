import { expect, test } from 'vitest';
import { branchOf, newTree, outcomes, threeRepos } from './support.js';

const remoteTip = (box, name: string, branch = 'main') =>
  box.at(`remotes/${name}.git`).git('for-each-ref', '--format=%(objectname)', `refs/heads/${branch}`);
const head = (repo) => repo.git('rev-parse', 'HEAD');

test('a change goes from branch to push, skipping repos with nothing to do', async () => {
  const { box, ws, api, db, web } = await threeRepos();
  await ws.ok('git', 'checkout', '-b', 'fix/login');
  expect([api, db, web, ws].map(branchOf)).toEqual(['fix/login', 'fix/login', 'fix/login', 'main']);
  api.write({ 'a*.txt': 'a', 'other.txt': 'b', 'README.md': null });
  web.write({ 'README.md': 'changed' });
  expect(outcomes(await ws.json('git', 'add', 'backend/api/other.txt'))).toEqual({
    api: 'staged',
    db: 'skipped',
    web: 'skipped',
  });
  expect(api.git('diff', '--cached', '--name-only')).toBe('other.txt');
  await ws.ok('git', 'add', '--repo', 'api');

  for (const command of [['commit', '-m', 'x'], ['push'], ['sync'], ['push', '--exclude', 'db']])
    expect(await ws.json('git', ...command)).toMatchObject({ exitCode: 2, error: { code: 'selection-needed' } });
  await ws.ok('focus', 'backend', 'frontend');
  const subject = '#1 Fix "$(login)", é';
  expect(outcomes(await ws.json('git', 'commit', '-am', subject, '--dry-run'))).toEqual({
    api: 'ready',
    db: 'skipped',
    web: 'ready',
  });
  expect(outcomes(await ws.json('git', 'commit', '-am', subject, '-m', 'Why'))).toEqual({
    api: 'committed',
    db: 'skipped',
    web: 'committed',
  });
  expect(api.git('log', '-1', '--format=%B')).toBe(`${subject}\n\nWhy`);
  expect(api.git('status', '--porcelain')).toBe('');

  expect((await ws.json('git', 'push')).repos[0]).toMatchObject({ outcome: 'blocked', hint: 'Add -u to publish it.' });
  expect(outcomes(await ws.json('git', 'push', '-u'))).toEqual({ api: 'pushed', db: 'skipped', web: 'pushed' });
  expect(['api', 'db'].map((name) => remoteTip(box, name, 'fix/login'))).toEqual([head(api), '']);
  expect(web.git('rev-parse', '--abbrev-ref', '@{upstream}')).toBe('origin/fix/login');
  await ws.ok('git', 'checkout', '--default');
  expect([api, db, web].map(branchOf)).toEqual(['main', 'main', 'main']);
});

test('checkout changes no repo when one cannot follow', async () => {
  const { box, ws, api, db, web } = await threeRepos();
  for (const name of ['api', 'web']) {
    box.remotes[name].clone.git('checkout', '-q', '-b', 'next');
    box.remotes[name].push({ 'README.md': 'next', '.env': 'theirs' });
  }
  await ws.ok('update');
  const blocked = async (text: string, ...args: string[]) => {
    const result = await ws.json('git', 'checkout', ...args);
    expect(result).toMatchObject({ exitCode: 1, error: { code: 'blocked' } });
    expect(result.repos.find((repo) => repo.outcome === 'blocked').detail).toContain(text);
    expect(branchOf(api)).toBe('main');
  };
  web.write({ 'README.md': 'mine' });
  await blocked('overwrite README.md', 'next');
  web.write({ '.env': 'secret', '.git/info/exclude': '.env\n' }).git('checkout', 'README.md');
  await blocked('overwrite .env', 'next');
  web.write({ '.env': null, 'unrelated.txt': 'x' });
  await blocked('has no "next"', 'next', '--all');
  await blocked('has no "next"', '-b', 'mine', '--from', 'next');
  db.git('branch', 'fix');
  await blocked('already has', '-b', 'fix');
  await blocked('in the way', '-b', 'fix/login');
  db.git('checkout', '-q', '--detach');
  db.commit();
  await blocked('no branch holds', 'fix');
  expect((await ws.json('git', 'checkout', 'nxet')).error.code).toBe('unknown-ref');
  expect(outcomes(await ws.json('git', 'checkout', 'next'))).toEqual({ api: 'switched', db: 'skipped', web: 'switched' });
  expect(web.read('unrelated.txt')).toBe('x');
});

test("commit checks every repo first, and reports a hook's refusal", async () => {
  const { ws, api, db, web } = await threeRepos();
  for (const repo of [api, db, web]) repo.write({ 'README.md': 'changed' });
  web.git('checkout', '-q', '--detach');
  const before = head(api);
  expect((await ws.json('git', 'commit', '-m', 'x', '--all')).repos[0].hint).toMatch(/git add`, or add -a .* every repo/);
  expect(outcomes(await ws.json('git', 'commit', '-am', 'x', '--all'))).toEqual({
    api: 'skipped',
    db: 'skipped',
    web: 'blocked',
  });
  expect(head(api)).toBe(before);
  api.write({ '.git/hooks/pre-commit': '#!/bin/sh\necho lint says no\nexit 1\n' });
  expect(await ws.json('git', 'commit', '-am', 'x', '--group', 'backend')).toMatchObject({
    exitCode: 1,
    repos: [
      { outcome: 'failed', error: { message: 'lint says no' } },
      { outcome: 'committed', commit: head(db) },
    ],
  });
});

test('push, pull and sync check every remote first, and never force', async () => {
  const { box, ws, api, db, web } = await threeRepos();
  const first = remoteTip(box, 'api');
  api.commit({ 'ours.txt': 'x' });
  web.commit({ 'ours.txt': 'x' });
  box.remotes.web.push({ 'theirs.txt': 'x' });
  box.remotes.db.push({ 'theirs.txt': 'x' });
  expect(outcomes(await ws.json('git', 'push', '--all'))).toEqual({ api: 'skipped', db: 'skipped', web: 'blocked' });
  expect(remoteTip(box, 'api')).toBe(first);
  expect(outcomes(await ws.json('git', 'pull'))).toEqual({ api: 'skipped', db: 'skipped', web: 'blocked' });
  expect(db.exists('theirs.txt')).toBe(false);
  expect(outcomes(await ws.json('git', 'sync', '--all'))).toEqual({ api: 'pushed', db: 'updated', web: 'synced' });
  expect(['api', 'db', 'web'].map((name) => remoteTip(box, name))).toEqual([api, db, web].map(head));
  expect(web.git('ls-files')).toBe('README.md\nours.txt\ntheirs.txt');

  const ours = db.commit({ 'README.md': 'ours' });
  box.remotes.db.push({ 'README.md': 'theirs' });
  expect((await ws.json('git', 'pull', '--rebase')).repos[1]).toMatchObject({
    outcome: 'blocked',
    detail: 'conflicts in README.md',
  });
  expect(head(db)).toBe(ours);

  api.git('checkout', '-q', '-b', 'topic', 'origin/main');
  api.commit({ 'topic.txt': 'x' });
  const main = remoteTip(box, 'api');
  expect((await ws.json('git', 'push', '--repo', 'api')).error.code).toBe('blocked');
  await ws.ok('git', 'push', '-u', '--repo', 'api');
  expect([remoteTip(box, 'api'), remoteTip(box, 'api', 'topic')]).toEqual([main, head(api)]);
});

test('a commit that a force-push took off the remote is neither pushed back nor dropped', async () => {
  const { box, ws, api, db, web } = await threeRepos();
  for (const name of ['api', 'db', 'web']) box.remotes[name].push({ 'secret.txt': 'x' });
  await ws.ok('git', 'pull');
  const tree = await newTree(ws, 'fix', 'api');
  for (const name of ['api', 'db']) box.remotes[name].clone.git('reset', '-q', '--hard', 'HEAD~');
  box.remotes.api.clone.commit({ 'other.txt': 'x' });
  box.remotes.web.clone.git('commit', '-q', '--amend', '-m', 'Only reworded');
  for (const name of ['api', 'db', 'web']) box.remotes[name].clone.git('push', '-q', '--force', 'origin', 'HEAD');

  const dropped = { detail: 'origin/main was rewritten, and dropped 1 commit that this branch has' };
  expect((await ws.json('git', 'sync', '--all')).repos).toMatchObject([dropped, dropped, { outcome: 'skipped' }]);
  expect((await tree.json('tree', 'refresh', '--rebase')).repos[1]).toMatchObject(dropped);
  for (const repo of [api, db]) repo.git('rebase', '--fork-point', 'origin/main');
  expect(outcomes(await ws.json('git', 'sync', '--all'))).toEqual({ api: 'skipped', db: 'skipped', web: 'updated' });
  expect([api, db, web].map((repo) => repo.exists('secret.txt'))).toEqual([false, false, true]);
});

test('our own bridge gives way when a repo begins to track a file in its place', async () => {
  const { box, ws, api } = await threeRepos();
  expect(api.exists('.claude/settings.local.json')).toBe(true);
  box.remotes.api.push({ '.claude/settings.local.json': '{}\n' });
  expect(outcomes(await ws.json('git', 'pull')).api).toBe('updated');
  expect(api.read('.claude/settings.local.json')).toBe('{}\n');
  expect(api.git('status', '--porcelain')).toBe('');
});
