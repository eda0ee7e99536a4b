import fs from 'node:fs';
import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';
import { branchOf, newTree, outcomes, threeRepos } from './support.js';

const refsOf = (box, name) => box.at(`remotes/${name}.git`).git('for-each-ref', '--format=%(refname)').split('\n');

test("save pushes only the tree's branch, and open rebuilds it on another machine", async () => {
  const { box, ws, api } = await threeRepos();
  const tree = await newTree(ws, 'fix', 'api', 'web');
  expect((await ws.json('tree', 'save', 'fix')).error.code).toBe('no-remote');
  const second = box.share(ws);
  api.commit({ 'private.txt': 'x' });
  for (const [key, value] of Object.entries({ 'push.followTags': 'true', 'push.default': 'matching' }))
    api.git('config', key, value);
  tree.at('backend/api').commit({ 'fix.txt': 'one' });
  tree.at('backend/api').git('tag', '-a', 'secret', '-m', 'x');
  tree.commit({ 'plan.md': 'The plan' });
  tree.write({ 'frontend/web/draft.txt': 'x' });

  const saved = await tree.json('tree', 'save');
  expect(saved).toMatchObject({ ok: true, recorded: true, problems: [{ code: 'uncommitted', path: 'frontend/web' }] });
  expect(refsOf(box, 'api')).toEqual(['refs/heads/main', 'refs/heads/tree/fix']);
  expect(box.at('remotes/api.git').git('rev-list', '--count', 'main')).toBe('1');
  expect(refsOf(box, 'db')).toEqual(['refs/heads/main']);
  expect(outcomes(await tree.json('tree', 'save'))).toEqual({ api: 'unchanged', web: 'unchanged' });

  expect((await second.json('tree', 'list', '--saved')).saved).toEqual(['fix']);
  expect((await second.json('tree', 'open', 'fox')).error.hint).toBe('Did you mean "fix"?');
  const opened = second.at((await second.json('tree', 'open', 'fix')).path);
  expect([opened.read('backend/api/fix.txt'), opened.read('plan.md')]).toEqual(['one', 'The plan']);
  expect([opened.at('frontend/web'), second.at('frontend/web')].map(branchOf)).toEqual(['tree/fix', 'main']);
  expect(second.exists('backend/db')).toBe(false);
  expect(second.git('status', '--porcelain')).toBe('');

  // Both go on working. Neither save may overwrite the other's.
  opened.at('backend/api').commit({ 'theirs.txt': 'two' });
  await opened.ok('tree', 'add', 'db');
  await opened.ok('tree', 'save');
  tree.at('backend/api').commit({ 'ours.txt': 'three' });
  api.git('fetch', '-q');
  expect(await tree.json('tree', 'save')).toMatchObject({
    exitCode: 1,
    recorded: false,
    repos: [{ error: { code: 'push-rejected' } }, {}],
  });
  expect(outcomes(await tree.json('tree', 'refresh', '--rebase'))).toMatchObject({ api: 'updated', db: 'created' });
  await tree.ok('tree', 'save');
  await opened.ok('tree', 'refresh');
  expect(opened.at('backend/api').git('ls-files')).toBe('README.md\nfix.txt\nours.txt\ntheirs.txt');

  await second.ok('tree', 'down', 'fix');
  await second.ok('tree', 'forget', 'fix');
  expect(refsOf(box, 'workspace')).toEqual(['refs/heads/main', 'refs/heads/tree/fix']);
});

test('refresh follows the workspace and the remotes, and loses no edit', async () => {
  const { box, ws } = await threeRepos();
  box.share(ws);
  ws.write({ 'docs/a.md': 'draft', 'docs/b.md': 'draft' });
  const tree = await newTree(ws, 'fix');
  tree.write({ 'docs/b.md': 'edited in the tree' });
  tree.at('backend/api').commit({ 'own.txt': 'x' });
  const conflicting = tree.at('backend/db').commit({ 'README.md': 'ours' });
  await tree.ok('tree', 'save');
  for (const name of ['api', 'db', 'web']) box.remotes[name].push({ 'README.md': 'theirs' });
  ws.write({ 'docs/a.md': 'final' }).git('add', 'docs/a.md');
  ws.git('commit', '-q', '--no-verify', '-m', 'Finish');
  ws.write({ 'docs/c.md': 'new' });

  expect(outcomes(await tree.json('tree', 'refresh'))).toEqual({
    workspace: 'updated',
    api: 'skipped',
    db: 'skipped',
    web: 'updated',
  });
  expect(['a', 'b', 'c'].map((name) => tree.read(`docs/${name}.md`))).toEqual(['final', 'edited in the tree', 'new']);
  const rebased = await tree.json('tree', 'refresh', '--rebase');
  expect(outcomes(rebased)).toMatchObject({ api: 'updated', db: 'failed' });
  expect(rebased.repos[2].error.message).toContain('conflicts in README.md');
  expect(tree.at('backend/db').git('rev-parse', 'HEAD')).toBe(conflicting);
  // The saved branch is now the old form of our own commits: it is no news, and save replaces it.
  expect(outcomes(await tree.json('tree', 'refresh', '--rebase')).api).toBe('unchanged');
  expect(outcomes(await tree.json('tree', 'save')).api).toBe('pushed');
});

test('refresh mends a tree that moved with its workspace', async () => {
  const { box, ws } = await threeRepos();
  (await newTree(ws, 'fix', 'api')).write({ 'backend/api/draft.txt': 'x' });
  fs.mkdirSync(box.path('moved'));
  for (const name of ['acme', 'acme.trees']) fs.renameSync(box.path(name), box.path('moved', name));
  await box.at('moved/acme').ok('tree', 'refresh', 'fix');
  expect(box.at('moved/acme.trees/fix/backend/api').git('status', '--porcelain')).toBe('?? draft.txt');
});

test('a shallow clone and one with submodules are saved and taken down like any other', async () => {
  const box = sandbox();
  box.remote('lib');
  const app = box.remote('app');
  app.clone.git('submodule', 'add', '-q', box.remotes.lib.url, 'lib');
  app.push({});
  const ws = await box.workspace(
    {
      all: [
        { name: 'app', submodules: true },
        { name: 'big', depth: 1 },
      ],
    },
    '--tools',
    'claude',
  );
  box.share(ws);
  const tree = await newTree(ws, 'fix');
  for (const text of ['one', 'two']) {
    tree.at('all/big').commit({ 'fix.txt': text });
    await tree.ok('tree', 'save');
  }
  tree.at('all/app/lib').commit({ 'inner.txt': 'x' });
  expect((await ws.json('tree', 'down', 'fix')).error.message).toMatch(/all\/app: .*1 unpushed commit in lib$/);
  tree.at('all/app').git('submodule', 'update', '-q');
  await ws.ok('tree', 'down', 'fix');
  expect(ws.read('all/app/lib/README.md')).toBe('# lib\n');
  expect((await ws.json('tree', 'new', 'fix', 'big')).problems).toMatchObject([{ code: 'name-was-used' }]);
  expect((await ws.json('tree', 'save', 'fix')).repos[0].error.code).toBe('push-rejected');
});

test('--branch takes up a branch of the remote, and never forces it', async () => {
  const { box, ws } = await threeRepos();
  box.share(ws);
  box.remotes.api.clone.git('checkout', '-q', '-b', 'shared/review');
  const theirs = box.remotes.api.push({ 'theirs.txt': 'x' });
  const there = (await newTree(ws, 'review', 'api', '--branch', 'shared/review', '--fetch')).at('backend/api');
  expect(there.git('rev-parse', 'HEAD')).toBe(theirs);
  there.git('commit', '-q', '--amend', '-m', 'Rewritten');
  expect((await there.json('tree', 'save')).repos[0].error.code).toBe('push-rejected');
});
