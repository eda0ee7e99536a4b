import fs from 'node:fs';
import { expect, test } from 'vitest';
import type { Folder } from '../support/folder.js';
import { skillText } from '../support/results.js';
import { sandbox } from '../support/sandbox.js';

async function team() {
  const box = sandbox();
  const lead = await box.workspace({ app: ['api'] });
  const teammate = box.share(lead);
  await teammate.ok('setup');
  const publish = (files = {}) => {
    lead.commit(files);
    lead.git('push', '-q');
  };
  return { box, lead, teammate, publish };
}

async function pull(folder: Folder, ...flags: string[]) {
  const { exitCode, all } = await folder.spawn('git', ['pull', '--quiet', ...flags]);
  expect(exitCode, all).toBe(0);
  return all;
}

test.each(['--no-rebase', '--rebase'])('a pull with %s updates every clone and clones new repos', async (how) => {
  const { box, lead, teammate, publish } = await team();
  box.remotes.api.push({ 'new.txt': 'new' });
  await lead.ok('add', 'repo', box.remote('web').url, '--group', 'app');
  publish();
  teammate.commit({ 'mine.txt': 'mine' });

  await pull(teammate, how, '--no-edit');

  expect(teammate.exists('app/api/new.txt') && teammate.exists('app/web/README.md')).toBe(true);
  expect(teammate.git('status', '--porcelain')).toBe('');
});

test('a skill pushed without wrappers works at once, and what the hook wrote does not block the next pull', async () => {
  const { lead, teammate, publish } = await team();
  publish({ '.ai/skills/deploy/SKILL.md': skillText('deploy', 'First wording') });
  await pull(teammate);
  for (const folder of ['.', 'app/api'])
    expect(teammate.read(`${folder}/.claude/skills/deploy/SKILL.md`)).toContain('First wording');
  expect(teammate.git('status', '--porcelain')).toBe('');

  await lead.write({ '.ai/skills/deploy/SKILL.md': skillText('deploy', 'Second wording') }).ok('sync');
  publish();
  await pull(teammate);
  expect(teammate.read('.agents/skills/deploy/SKILL.md')).toContain('Second wording');
  expect(teammate.git('status', '--porcelain')).toBe('');
  expect(teammate.read('.git/info/exclude')).not.toContain('deploy');
});

test('offline, the pull succeeds with one short warning', async () => {
  const { box, teammate, publish } = await team();
  publish({ 'note.txt': 'x' });
  fs.renameSync(box.remotes.api.url, box.path('away'));
  expect(await pull(teammate)).toBe('warning: 1 repo could not be reached. Run `yarn update` when you are online.');
});

test('pre-commit refuses credentials, gitlinks and stale generated files, and judges only what is staged', async () => {
  const box = sandbox();
  const root = await box.workspace({ app: ['api'] });
  root.write({ '.ai/connectors/env.json': '{}', '.ai/skills/new/SKILL.md': skillText('new'), 'plain.txt': 'x' });
  const commit = async (file: string) => {
    root.git('reset', '-q');
    root.git('add', '--force', file);
    return root.spawn('git', ['commit', '-qm', 'Try']);
  };
  for (const [file, complaint] of [
    ['.ai/connectors/env.json', 'holds credentials'],
    ['app/api', 'gitlink'],
    ['.ai/skills', 'out of date'],
  ]) {
    expect(await commit(file)).toMatchObject({ exitCode: 1, all: expect.stringContaining(complaint) });
  }
  root.write({ 'docs/architecture.md': `${root.read('docs/architecture.md')}\nMore.\n` });
  expect((await commit('docs/architecture.md')).exitCode).toBe(0);
});

test('pre-push refuses credentials that were committed past the hook, even if since deleted', async () => {
  const { lead } = await team();
  lead.write({ '.ai/connectors/env.json': '{}' }).git('add', '--force', '.ai/connectors/env.json');
  lead.commit();
  lead.commit({ '.ai/connectors/env.json': null });
  expect(await lead.spawn('git', ['push', '-q'])).toMatchObject({ exitCode: 1, all: expect.stringContaining('env.json') });
});

test('from a hook in a linked worktree, it addresses the right repos and leaves the outer index and config alone', async () => {
  const box = sandbox();
  const root = await box.workspace({ app: ['api'] });
  root.git('worktree', 'add', '-q', box.path('linked'));
  const linked = box.at('linked');
  await linked.ok('setup');
  const tip = box.remotes.api.push({ a: 'a' });
  linked.edit('.githooks/pre-commit', (text) => `${text}node scripts/update-workspace.mjs\n`).git('add', '.githooks');
  const config = root.read('.git/config');

  linked.git('commit', '-qm', 'Update in the hook');

  expect(linked.at('app/api').git('rev-parse', 'HEAD')).toBe(tip);
  expect(linked.git('show', '--name-only', '--format=')).toBe('.githooks/pre-commit');
  expect([root.read('.git/config'), linked.git('status', '--porcelain')]).toEqual([config, '']);
});

test("keeps the user's core.hooksPath, and goes on running the hooks in .git/hooks", async () => {
  const box = sandbox();
  const lead = await box.workspace();
  const own = box.share(lead, 'own', '-c', 'core.hooksPath=my-hooks');
  expect((await own.json('setup')).hooks.outcome).toBe('foreign');
  expect(own.git('config', 'core.hooksPath')).toBe('my-hooks');

  const lfs = box.share(lead, 'lfs').write({ '.git/hooks/pre-commit': '#!/bin/sh\necho mine ran; exit 1\n' });
  await lfs.ok('setup');
  expect(await lfs.spawn('git', ['commit', '--allow-empty', '-m', 'x'])).toMatchObject({ exitCode: 1, all: 'mine ran' });
});

test("names the user's ignore rule that keeps a generated file out of a commit, and its advice works", async () => {
  const box = sandbox();
  const root = await box.workspace();
  box.at('own').write({ ignore: '.claude/\n' });
  root.git('config', 'core.excludesFile', box.path('own/ignore'));
  await root.ok('add', 'skill', 'deploy');
  const commit = () => {
    root.git('add', '--all');
    return root.spawn('git', ['commit', '-qm', 'Try']);
  };
  const { exitCode, all } = await commit();
  expect([exitCode, all]).toEqual([1, expect.stringMatching(/ignore:1 keeps \.claude\/skills\/deploy[\s\S]*`!\.claude\/`/)]);
  expect(all).not.toContain('out of date');
  expect((await root.json('doctor')).findings).toMatchObject([{ code: 'ignored', path: '.claude/skills/deploy/SKILL.md' }]);

  root.edit('.gitignore', (text) => `!.claude/\n${text}`);
  expect((await commit()).exitCode).toBe(0);
});
