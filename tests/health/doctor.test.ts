import fs from 'node:fs';
import { expect, test } from 'vitest';
import { Fakes } from '../../scripts/bench/redaction/fakes.js';
import { sandbox } from '../support/sandbox.js';

const codes = (result) => result.findings.map(({ level, code }) => `${level} ${code}`).sort();
const skill = (name: string) => `---\nname: ${name}\ndescription: Does ${name}.\n---\nSteps.\n`;

test('a new workspace is healthy, and in a fresh clone its repos are not checked', async () => {
  const box = sandbox();
  const ws = await box.workspace({ backend: ['users'] });
  const before = ws.snapshot();
  expect(await ws.json('doctor')).toMatchObject({ exitCode: 0, findings: [], fixed: [] });
  expect(ws.snapshot()).toEqual(before);

  const { stdout, exitCode } = await box.share(ws).run('doctor');
  expect(exitCode).toBe(0);
  expect(stdout).toContain('not checked: 1 repo is not cloned here: backend/users.');
});

test("the map's field names are no credentials, a real token in it is, and a submodule does not excuse a clone", async () => {
  const ws = await sandbox().workspace();
  const names = '- endpoint `POST /api/auth/token`: `backend/users/src/routes.ts:12`\n{"fields":{"client_secret":"unknown"}}\n';
  const commit = ws.commit({
    'docs/map/names.md': names,
    'docs/map/leak.md': `${new Fakes().github()}\n`,
    'docs/ours.md': names,
  });
  ws.write({ '.gitmodules': '[submodule "api-docs"]\n\tpath = api-docs\n' });
  for (const path of ['api', 'api-docs']) ws.git('update-index', '--add', '--cacheinfo', `160000,${commit},${path}`);
  const { findings } = await ws.json('doctor');
  const pathsOf = (code: string) => findings.filter((found) => found.code === code).map(({ path }) => path);
  expect([pathsOf('tracked-credentials'), pathsOf('gitlink')]).toEqual([['docs/map/leak.md', 'docs/ours.md'], ['api']]);
});

test('--fix mends hooks, excludes, wrappers, the runtime and tracked credentials, and loses nothing', async () => {
  const ws = await sandbox().workspace({ backend: ['users', 'orders'] });
  const credentials = '.ai/connectors/env.json';
  ws.write({ '.git/info/exclude': '', '.ai/skills/deploy/SKILL.md': skill('deploy'), [credentials]: '{}' });
  ws.write({ 'scripts/runtime/help.txt': null, 'scripts/setup-workspace.mjs': null });
  ws.edit('.gitignore', (text) => `mine/\nbackend/orders/\n${text}`);
  ws.git('add', '--force', credentials);
  ws.git('config', '--unset', 'core.hooksPath');

  const found = await ws.json('doctor');
  expect(found).toMatchObject({ exitCode: 1, error: { code: 'unhealthy' } });
  expect(codes(found)).toEqual([
    'error damaged-runtime',
    'error hooks-missing',
    'error missing-script',
    'error not-excluded',
    'error stale',
    'error tracked-credentials',
    'warning hidden-from-search',
    'warning stale-bridge',
  ]);
  for (const { hint, fixable } of found.findings) expect([hint.length > 10, fixable]).toEqual([true, true]);

  const mended = await ws.json('doctor', '--fix');
  expect(mended).toMatchObject({ exitCode: 0, findings: [] });
  expect(mended.fixed).toHaveLength(8);
  expect(ws.read(credentials)).toBe('{}');
  expect(ws.read('.gitignore')).toMatch(/^mine\/\n# metarepo/);
  expect(ws.exists('.claude/skills/deploy/SKILL.md')).toBe(true);
  expect(ws.git('status', '--porcelain')).not.toMatch(/backend|scripts|env\.json/);
});

test('what only a person can decide is reported, and --fix leaves it as it is', async () => {
  const box = sandbox();
  const ws = await box.workspace({ backend: ['users', 'orders', { name: 'billing', dependsOn: ['user'] }] });
  const token = ['ghp', 'k3Jd9sLq0PzX7vNw2RtY5uBm8CeA4fGh6iOx'].join('_');
  ws.write({ '.ai/skills/deploy/SKILL.md': skill('deploy'), 'docs/access.md': `Access.\n\nLog in with ${token}\n` });
  await ws.ok('sync');
  ws.commit();
  ws.at('backend/users').git('remote', 'set-url', 'origin', 'https://me:hunter2@example.com/fork.git');
  ws.write({ 'backend/orders': null }).write({ 'backend/orders/notes.txt': 'Mine.\n' });
  ws.git('clone', '--quiet', box.remotes.users.url, 'backend/stray');
  ws.git('config', 'core.hooksPath', 'ours');
  ws.write({ '.ai/skills/blank/SKILL.md': '---\nname: blank\n---\n', '.ai/skills/other/SKILL.md': skill('another') });
  ws.edit('.claude/skills/deploy/SKILL.md', (text) => `${text}My edit.\n`);

  const result = await ws.json('doctor', '--fix');
  expect(codes(result)).toEqual([
    'error edited',
    'error invalid-skill',
    'error no-description',
    'error not-a-repo',
    'error unknown-dependency',
    'error url-changed',
    'warning hooks-foreign',
    'warning orphan',
    'warning tracked-credentials',
    'warning url-credentials',
  ]);
  expect(JSON.stringify(result)).not.toMatch(new RegExp(`hunter2|${token}`));
  expect(ws.read('.claude/skills/deploy/SKILL.md')).toContain('My edit.');
  expect(ws.read('backend/orders/notes.txt')).toBe('Mine.\n');
  expect(ws.exists('backend/stray/README.md')).toBe(true);
  expect(ws.git('config', 'core.hooksPath')).toBe('ours');
  expect(ws.at('backend/users').git('remote', 'get-url', 'origin')).toContain('fork.git');
});

test('a clone that is a link does not hide what is wrong with the next one', async () => {
  const box = sandbox();
  const ws = await box.workspace({ backend: ['linked', 'users'] });
  fs.renameSync(ws.path('backend/linked'), box.path('elsewhere'));
  fs.symlinkSync(box.path('elsewhere'), ws.path('backend/linked'), 'junction');
  ws.edit('.gitignore', (text) => `backend/users\n${text}`);
  const { findings } = await ws.json('doctor');
  expect(findings.filter(({ check }) => check !== 'bridges')).toMatchObject([{ code: 'hidden-from-search', line: 1 }]);
});

test('a committed gitlink, credentials in history, a broken registry and a missing or old git are findings', async () => {
  const box = sandbox();
  const ws = await box.workspace({ backend: ['users'] });
  ws.write({ '.ai/connectors/env.json': '{}' }).git('add', '--force', '.ai/connectors/env.json', 'backend/users');
  ws.commit();
  ws.commit({ '.ai/connectors': null });
  expect(codes(await ws.json('doctor'))).toEqual(expect.arrayContaining(['error gitlink', 'warning credentials-in-history']));

  ws.write({ 'configs/workspace-repos.json': '{\n  "backend": [,]\n}' });
  const broken = await ws.json('doctor', '--fix');
  expect(broken.exitCode).toBe(1);
  expect(broken.findings[0].message).toContain('configs/workspace-repos.json:2:');

  fs.mkdirSync(box.path('bin'));
  const bare = ws.withEnv({ PATH: box.path('bin') });
  expect(codes(await bare.json('doctor'))).toEqual(['error git-missing']);
  if (process.platform === 'win32') return;
  box.write({ 'bin/git': '#!/bin/sh\necho git version 2.9.5\n' });
  expect(codes(await bare.json('doctor'))).toContain('error old-git');
});
