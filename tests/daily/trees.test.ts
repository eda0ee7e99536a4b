import fs from 'node:fs';
import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';
import { branches, branchOf, newTree, node, outcomes, threeRepos, worktrees } from './support.js';

test("a tree has the workspace's layout and context, on one branch, and touches no checkout", async () => {
  const { box, ws, api, web } = await threeRepos(sandbox('trées and spaces '));
  await ws.ok('add', 'skill', 'deploy');
  ws.write({ '.ai/connectors/env.json': '{}' });
  fs.chmodSync(ws.path('.ai/connectors/env.json'), 0o600);
  api.git('checkout', '-q', '-b', 'mine');
  api.commit({ 'mine.txt': 'x' });
  api.write({ 'README.md': 'edited' });
  const before = ws.snapshot();

  const made = await ws.json('tree', 'new', 'fix', 'api', '--group', 'frontend');
  const tree = ws.at(made.path);
  expect(made).toMatchObject({ ok: true, branch: 'tree/fix', path: box.path('acme.trees/fix') });
  expect(outcomes(made)).toEqual({ api: 'created', web: 'created' });
  for (const folder of ['.', 'backend/api', 'frontend/web']) expect(branchOf(tree.at(folder))).toBe('tree/fix');
  expect(tree.exists('backend/db')).toBe(false);
  expect(tree.exists('backend/api/mine.txt')).toBe(false);
  for (const file of ['AGENTS.md', 'backend/CLAUDE.md', '.ai/skills/deploy/SKILL.md', '.claude/skills/deploy/SKILL.md'])
    expect(tree.read(file)).toBe(ws.read(file));
  expect(fs.statSync(tree.path('.ai/connectors/env.json')).mode).toBe(fs.statSync(ws.path('.ai/connectors/env.json')).mode);
  expect(tree.read('TREE.md')).toMatch(/`tree\/fix`[\s\S]*`backend\/api\/`\n- `frontend\/web\/`/);
  expect(tree.git('status', '--porcelain')).toBe(ws.git('status', '--porcelain'));
  expect(tree.at('backend/api').git('status', '--porcelain')).toBe('');
  expect(ws.snapshot()).toEqual(before);
  expect([ws, api, web].map(branchOf)).toEqual(['main', 'mine', 'main']);

  const inside = tree.at('backend/api');
  const folders = await inside.json('exec', ...node('console.log(process.cwd())'));
  expect(folders.repos.map((repo) => repo.stdout.trim())).toEqual([inside.dir, tree.path('frontend/web')]);
  expect(await inside.json('status', '--repo', 'db')).toMatchObject({ exitCode: 2, error: { code: 'not-in-tree' } });
  expect(outcomes(await inside.json('update'))).toEqual({ api: 'skipped', web: 'skipped' });
  expect((await inside.ok('tree', 'path')).stdout).toBe(tree.dir);

  // As git sets them for a hook in a linked worktree.
  const gitDir = inside.git('rev-parse', '--absolute-git-dir');
  const second = await newTree(inside.withEnv({ GIT_DIR: gitDir, GIT_INDEX_FILE: `${gitDir}/index` }), 'second', 'web');
  expect([second.read('frontend/web/README.md'), inside.git('status', '--porcelain')]).toEqual(['# web\n', '']);
  expect((await inside.json('tree', 'list')).trees).toMatchObject([
    { name: 'fix', current: true, state: 'ready' },
    { name: 'second', current: false, path: box.path('acme.trees/second') },
  ]);
  await ws.ok('tree', 'down', 'second');
  await inside.ok('tree', 'down', 'fix');
  expect(box.exists('acme.trees')).toBe(false);
  expect([ws, api, web].map(worktrees)).toEqual([1, 1, 1]);
  expect(branches(api)).toEqual(['main', 'mine']);
  for (const repo of [ws, api]) expect(repo.read('.git/info/exclude')).not.toMatch(/begin \S+-[0-9a-f]{8} /);
  expect(ws.snapshot()).toEqual(before);
});

test("starts from the remote's default branch, a pin, or --from", async () => {
  const box = sandbox();
  const old = box.remote('old', { 'a.txt': '1' }, 'trunk');
  const lib = box.remote('lib');
  lib.clone.git('tag', '-a', 'v1', '-m', 'v1');
  lib.clone.git('push', '-q', '--tags');
  lib.push({ 'later.txt': 'x' });
  const ws = await box.workspace({ all: ['old', { name: 'lib', branch: 'v1' }] }, '--tools', 'claude');
  old.push({ 'a.txt': '2' });

  const made = await ws.json('tree', 'new', 'a', '--fetch');
  expect(made.repos.map((repo) => repo.detail)).toEqual(['from origin/trunk', 'from v1']);
  expect(ws.at(made.path).read('all/old/a.txt')).toBe('2');
  expect(ws.at(made.path).exists('all/lib/later.txt')).toBe(false);
  expect(ws.read('all/old/a.txt')).toBe('1');

  const refused = await ws.json('tree', 'new', 'b', '--from', 'main');
  expect(refused.error).toMatchObject({ code: 'unknown-ref', message: 'There is no "main" in all/old.' });
  expect((await newTree(ws, 'b', 'lib', '--from', 'main')).exists('all/lib/later.txt')).toBe(true);
});

test('creation is all or nothing', async () => {
  const { box, ws, api, db, web } = await threeRepos();
  db.git('branch', 'tree/fix');
  web.git('checkout', '-q', '-b', 'tree/fix');
  const failed = await ws.json('tree', 'new', 'fix');
  expect(failed).toMatchObject({
    exitCode: 1,
    error: { code: 'worktree-failed', message: expect.stringContaining('frontend/web') },
  });
  expect(box.exists('acme.trees')).toBe(false);
  expect([ws, api, db, web].map(worktrees)).toEqual([1, 1, 1, 1]);
  expect([ws, api, db].map(branches)).toEqual([['main'], ['main'], ['main', 'tree/fix']]);
  expect((await ws.json('tree', 'list')).trees).toEqual([]);

  for (const name of ['../out', 'a/b', '.x', 'x.lock', 'con'])
    expect((await ws.json('tree', 'new', name)).error.code).toBe('invalid-name');
  ws.configure({ trees: { folder: 'trees' } });
  expect((await ws.json('tree', 'new', 'ok')).error.message).toContain('inside the workspace');
});

test('a folder without its registration is refused, and a registration without its folder is repaired', async () => {
  const { box, ws, api } = await threeRepos();
  box.write({ 'acme.trees/taken/notes.md': 'mine' });
  expect((await ws.json('tree', 'new', 'taken')).error.code).toBe('path-taken');
  expect(box.at('acme.trees/taken').snapshot()).toEqual({ 'notes.md': 'mine' });

  const tree = await newTree(ws, 'fix', 'api');
  expect((await ws.json('tree', 'new', 'fix')).error.code).toBe('exists');
  tree.at('backend/api').commit({ 'work.txt': 'kept' });
  box.write({ 'acme.trees/fix': null });
  expect((await ws.json('tree', 'list')).trees[0].state).toBe('missing');
  expect((await newTree(ws, 'fix', 'api')).read('backend/api/work.txt')).toBe('kept');

  box.write({ 'acme.trees/fix/backend/api': null });
  expect(outcomes(await ws.json('tree', 'refresh', 'fix'))).toMatchObject({ api: 'restored' });
  api.write({ '.git/worktrees': null });
  expect((await ws.json('tree', 'down', 'fix')).error.message).toContain('no longer knows');
  expect(tree.read('backend/api/work.txt')).toBe('kept');
});

test('down refuses over an edit that a bridge hides from git', async () => {
  const { ws } = await threeRepos();
  const tree = await newTree(ws, 'fix', 'api');
  const notes = 'backend/api/.claude/skills/onboard/notes.md';
  tree.write({ [notes]: 'mine' });
  expect((await ws.json('tree', 'down', 'fix')).error.message).toContain('its bridge hides');
  expect(tree.read(notes)).toBe('mine');
});

test('down checks every repo first, and refuses over each kind of work', async () => {
  const { box, ws, web } = await threeRepos();
  const tree = await newTree(ws, 'fix', 'api', 'web');
  const there = tree.at('frontend/web');
  const refuses = async (text: string, ...flags: string[]) => {
    expect(await ws.json('tree', 'down', 'fix', '--yes', ...flags)).toMatchObject({
      exitCode: 1,
      error: { message: expect.stringContaining(text) },
    });
    expect(tree.exists('backend/api/README.md') && there.exists('README.md')).toBe(true);
  };
  const undo = (files: string[]) => tree.write(Object.fromEntries(files.map((file) => [file, null])));

  there.write({ 'new.txt': 'x' });
  there.git('config', 'status.showUntrackedFiles', 'no');
  await refuses('frontend/web: 1 uncommitted file (new.txt)');
  there.commit();
  await refuses('frontend/web: 1 unpushed commit');
  there.git('checkout', '-q', '--detach');
  there.git('branch', '-f', 'tree/fix', 'origin/main');
  await refuses('frontend/web: 1 unpushed commit');
  there.git('checkout', '-q', 'tree/fix');

  box.write({ 'home/.config/git/ignore': '*.local.md\nvendor\n' });
  tree.write({ 'backend/plan.md': 'x', 'ideas.local.md': 'x' }).edit('TREE.md', (text) => `${text}My note\n`);
  await refuses('the workspace repo: 1 uncommitted file (backend/plan.md), 2 ignored files (TREE.md, ideas.local.md)');
  undo(['backend/plan.md', 'ideas.local.md', 'TREE.md']);

  box.write({ 'home/.config/git/ignore': '*.local.md\nvendor\n.env\n*.log\n' });
  there.write({ 'config/.env': 'KEY=1', 'plan.local.md': 'x', 'build.log': 'x' });
  await refuses('frontend/web: 2 ignored files (config/.env, plan.local.md)');
  expect((await ws.ok('tree', 'status', 'fix')).stdout).toContain('2 ignored files');
  undo(['frontend/web/config', 'frontend/web/plan.local.md']);

  there.git('update-index', '--assume-unchanged', 'README.md');
  there.write({ 'README.md': 'edited' });
  await refuses('changes that git was told to overlook (README.md)');
  there.git('update-index', '--no-assume-unchanged', 'README.md');
  there.git('checkout', 'README.md');

  there.git('init', '-q', 'vendor/lib');
  there.at('vendor/lib').commit({ 'x.txt': 'x' });
  await refuses('1 unpushed commit in vendor/lib');
  undo(['frontend/web/vendor']);

  web.git('worktree', 'lock', there.dir);
  await refuses('is locked', '--force');
  web.git('worktree', 'unlock', there.dir);

  box.write({ 'outside/sentinel': 'alive' });
  fs.symlinkSync(box.path('outside'), tree.path('backend/api/link'), 'junction');
  fs.symlinkSync(box.path('outside'), tree.path('link'), 'junction');
  const onBranch = there.commit({ 'a.txt': 'a' });
  there.git('checkout', '-q', '--detach');
  const detached = there.commit({ 'b.txt': 'b' });
  const forced = await ws.json('tree', 'down', 'fix', '--force');
  expect(forced.repos[1].keptBranches.map((branch) => web.git('rev-parse', branch))).toEqual([onBranch, detached]);
  expect(box.read('outside/sentinel')).toBe('alive');
  expect(box.exists('acme.trees')).toBe(false);
});

test("hooks fire in a fresh tree: the workspace's, and a repo's own in an ignored folder", async () => {
  const { ws, api } = await threeRepos();
  api.write({ '.husky/_/.gitignore': '*\n', '.husky/_/pre-commit': '#!/bin/sh\necho own hook >&2\nexit 1\n' });
  api.git('config', 'core.hooksPath', '.husky/_');
  const tree = await newTree(ws, 'fix', 'api');
  expect(() => tree.at('backend/api').git('commit', '--allow-empty', '-m', 'x')).toThrow(/own hook/);
  tree.git('add', '--force', 'backend/api');
  expect(() => tree.git('commit', '-m', 'x')).toThrow(/gitlink/);
  expect(api.git('config', 'core.hooksPath')).toBe('.husky/_');
});

test('add and remove change one tree and its note, and a repo inside another brings that one', async () => {
  const box = sandbox();
  const groups = { apps: ['shop', 'blog'], plugins: [{ name: 'pay', path: 'apps/shop/plugins' }] };
  const ws = await box.workspace(groups, '--tools', 'claude');
  ws.configure({ trees: { copy: ['.env'] }, tasks: { install: 'git config --worktree --get no.such || echo installed' } });
  box.write({ 'home/.config/git/ignore': '.env\n', 'acme/apps/shop/.env': 'A=1' });
  const tree = await newTree(ws, 'fix', 'blog');
  const added = await tree.json('tree', 'add', 'pay', '--install');
  expect(outcomes(added)).toEqual({ shop: 'created', pay: 'created' });
  expect(added.install.map((run) => run.stdout.trim())).toEqual(['installed', 'installed']);
  expect(tree.read('apps/shop/.env')).toBe('A=1');
  expect(tree.at('apps/shop').git('status', '--porcelain')).toBe('');
  expect(tree.read('TREE.md')).toContain('apps/shop/plugins/pay');
  expect((await ws.json('tree', 'remove', 'fix', 'shop')).error.code).toBe('holds-repo');
  tree.write({ 'apps/shop/plugins/pay/x': 'x' });
  expect((await ws.json('tree', 'remove', 'fix', 'shop', 'pay')).error.code).toBe('unsaved-work');
  expect((await ws.json('tree', 'status', 'fix')).repos.map((repo) => repo.changes)).toEqual([0, 0, 1]);
  await ws.ok('tree', 'remove', 'fix', 'shop', 'pay', '--force');
  expect(tree.exists('apps/shop')).toBe(false);
  expect(tree.read('TREE.md')).not.toContain('shop');
  expect((await tree.json('tree', 'shell', ...node('console.log(process.env.METAREPO_TREE)'))).stdout).toBe('fix\n');
});
