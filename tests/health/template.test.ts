import fs from 'node:fs';
import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';
import { lines, outcomes } from './release.js';

const skill = (body: string) => `---\nname: deploy\ndescription: Deploy a service.\n---\n${body}\n`;
const LOGO = Buffer.from([0x89, 0x50, 0, 0xff, 13, 10]);

test("a git URL's files lie over ours, and upgrade follows it", async () => {
  const box = sandbox();
  const remote = box.remote('template', {
    'README.md': 'About the template.\n',
    'README.md.hbs': '# {{text name}} at Acme\n',
    'AGENTS.md': lines('Rule one.', 'Rule two.', 'Rule three.'),
    'docs/onboarding.md': 'Ask Acme.\n',
    'templates/workspace/docs/literal.md': '{{name}}\n',
    'plop-templates/service.hbs': '{{service}}\n',
    'logo.png': LOGO,
    'scripts/release.sh': '#!/bin/sh\n',
    '.ai/skills/deploy/SKILL.md': skill('Old.'),
    '.ai/connectors/env.json': '{}',
    'configs/workspace.json': { name: 'Template', tools: ['claude'], network: { jobs: 4, timeoutSeconds: 5 } },
  });
  const ws = await box.workspace({}, '--template', remote.url);
  expect(ws.git('status', '--porcelain')).toBe('');
  expect(ws.read('README.md')).toMatch(/^# acme at Acme\n/);
  expect(ws.read('CLAUDE.md')).toMatch(/^Rule one\./);
  expect(['docs/onboarding.md', 'docs/literal.md', 'plop-templates/service.hbs'].map((file) => ws.read(file))).toEqual([
    'Ask Acme.\n',
    '{{name}}\n',
    '{{service}}\n',
  ]);
  expect(fs.readFileSync(ws.path('logo.png'))).toEqual(LOGO);
  expect(ws.readJson('configs/workspace.json')).toMatchObject({ name: 'acme', tools: ['claude'] });
  expect(
    ['docs/architecture.md', '.claude/skills/deploy/SKILL.md', '.ai/connectors/env.json'].map((file) => ws.exists(file)),
  ).toEqual([true, true, false]);
  expect(await ws.json('upgrade')).toMatchObject({ ok: true, changes: [] });

  ws.edit('AGENTS.md', (text) => text.replace('Rule one.', 'Our rule.')).configure({ network: { jobs: 9, timeoutSeconds: 5 } });
  ws.commit();
  const commit = remote.push({
    'AGENTS.md': lines('Rule one.', 'Rule two.', 'A newer rule.'),
    'docs/onboarding.md': null,
    'logo.png': null,
    '.ai/skills/deploy/SKILL.md': skill('New.'),
    'configs/workspace.json': { tools: ['claude', 'codex'], network: { jobs: 6, timeoutSeconds: 30 } },
  });
  const second = box.share(ws);
  const result = await second.json('upgrade');
  expect(result).toMatchObject({ ok: true, template: { commit }, problems: [{ code: 'own-value' }] });
  expect(outcomes(result)).toEqual({
    '.ai/skills/deploy/SKILL.md': 'updated',
    'AGENTS.md': 'merged',
    'configs/workspace.json': 'merged',
    'docs/onboarding.md': 'updated',
    'logo.png': 'removed',
  });
  expect(second.read('CLAUDE.md')).toContain(lines('Our rule.', 'Rule two.', 'A newer rule.'));
  expect(second.read('docs/onboarding.md')).toContain('yarn setup');
  expect(second.readJson('configs/workspace.json')).toMatchObject({
    tools: ['claude', 'codex'],
    network: { jobs: 9, timeoutSeconds: 30 },
  });

  box.write({ 'remotes/template.git': null });
  expect(await ws.json('upgrade')).toMatchObject({ exitCode: 1, error: { code: 'template-unavailable' } });
  expect(ws.git('status', '--porcelain')).toBe('');
  expect(await second.json('upgrade', '--offline')).toMatchObject({ ok: true, changes: [] });
});

test('a workspace can be the template, and a folder can be followed later', async () => {
  const box = sandbox();
  const first = await box.workspace({}, '--no-setup');
  first.write({ '.ai/skills/deploy/SKILL.md': skill('Old.') });
  await first.ok('sync');
  first.write({ '.ai/connectors/env.json': '{}', '.env': 'A=1' });
  fs.symlinkSync(box.path('registry.json'), first.path('docs/outside.md'));
  const created = await box.json('create', 'shop', '--template', 'acme', '--tools', 'codex', '--no-setup');
  expect(created).toMatchObject({ ok: true, problems: [{ code: 'left-out' }] });
  const ws = box.at('shop');
  expect(ws.readJson('.metarepo/lock.json').template).toEqual({ source: '../acme' });
  expect(Object.keys(ws.snapshot()).filter((file) => /^\.claude|\.env$|env\.json|outside|acme/.test(file))).toEqual([]);
  expect(await ws.json('doctor')).toMatchObject({ ok: true });

  box.write({ 'other/.ai/skills/deploy/SKILL.md': skill('Other.').replaceAll('\n', '\r\n') });
  expect(await ws.at('docs').json('upgrade', '--template', '../../other')).toMatchObject({
    ok: true,
    template: { source: '../other' },
  });
  expect(ws.read('.ai/skills/deploy/SKILL.md')).toBe(skill('Other.'));
  expect(await ws.json('sync', '--check')).toMatchObject({ ok: true });
});

test('a template that is missing or broken, or an unknown connector, leaves no folder', async () => {
  const box = sandbox().write({ 'broken/a.md.hbs': '{{#if name}}' });
  expect(await box.json('create', 'acme', '--template', 'none')).toMatchObject({
    exitCode: 2,
    error: { code: 'invalid-source' },
  });
  expect(await box.json('create', 'acme', '--template', 'broken')).toMatchObject({
    exitCode: 2,
    error: { message: expect.stringContaining('a.md.hbs') },
  });
  expect(await box.json('create', 'acme', '--connectors', 'jra')).toMatchObject({
    exitCode: 2,
    error: { hint: 'Did you mean "jira"?' },
  });
  expect(box.exists('acme')).toBe(false);
});
