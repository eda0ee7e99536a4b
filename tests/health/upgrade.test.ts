import fs from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { countWrites, faultPoints, runWithFault } from '../support/faults.js';
import { lastingSandbox, sandbox } from '../support/sandbox.js';
import { SAVED_FORMS } from '../support/saved-forms.js';
import { lines, outcomes, release } from './release.js';

const box = lastingSandbox();
const PAGES = ['plain', 'edited', 'clash', 'deleted', 'dropped', 'dropped-edited', 'ignored', 'saved0', 'saved1', 'saved2'];
const [OLD, NEW] = [lines('One.', 'Two.', 'Three.'), lines('One.', 'Two.', 'Third.')];
const JOB = '.github/workflows/metarepo-check.yml';
let older: ReturnType<typeof release>;
let newer: ReturnType<typeof release>;
let copies = 0;

function workspace() {
  const copy = box.at(`copy${++copies}`);
  fs.cpSync(box.path('acme'), copy.dir, { recursive: true });
  return copy;
}

beforeAll(async () => {
  [older, newer] = [release(box, '90.9.0'), release(box, '90.10.0')];
  older.templates.write(Object.fromEntries(PAGES.map((name) => [`docs/${name}.md`, OLD])));
  older.runtime.write({ 'chunk-AAAAAAAA.mjs': '' });
  newer.templates.write(
    Object.fromEntries(PAGES.filter((name) => !name.startsWith('dropped')).map((name) => [`docs/${name}.md`, NEW])),
  );
  newer.templates.write({ 'docs/added.md.hbs': '# {{name}}\n', 'docs/taken.md': NEW });
  newer.templates.edit('README.md.hbs', (text) => `${text}A new last line.\n`);
  newer.assets.edit('templates/layers/organisation.md.hbs', (text) => `${text}- A new rule.\n`);
  newer.assets.edit('templates/layers/team.md.hbs', (text) => `${text}A new hint.\n`);
  newer.assets.edit(`templates/ci-github-check/${JOB}`, (text) => text.replace('timeout-minutes: 10', 'timeout-minutes: 11'));
  newer.assets.edit('.githooks/pre-push', (text) => `${text}# New.\n`);
  box.write({ 'registry.json': { backend: [{ name: 'users', git: box.remote('users').url }] } });
  expect(await older.json(box, 'create', 'acme', '--from', 'registry.json', '--ci', 'github')).toMatchObject({ ok: true });
});
afterAll(() => box.remove());

function editedWorkspace() {
  const ws = workspace();
  ws.write({
    'docs/edited.md': lines('First.', 'Two.', 'Three.'),
    'docs/dropped-edited.md': 'Ours.\n',
    'docs/taken.md': 'Ours.\n',
  });
  ws.write({ 'docs/deleted.md': null, 'scripts/runtime/notes.txt': 'Ours.\n' });
  for (const file of ['AGENTS.md', 'CLAUDE.md']) ws.edit(file, (text) => text.replace('# acme', '# Acme, by us'));
  return ws.edit('configs/workspace-repos.json', (text) => `// Not committed.\n${text}`);
}

test('swaps the runtime, merges template changes, and keeps every edit', async () => {
  const ws = editedWorkspace();
  ws.git('rm', '--cached', '--quiet', 'docs/ignored.md');
  ws.edit('.gitignore', (text) => `ignored.md\n${text}`).write({ 'docs/ignored.md': lines('Filled in.', 'Two.', 'Three.') });
  for (const [index, [, save]] of SAVED_FORMS.entries())
    ws.write({ [`docs/saved${index}.md`]: save(lines('Café.', 'Two.', 'Three.')) });
  const before = ws.snapshot();
  const preview = await newer.json(ws, 'upgrade', '--dry-run');
  expect(ws.snapshot()).toEqual(before);

  const result = await newer.json(ws.at('backend/users'), 'upgrade');
  expect(result).toMatchObject({ exitCode: 0, from: '90.9.0', to: '90.10.0', conflicts: [], changes: preview.changes });
  expect(outcomes(result)).toMatchObject({
    'docs/plain.md': 'updated',
    'docs/edited.md': 'merged',
    'docs/added.md': 'added',
    'docs/taken.md': 'kept',
    'docs/deleted.md': 'absent',
    'docs/dropped.md': 'removed',
    'docs/dropped-edited.md': 'kept',
    'docs/ignored.md': 'kept',
    'README.md': 'updated',
    'AGENTS.md': 'merged',
    'backend/AGENTS.md': 'updated',
    [JOB]: 'updated',
  });
  const after = ws.snapshot();
  for (const file of [
    'docs/taken.md',
    'docs/dropped-edited.md',
    'docs/ignored.md',
    'docs/deleted.md',
    'scripts/runtime/notes.txt',
    'configs/workspace-repos.json',
  ])
    expect(after[file], file).toBe(before[file]);
  expect(after['docs/edited.md']).toBe(lines('First.', 'Two.', 'Third.'));
  for (const [index, [, save]] of SAVED_FORMS.entries())
    expect(after[`docs/saved${index}.md`]).toBe(save(lines('Café.', 'Two.', 'Third.')).toString('latin1'));
  expect(after['docs/added.md']).toBe('# acme\n');
  expect(after['AGENTS.md']).toMatch(/^# Acme, by us[\s\S]*- A new rule\.\n\n<!-- metarepo:begin/);
  expect(after['CLAUDE.md']).toBe(after['AGENTS.md']);
  expect(Object.keys(after)).not.toContain('scripts/runtime/chunk-AAAAAAAA.mjs');
  if (process.platform !== 'win32') expect(fs.statSync(ws.path('.githooks/pre-push')).mode & 0o100).toBeTruthy();
  expect((await ws.run('--version')).stdout).toBe('90.10.0');
  expect(await ws.json('sync', '--check')).toMatchObject({ ok: true });
  expect(await newer.json(ws, 'upgrade')).toMatchObject({ ok: true, changes: [], files: [] });

  expect(outcomes(await newer.json(ws.at('docs'), 'upgrade', '--restore', 'deleted.md'))).toEqual({
    'docs/deleted.md': 'restored',
  });
  expect(ws.read('docs/deleted.md')).toBe(NEW);
  expect(await older.json(ws, 'upgrade')).toMatchObject({ exitCode: 2, error: { code: 'newer-workspace' } });
});

test('a checkout with CRLF line ends counts as unedited', async () => {
  const ws = box.share(workspace(), 'windows', '-c', 'core.autocrlf=true');
  const result = await newer.json(ws, 'upgrade');
  expect(result).toMatchObject({ ok: true, problems: [] });
  expect(new Set(Object.values(outcomes(result)))).toEqual(new Set(['updated', 'added', 'removed']));
  expect(ws.read('docs/plain.md')).toBe(NEW.replaceAll('\n', '\r\n'));
});

test('a conflict is named, holds both sides, and fails every check until it is resolved', async () => {
  const ws = workspace().write({ 'docs/clash.md': lines('One.', 'Two.', 'Ours.') });
  ws.edit('.gitignore', (text) => `*.rej\n*.orig\n${text}`);
  const failed = { exitCode: 1, error: { code: 'conflict', message: expect.stringContaining('docs/clash.md') } };
  expect(await newer.json(ws, 'upgrade', '--dry-run')).toMatchObject(failed);
  expect(await newer.json(ws, 'upgrade')).toMatchObject({ ...failed, conflicts: ['docs/clash.md'] });
  expect(ws.read('docs/clash.md')).toContain('<<<<<<< yours\nOurs.\n=======\nThird.\n>>>>>>> template\n');
  expect(ws.read('docs/plain.md')).toBe(NEW);

  expect(await newer.json(ws, 'upgrade')).toMatchObject({ ...failed, changes: [] });
  expect(await ws.json('sync', '--check')).toMatchObject(failed);
  expect((await ws.json('doctor')).findings).toContainEqual(expect.objectContaining({ code: 'conflict', level: 'error' }));
  ws.git('add', '--all');
  expect(() => ws.git('commit', '-m', 'Upgrade')).toThrow('docs/clash.md:5');

  ws.write({ 'docs/clash.md': lines('One.', 'Two.', 'Both.') });
  expect(await ws.json('sync', '--check')).toMatchObject({ ok: true });
});

test('what cannot be finished, or has a newer format, changes nothing', async () => {
  const ws = workspace();
  const attempts: [string, (text: string) => string, object][] = [
    ['.gemini/settings.json', () => '{ broken', { exitCode: 1, error: { code: 'invalid-json' } }],
    [
      '.metarepo/lock.json',
      (text) => text.replace('"formatVersion": 1', '"formatVersion": 2'),
      { exitCode: 2, error: { code: 'newer-format' } },
    ],
  ];
  for (const [file, damage, expected] of attempts) {
    const before = ws.edit(file, damage).snapshot();
    expect(await newer.json(ws, 'upgrade')).toMatchObject(expected);
    expect(ws.snapshot()).toEqual(before);
    ws.git('restore', file);
  }
  ws.configure({ formatVersion: 2 });
  expect(await ws.json('doctor')).toMatchObject({ exitCode: 2, error: { code: 'newer-format' } });
});

test('a lost or damaged runtime is restored, and git still gives the base for a merge', async () => {
  const ws = workspace();
  ws.write({ '.githooks': null, 'scripts/runtime/assets/templates/workspace/docs/plain.md': 'Damaged.\n' });
  expect((await ws.spawn(process.execPath, ['scripts/metarepo.mjs', 'upgrade', '--restore'])).exitCode).toBe(0);
  expect(ws.git('status', '--porcelain')).toBe('');

  const chunks = fs
    .readdirSync(ws.path('scripts/runtime'))
    .filter((name) => name.endsWith('.mjs') && ws.read(`scripts/runtime/${name}`).includes('"STASHES"'));
  ws.write(Object.fromEntries(chunks.map((name) => [`scripts/runtime/${name}`, null])));
  expect((await ws.json('status')).error).toMatchObject({ code: 'damaged-runtime', hint: expect.stringContaining('--restore') });
  ws.write({ 'scripts/runtime/cli.mjs': 'damaged (' });
  expect((await ws.json('doctor', '--fix')).fixed).toContainEqual(expect.objectContaining({ code: 'damaged-runtime' }));
  expect(ws.git('status', '--porcelain', 'scripts')).toBe('');

  ws.commit({ 'scripts/runtime': null, 'docs/edited.md': lines('First.', 'Two.', 'Three.') });
  expect(await newer.json(ws, 'upgrade', '--restore')).toMatchObject({ ok: true });
  expect(ws.read('docs/edited.md')).toBe(lines('First.', 'Two.', 'Third.'));
  expect(await newer.json(ws, 'upgrade', '--restore', 'docs/plan.md')).toMatchObject({
    exitCode: 2,
    error: { hint: 'Did you mean "docs/plain.md"?' },
  });
});

test('a kill or a full disk at any point, or two runs at once, loses nothing, and a rerun converges', async () => {
  const unshared = /^(\.git|\.metarepo\/local|backend\/users)(\/|$)/;
  const whole = editedWorkspace();
  const before = whole.snapshot(unshared);
  const writes = await countWrites(whole, ['upgrade'], newer.cli);
  const expected = whole.snapshot(unshared);
  for (const [fault, count] of [
    ['kill', 4],
    ['full-disk', 2],
  ] as const) {
    for (const point of faultPoints(writes, count)) {
      const ws = editedWorkspace();
      const { exitCode } = await runWithFault(ws, fault, point, ['upgrade'], newer.cli);
      if (fault === 'kill') expect(exitCode, `killed at ${point}`).not.toBe(0);
      else expect(ws.snapshot(unshared), `full at ${point}`).toEqual(exitCode === 0 ? expected : before);
      expect((await ws.run('list')).exitCode).toBe(0);
      expect(await newer.json(ws, 'upgrade')).toMatchObject({ ok: true });
      expect(ws.snapshot(unshared), `${fault} at ${point}`).toEqual(expected);
      fs.rmSync(ws.dir, { recursive: true });
    }
  }
  const ws = editedWorkspace();
  expect(await Promise.all([1, 2].map(() => newer.json(ws, 'upgrade')))).toMatchObject([{ ok: true }, { ok: true }]);
  expect(ws.snapshot(unshared)).toEqual(expected);
}, 900_000);

test('adopts a hand-made meta-repo, and overwrites nothing', async () => {
  const own = sandbox();
  const ws = own.at('platform').write({
    'configs/workspace-repos.json': { backends: [{ name: 'users', git: own.remote('users').url, path: './backend' }] },
    'package.json': { name: 'acme-platform', scripts: { setup: 'node scripts/setup-workspace.mjs' } },
    'scripts/setup-workspace.mjs': '// Ours.\n',
    'scripts/runtime/cli.mjs': '// Also ours.\n',
    '.gitignore': 'backend/users/\n',
    'CLAUDE.md': '# Our rules\n',
  });
  ws.git('init', '--quiet');
  ws.commit();
  expect((await ws.json('doctor')).findings).toContainEqual(expect.objectContaining({ code: 'not-adopted' }));
  expect(await ws.json('upgrade')).toMatchObject({ exitCode: 1, error: { code: 'exists' } });
  expect(ws.git('status', '--porcelain')).toBe('');

  ws.git('mv', 'scripts/runtime/cli.mjs', 'scripts/runtime/ours.mjs');
  const before = ws.snapshot();
  const result = await ws.json('upgrade');
  expect(result).toMatchObject({ exitCode: 0, adopted: true, problems: [{ code: 'own-script' }] });
  for (const [file, text] of Object.entries(before))
    if (file !== 'package.json') expect(ws.read(file).startsWith(text), file).toBe(true);
  expect(ws.read('AGENTS.md')).toContain('# Our rules');
  expect(ws.readJson('configs/workspace.json').name).toBe('acme-platform');
  expect(ws.readJson('package.json').scripts).toMatchObject({
    setup: 'node scripts/setup-workspace.mjs',
    metarepo: 'node scripts/metarepo.mjs',
  });
  await ws.ok('setup');
  expect(await ws.json('doctor', '--fix')).toMatchObject({ ok: true, findings: [], fixed: [{ code: 'hidden-from-search' }] });
  expect(await ws.json('upgrade')).toMatchObject({ ok: true, changes: [] });
});
