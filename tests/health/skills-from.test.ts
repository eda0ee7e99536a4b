import fs from 'node:fs';
import { expect, test } from 'vitest';
import { parseSource } from '../../src/clones/fetch-source.js';
import { sandbox } from '../support/sandbox.js';
import { SAVED_FORMS } from '../support/saved-forms.js';

const skill = (name: string, body = 'Steps.') => `---\nname: ${name}\n# A note.\ndescription: Does ${name}.\n---\n${body}\n`;
const outcomes = (result) => Object.fromEntries(result.skills.map(({ name, outcome }) => [name, outcome]));

test('takes a collection from a git URL, records it, and updates only what the team has not edited', async () => {
  const box = sandbox();
  const ws = await box.workspace({}, '--no-setup');
  const font = Buffer.from([0, 1, 255, 13, 10]);
  const remote = box.remote('skills', {
    'skills/pdf/SKILL.md': skill('pdf'),
    'skills/pdf/scripts/fill.py': '#!/usr/bin/env python3\n',
    'skills/pdf/font.ttf': font,
    'skills/pdf/examples/SKILL.md': skill('inner'),
    'skills/web/review/SKILL.md': skill('review'),
    '.claude/skills/pdf/SKILL.md': skill('pdf', 'A wrapper.'),
    'template/SKILL.md': skill('template'),
  });
  expect(outcomes(await ws.json('add', 'skill', '--from', remote.url, '--dry-run'))).toEqual({ pdf: 'added', review: 'added' });
  expect(ws.git('status', '--porcelain')).toBe('');
  await ws.ok('add', 'skill', '--from', remote.url);
  expect(ws.at('.ai/skills/pdf').snapshot()).toEqual(remote.clone.at('skills/pdf').snapshot());
  if (process.platform !== 'win32') expect(fs.statSync(ws.path('.ai/skills/pdf/scripts/fill.py')).mode & 0o100).toBeTruthy();
  expect(ws.exists('.claude/skills/review/SKILL.md')).toBe(true);
  const origin = { source: remote.url, path: 'skills/pdf', commit: remote.clone.git('rev-parse', 'HEAD') };
  expect(ws.readJson('.metarepo/lock.json').skills.pdf).toMatchObject(origin);
  expect(await ws.json('add', 'skill', '--from', remote.url)).toMatchObject({ ok: true, changes: [] });

  ws.write({ '.ai/skills/review/SKILL.md': skill('review', 'Ours.') });
  remote.push({ 'skills/pdf/font.ttf': null, 'skills/web/review/SKILL.md': skill('review', 'Newer.') });
  const again = await ws.json('add', 'skill', '--from', remote.url);
  expect([again.exitCode, outcomes(again)]).toEqual([1, { pdf: 'updated', review: 'skipped' }]);
  expect([ws.exists('.ai/skills/pdf/font.ttf'), ws.read('.ai/skills/review/SKILL.md')]).toEqual([
    false,
    skill('review', 'Ours.'),
  ]);
  expect(outcomes(await ws.json('add', 'skill', '--from', `${remote.url}#main:skills/web`, '--force'))).toEqual({
    review: 'updated',
  });

  expect(await ws.json('add', 'skill', 'pfd', '--from', remote.url)).toMatchObject({
    exitCode: 2,
    error: { hint: 'Did you mean "pdf"?' },
  });
  await ws.ok('remove', 'skill', 'pdf', '--force');
  expect(Object.keys(ws.readJson('.metarepo/lock.json').skills)).toEqual(['review']);
});

test('takes one skill from a folder under a new name, but no secret and nothing that a link leads out to', async () => {
  const box = sandbox().write({
    'My Skill/SKILL.md': '---\ndescription: Use when: asked\n---\nSteps.\n',
    'My Skill/.env': 'A=1',
    'private.txt': 'Private.',
  });
  fs.symlinkSync(box.path('private.txt'), box.path('My Skill/notes.txt'));
  const ws = await box.workspace({ backend: [] }, '--no-setup');
  expect(await ws.json('add', 'skill', 'deploy', '--from', '../My Skill', '--group', 'backend')).toMatchObject({
    ok: true,
    problems: [{ code: 'left-out' }],
  });
  expect(ws.at('.ai/skills/deploy').snapshot()).toEqual({
    'SKILL.md': '---\nname: deploy\nmetadata:\n  group: backend\ndescription: "Use when: asked"\n---\nSteps.\n',
  });
  expect(ws.exists('backend/.claude/skills/deploy/SKILL.md')).toBe(true);

  box.write(
    Object.fromEntries(SAVED_FORMS.map(([, save], index) => [`saved/s${index}/SKILL.md`, save(skill(`s${index}`, 'Café.'))])),
  );
  expect(await ws.json('add', 'skill', '--from', '../saved')).toMatchObject({ ok: true, problems: [] });
  for (const index of SAVED_FORMS.keys()) expect(ws.read(`.ai/skills/s${index}/SKILL.md`)).toBe(skill(`s${index}`, 'Café.'));
  for (const from of ['../home', '../none', ''])
    expect(await ws.json('add', 'skill', '--from', from), from).toMatchObject({ exitCode: 2 });
});

test.each([
  ['git@example.com:a/b.git', 'git@example.com:a/b.git', undefined, ''],
  ['git@example.com:a/b.git#release/2:skills/pdf', 'git@example.com:a/b.git', 'release/2', 'skills/pdf'],
  ['https://example.com/a/b#:skills', 'https://example.com/a/b', undefined, 'skills'],
  ['https://example.com/a/b/tree/main/skills/pdf', 'https://example.com/a/b', 'main', 'skills/pdf'],
  ['https://example.com/a/b/c/-/blob/v2/pdf/SKILL.md', 'https://example.com/a/b/c', 'v2', 'pdf'],
])('reads the source %s', (source, address, ref, inner) => {
  expect(parseSource(source)).toEqual({ address, ref, inner });
});
