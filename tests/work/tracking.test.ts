import fs from 'node:fs';
import { expect, test } from 'vitest';
import { SAVED_FORMS } from '../support/saved-forms.js';
import { start, workspaces } from './support.js';

const fresh = workspaces();

test('the light form is one document and its folder, with no protocols or roles', async () => {
  const ws = fresh();
  const item = await start(ws, 'Fix <login> & café', '--ticket', 'AUTH-12', '--repo', 'api');
  expect(item).toMatchObject({
    id: expect.stringMatching(/^auth-12-fix-login-cafe-\w{4}$/),
    path: `active-work/${item.id}.md`,
    phase: null,
  });
  expect(ws.read(item.path).match(/^## .*/gm)).toEqual([
    '## Overview',
    '## Repos',
    '## Progress',
    '## Next steps',
    '## Decisions',
  ]);
  expect(fs.statSync(ws.path(item.folder)).isDirectory()).toBe(true);
  expect(['.ai/protocols', '.ai/agents/lead.md', '.ai/skills/flow'].filter((file) => ws.exists(file))).toEqual([]);
  expect((await ws.json('work', 'list')).items).toMatchObject([
    { title: 'Fix <login> & café', ticket: 'AUTH-12', repos: ['backend/api'] },
  ]);
  expect(await ws.json('sync', '--check')).toMatchObject({ ok: true });
  expect((await ws.json('work', 'review')).error.code).toBe('no-protocol');
});

test('log and decide add to their sections, and keep every hand edit', async () => {
  const ws = fresh();
  const { id, path } = await start(ws, 'Cards', '--repo', 'api');
  ws.edit(path, (text) =>
    text
      .replace('## Progress', '## My notes\n\n```md\n## Progress\n```\n\n## Progress log')
      .replace('- `backend/api`', '- `backend/api`\n* web: only the checkout')
      .replace('## Next steps', '## Next steps\n\n1. Ask legal')
      .replace('## Decisions\n', ''),
  );
  const edited = ws.read(path);
  await ws.ok(
    'work',
    'log',
    id,
    'First line\n## Decisions\n<!-- $& `x`',
    '--next',
    'Write the test',
    '--next',
    'Ship, then rest',
  );
  await ws.at('backend/api').ok('work', 'decide', 'Cards never expire', '--reason', 'The law');
  const kept = ws.read(path).split('\n');
  expect(edited.split('\n').filter((line) => !kept.includes(line))).toEqual([]);
  expect(ws.read(path)).toContain('```md\n## Progress\n```');

  await ws.ok('work', 'log', 'cards', '--done', '1', '--done', 'the test');
  const briefing = await ws.json('work', 'resume');
  expect(briefing.next).toEqual(['Ship, then rest']);
  expect(briefing.recent.at(-1)).toMatch(/^\d{4}-\d\d-\d\d \(Test\): First line .*\$& `x`$/);
  expect(briefing.decisions).toEqual([expect.stringContaining('Cards never expire. Why: The law')]);
  expect(briefing.repos.map((repo) => repo.name)).toEqual(['api', 'web']);
});

test.each(SAVED_FORMS)('a document saved with %s is read, and stays so', async (_name, save) => {
  const ws = fresh().write({ 'active-work/by hand.md': save('# Déjà vu\n\n## Progress\n\n- one\n') });
  await ws.ok('work', 'log', 'by hand', 'two words');
  const [entry] = (await ws.json('work', 'resume')).recent.slice(1);
  expect(fs.readFileSync(ws.path('active-work/by hand.md'))).toEqual(save(`# Déjà vu\n\n## Progress\n\n- one\n- ${entry}\n`));
});

test('only a file that ends in .md is an item', async () => {
  const ws = fresh().write({ 'active-work/one.md': '# One\n', 'active-work/TWO.MD': '# Two\n' });
  expect((await ws.json('work', 'list')).items).toMatchObject([{ id: 'one' }]);
});

test('two people who start the same work on two branches merge with no conflict', async () => {
  const ws = fresh();
  ws.git('switch', '--quiet', '-c', 'theirs');
  const theirs = await start(ws, 'Gift cards', '--protocol', 'patch');
  ws.commit();
  ws.git('switch', '--quiet', 'main');
  const ours = await start(ws, 'Gift cards');
  ws.commit();
  ws.git('-c', 'core.hooksPath=', 'merge', '--quiet', '--no-edit', 'theirs');
  expect((await ws.json('work', 'list')).items.map((item) => item.id).sort()).toEqual([theirs.id, ours.id].sort());
  expect(await ws.json('sync', '--check')).toMatchObject({ ok: true });
  expect((await ws.json('work', 'log', 'gift', 'Which one?')).error.code).toBe('ambiguous-work');
});

test('entries that are logged at the same moment are all kept', async () => {
  const ws = fresh();
  const { id, path } = await start(ws, 'Busy');
  await Promise.all([1, 2, 3, 4].map((n) => ws.ok('work', 'log', id, `Entry ${n}`)));
  expect(
    ws
      .read(path)
      .match(/Entry \d/g)
      ?.sort(),
  ).toEqual(['Entry 1', 'Entry 2', 'Entry 3', 'Entry 4']);
});

test("resume gives each repo's branch, and says where the work is", async () => {
  const ws = fresh();
  await start(ws, 'Cards', '--repo', 'api,web,types');
  const api = ws.at('backend/api');
  api.git('switch', '--quiet', '-c', 'cards');
  await ws.ok('work', 'log', 'On a branch now');
  api.git('switch', '--quiet', 'main');
  ws.write({ 'frontend/web/new.js': '', 'backend/types': null });
  const { stdout } = await ws.ok('work', 'resume');
  expect(stdout).toContain('backend/api: main, clean. The work is on cards: `git -C backend/api switch cards`');
  expect(stdout).toContain('frontend/web: main, 1 file not committed');
  expect(stdout).toContain('backend/types: not cloned');
});

test('done writes a summary, and moves the item with every link intact', async () => {
  const ws = fresh();
  const { id, path, folder } = await start(ws, 'Cards', '--repo', 'api');
  const other = await start(ws, 'Other');
  const picture = Buffer.from([0x89, 0x50, 0, 0xff, 0xfe]);
  ws.edit(
    path,
    (text) => `${text}\n[notes](${id}/my%20notes.md) [other](${other.id}.md#repos) [arch](../docs/architecture.md)\n`,
  );
  ws.edit(other.path, (text) => `${text}\n[cards](./${id}.md "Cards") ![](<${id}/a b.png>)\n`);
  const permalink = `https://example.com/blob/abc/${path}`;
  ws.write({
    [`${folder}/my notes.md`]: `[back](../${id}.md) [other](../${other.id}.md)\n`,
    [`${folder}/a b.png`]: picture,
    [`${folder}/run.sh`]: '#!/bin/sh\n',
    'docs/log.md': `# Log\n\n[a][ref] \`${path}\` <a href="../${folder}/">x</a> ${permalink}\n\n[ref]: ../${path}\n`,
  });
  const done = await ws.json('work', 'done', id, '--summary', 'It is live.');
  expect(done).toMatchObject({
    ok: true,
    path: `archive/${id}.md`,
    outcome: 'done',
    relinked: expect.arrayContaining(['docs/log.md']),
  });
  expect([path, folder].filter((file) => ws.exists(file))).toEqual([]);
  expect(ws.read(done.path)).toMatch(/# Cards\n\n## Summary\n\nIt is live\.\n\n- Started .* Done .* by Test\./);
  expect(ws.read(done.path)).toContain(
    `[notes](${id}/my%20notes.md) [other](../${other.path}#repos) [arch](../docs/architecture.md)`,
  );
  expect(ws.read(`archive/${id}/my notes.md`)).toBe(`[back](../${id}.md) [other](../../${other.path})\n`);
  expect(ws.read(other.path)).toContain(`[cards](../archive/${id}.md "Cards") ![](<../archive/${id}/a b.png>)`);
  expect(ws.read('docs/log.md')).toBe(
    `# Log\n\n[a][ref] \`${done.path}\` <a href="../archive/${id}/">x</a> ${permalink}\n\n[ref]: ../${done.path}\n`,
  );
  expect(fs.readFileSync(ws.path(`archive/${id}/a b.png`))).toEqual(picture);
  expect(fs.statSync(ws.path(`archive/${id}/run.sh`)).mode & 0o100).toBe(process.platform === 'win32' ? 0 : 0o100);
  expect((await ws.json('work', 'list', '--archived')).items).toMatchObject([{ id, archived: true }]);
  expect((await ws.json('work', 'log', id, 'Too late')).error.code).toBe('archived');
});

test('done moves nothing when it cannot move everything', async () => {
  const ws = fresh();
  const { id, folder } = await start(ws, 'Cards');
  fs.symlinkSync(ws.path('docs'), ws.path(folder, 'linked'), 'junction');
  const before = ws.snapshot();
  expect(await ws.json('work', 'done', id)).toMatchObject({ exitCode: 1, error: { code: 'symlink' } });
  expect(ws.snapshot()).toEqual(before);
  fs.unlinkSync(ws.path(folder, 'linked'));
  ws.git('init', '--quiet', `${folder}/repro`);
  expect((await ws.json('work', 'done', id)).error.message).toBe(`${folder}/repro is a git repo, which cannot be archived.`);
  ws.edit(`${folder}.md`, (text) => `${text}<<<<<<< HEAD\n- Ours\n=======\n- Theirs\n>>>>>>> other\n`);
  expect(await ws.json('work', 'resume')).toMatchObject({
    decisions: ['Ours', 'Theirs'],
    problems: [{ code: 'merge-conflict' }],
  });
  expect((await ws.json('work', 'done', id)).error.code).toBe('merge-conflict');
});

test('bad input is named, and writes nothing', async () => {
  const ws = fresh();
  const { id } = await start(ws, 'Cards', '--ticket', 'PAY-12');
  const before = ws.snapshot();
  const cases: [string[], string][] = [
    [['start', ' '], 'has no title'],
    [['start', 'X', '--protocol', 'featur'], 'Did you mean "feature"'],
    [['start', 'X', '--repo', 'apo'], 'Did you mean "api"'],
    [['start', 'X', '--scope', '../..'], 'not a folder in a cloned repo'],
    [['log', id], 'the text is missing'],
    [['log', 'PAY-1', 'Some text'], 'no work item "PAY-1"'],
    [['log', id, '--done', '3'], 'not an open next step'],
    [['decide', id, 'Use cents'], 'needs --reason'],
  ];
  for (const [args, message] of cases)
    expect(await ws.run('work', ...args)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(message) });
  expect(ws.snapshot()).toEqual(before);
});

test('a starting agent is told of the active items, and a broken one hides no other', async () => {
  const ws = fresh({ withRuntime: true });
  const { id } = await start(ws, 'Gift cards', '--protocol', 'patch');
  const broken = await start(ws, 'Broken');
  ws.write({ [`${broken.folder}/state.yaml`]: 'formatVersion: 2\n' });
  const [{ hooks }] = ws
    .readJson('.claude/settings.json')
    .hooks.SessionStart.filter((hook) => JSON.stringify(hook).includes('work hook'));
  const { stdout } = await ws.at('backend/api').spawn(hooks[0].command, [], { shell: true, input: '{}' });
  const told = JSON.parse(stdout).hookSpecificOutput.additionalContext;
  expect(told).toContain(`- ${id}: Gift cards (patch: implement)`);
  expect(told).toContain(`${broken.folder}/state.yaml has format 2`);
  expect(ws.read('AGENTS.md')).toContain('work list');
});

test('--tree keeps the item with its code, where commands find it from the workspace too', async () => {
  const ws = fresh();
  expect((await ws.json('work', 'start', 'X', '--tree', '--protocol', 'nope')).exitCode).toBe(2);
  expect((await ws.json('tree', 'list')).trees).toEqual([]);
  const { id, path, tree } = await start(ws, 'Cards', '--repo', 'api', '--tree', '--protocol', 'patch');
  const inTree = ws.at(tree.path);
  expect(ws.git('status', '--porcelain')).toBe('');
  inTree.write({ 'backend/api/fix.js': '1\n' });
  expect((await ws.ok('work', 'log', id, 'From the workspace')).stderr).toContain(`paths are from ${tree.path}`);
  expect((await ws.ok('work', 'resume')).stdout).toContain(tree.path);
  expect(inTree.read(path)).toContain('From the workspace');
  expect((await ws.json('work', 'list')).items).toMatchObject([{ id, tree: tree.path }]);
  expect((await inTree.json('work', 'resume')).repos).toMatchObject([{ branch: tree.branch, changes: 1 }]);
  expect(await ws.json('work', 'review', id)).toMatchObject({ passed: true });
  expect((await ws.ok('work', 'done', '--abandon', '--reason', 'Not needed')).stdout).toContain(`tree save ${id}`);
  expect((await ws.json('work', 'list', '--archived')).items).toMatchObject([{ id, tree: tree.path }]);
});
