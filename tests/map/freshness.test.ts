import fs from 'node:fs';
import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';
import { mappedShop, ROUTES } from './shop.js';

const BREAKING = { 'src/routes.ts': ROUTES.replace("get('/:id'", "get('/by-id/:id'") };

test('the map goes from fresh to stale, outdated and drifted', async () => {
  const ws = await mappedShop(sandbox());
  const users = ws.at('backend/users');
  const states = async () => [
    (await ws.json('map', '--check')).freshness,
    /^Map: (\w+)/.exec((await ws.json('status')).notes.join())?.[1],
  ];
  users.commit({ 'docs/notes.md': 'Not source.\n' });
  expect(await states()).toEqual(['fresh', 'fresh']);
  expect((await ws.ok('map', 'advise')).stdout).toBe('');

  users.write({ 'src/util.ts': 'export const one = 2;\n' });
  expect(await states()).toEqual(['stale', 'stale']);

  const eightDaysAgo = new Date(Date.now() - 8 * 86_400_000).toISOString();
  ws.withEnv({ GIT_COMMITTER_DATE: eightDaysAgo }).git('commit', '--amend', '--no-edit', '--no-verify', '--quiet');
  expect(await states()).toEqual(['outdated', 'outdated']);

  users.commit(BREAKING);
  expect(await states()).toEqual(['drifted', 'drifted']);
  expect(await ws.json('map', '--check')).toMatchObject({ exitCode: 1, error: { code: 'map-drifted' } });
  expect((await ws.ok('map', 'advise')).stdout).toContain('drifted in users');
  expect(ws.read('.claude/settings.json')).toContain('map advise');

  await ws.ok('map');
  expect(await states()).toEqual(['fresh', 'fresh']);
});

test('update refreshes the map on this machine, and leaves the workspace clean', async () => {
  const box = sandbox();
  const ws = await mappedShop(box);
  box.remotes.users.push(BREAKING);
  const { notes } = await ws.json('update');
  expect(notes[0]).toBe('users has 1 contract change since it was mapped, breaking billing, web.');
  expect(ws.git('status', '--porcelain')).toBe('');
});

test("the gate stops a breaking push, can be passed, and keeps the repo's own hooks", async () => {
  const ws = await mappedShop(sandbox());
  const users = ws.at('backend/users');
  const own = {
    '.git/hooks/pre-push': '#!/bin/sh\ncat > .git/pushed-refs\n',
    '.git/hooks/post-commit': `#!/usr/bin/env node\nrequire('fs').writeFileSync('.git/committed', 'yes');\n`,
  };
  users.write(own);
  ws.at('frontend/web').commit({ '.hooks/pre-push': '#!/bin/sh\n' });
  ws.at('frontend/web').git('config', 'core.hooksPath', '.hooks');
  expect((await ws.json('map', 'hooks')).repos.map(({ outcome }) => outcome)).toEqual([
    'installed',
    'installed',
    'installed',
    'skipped',
  ]);
  expect((await ws.json('map', 'hooks', '--repo', 'users')).repos[0].outcome).toBe('unchanged');

  // What is pushed counts, not what is in the working copy.
  users.commit({ 'src/util.ts': 'export const one = 2;\n' });
  users.write(BREAKING);
  expect((await users.spawn('git', ['push'])).exitCode).toBe(0);
  expect(users.read('.git/pushed-refs')).toMatch(/^refs\/heads\/main \w+ refs\/heads\/main \w+\n$/);

  expect((await users.spawn('git', ['commit', '-am', 'Rename'])).all).toContain('breaking billing, web');
  expect(users.read('.git/committed')).toBe('yes');
  const refused = await users.spawn('git', ['push']);
  expect(refused.exitCode).toBe(1);
  expect(refused.all).toContain('used by web at src/api.ts:2');
  expect((await users.withEnv({ METAREPO_SKIP_GATE: '0' }).spawn('git', ['push'])).exitCode).toBe(1);
  expect((await users.withEnv({ METAREPO_SKIP_GATE: '1' }).spawn('git', ['push'])).exitCode).toBe(0);

  // A break that the remote has already stops no later push, but a further one does.
  users.commit({ 'src/util.ts': 'export const one = 3;\n' });
  expect((await users.spawn('git', ['push'])).exitCode).toBe(0);
  expect((await users.spawn('git', ['push', 'origin', 'HEAD:refs/heads/topic'])).exitCode).toBe(0);
  users.commit({ 'src/routes.ts': BREAKING['src/routes.ts'].replace('.optional()', '') });
  expect((await users.spawn('git', ['push'])).all).toContain('1 breaking change reaches web');
  expect(ws.git('status', '--porcelain')).toBe('');

  // An older branch lacks the new route, but did not remove it.
  ws.edit('frontend/web/src/api.ts', (text) => text.replace('/api/users/$', '/api/users/by-id/$'));
  await ws.ok('map');
  ws.commit();
  expect((await users.spawn('git', ['push', 'origin', 'HEAD~3:refs/heads/older'])).exitCode).toBe(0);

  await ws.ok('map', 'hooks', '--remove');
  for (const [file, script] of Object.entries(own)) expect(users.read(file)).toBe(script);
  expect(fs.readdirSync(ws.path('libs/types/.git/hooks')).filter((name) => !name.endsWith('.sample'))).toEqual([]);
});

test("in a tree, the gate counts the tree's consumers, and nothing is read twice", async () => {
  const box = sandbox();
  const ws = await mappedShop(box);
  await ws.ok('map', 'hooks');
  await ws.ok('tree', 'new', 'rename');
  const tree = box.at('acme.trees/rename');
  expect((await tree.json('map')).repos.map(({ interpreted }) => interpreted)).toEqual(['none', 'none', 'none', 'none']);

  const users = tree.at('backend/users').write(BREAKING);
  expect((await users.spawn('git', ['commit', '-am', 'Rename'])).all).toContain('breaking billing, web');
  const push = () => users.spawn('git', ['push', 'origin', 'HEAD']);
  expect((await push()).exitCode).toBe(1);
  for (const file of ['frontend/web/src/api.ts', 'backend/billing/main.py'])
    tree.edit(file, (text) => text.replace(/\/api\/users\/(?=[${])/, '/api/users/by-id/'));
  expect((await push()).exitCode).toBe(0);
});
