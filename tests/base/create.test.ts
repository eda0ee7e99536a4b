import fs from 'node:fs';
import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';

test('makes a committed, cloned, synced workspace, and leaves HOME alone', async () => {
  const box = sandbox();
  const home = box.at('home').snapshot();
  const ws = await box.workspace({ backends: [{ name: 'users', path: './backend', description: 'Accounts & login' }] });

  expect(ws.git('log', '--format=%s')).toBe('Create the workspace');
  expect(ws.git('status', '--porcelain')).toBe('');
  expect(ws.read('backend/users/README.md')).toBe('# users\n');
  expect(ws.read('CLAUDE.md')).toBe(ws.read('AGENTS.md'));
  expect(ws.read('backend/AGENTS.md')).toContain('`backend/users/`: Accounts & login');
  expect(ws.read('.git/info/exclude')).toContain('/backend/users\n');
  expect(ws.read('.gitignore')).not.toContain('users');
  expect(ws.read('.ignore')).toContain('!/backend/users/');
  expect(Object.keys(ws.readJson('package.json'))).toEqual(['name', 'private', 'scripts']);
  expect(ws.readJson('.vscode/settings.json')).toEqual({ 'git.detectSubmodules': false });
  expect(ws.readJson('acme.code-workspace').folders.map((folder) => folder.path)).toEqual(['.', 'backend/users']);
  expect(await ws.json('sync', '--check')).toMatchObject({ ok: true, changes: [], problems: [] });
  expect(box.at('home').snapshot()).toEqual(home);
});

test('every file that is not generated for a tool can be reached from the root README', async () => {
  const ws = await sandbox().workspace({ apps: [{ name: 'shop', path: './products/web' }] });
  await ws.ok('add', 'skill', 'deploy');
  const reached = new Set<string>();
  const walk = (page: string) => {
    if (reached.has(page)) return;
    reached.add(page);
    expect(fs.existsSync(page), page).toBe(true);
    if (!page.endsWith('README.md')) return;
    for (const [, link] of fs.readFileSync(page, 'utf8').matchAll(/\]\(([^)]+)\)/g))
      walk(ws.path(page, '..', decodeURIComponent(link)));
  };
  walk(ws.path('README.md'));
  const docs = ws.git('ls-files', 'docs', 'configs').split('\n');
  for (const file of ['products/web/shop', '.ai/skills/deploy/SKILL.md', ...docs]) expect(reached).toContain(ws.path(file));
});

test('a dry run and bad input both write nothing', async () => {
  const box = sandbox();
  const planned = await box.json('create', 'acme', '--yes', '--dry-run');
  expect(planned.changes).toContainEqual({ action: 'create', path: 'AGENTS.md', local: false });
  expect(await box.json('create', 'acme', '--tools', 'claud')).toMatchObject({
    exitCode: 2,
    error: { code: 'unknown-tool', hint: expect.stringContaining('"claude"') },
  });
  expect(await box.json('create', 'acme', '--from', 'none.json')).toMatchObject({ exitCode: 2 });
  expect(box.exists('acme')).toBe(false);
});

test('in a folder with files it adds what is missing, and commits only its own', async () => {
  const box = sandbox();
  const ws = box.at('acme').write({
    'README.md': '# Ours\n',
    'CLAUDE.md': 'Be brief.\n',
    'docs/onboarding.md': 'Ask the team.\n',
    'package.json': '{\n\t"scripts": { "setup": "make" }\n}\n',
    'notes.txt': 'private',
  });
  await box.ok('create', 'acme', '--yes');
  expect(ws.read('README.md')).toMatch(/^# Ours\n/);
  expect(ws.read('AGENTS.md')).toMatch(/^Be brief\.\n/);
  expect(ws.read('docs/onboarding.md')).toBe('Ask the team.\n');
  expect(ws.readJson('package.json').scripts).toMatchObject({ setup: 'make', metarepo: 'node scripts/metarepo.mjs' });
  expect(ws.git('status', '--porcelain')).toContain('?? notes.txt');
});

test('stops in or below an existing workspace', async () => {
  const ws = await sandbox().workspace();
  const before = ws.snapshot();
  for (const dir of ['.', 'inner']) {
    expect(await ws.json('create', dir, '--yes')).toMatchObject({ exitCode: 2, error: { code: 'already-a-workspace' } });
  }
  expect(ws.snapshot()).toEqual(before);
});

test('explains a missing git identity and goes on', async () => {
  const box = sandbox().write({ 'home/.gitconfig': '[user]\n\tuseConfigOnly = true\n' });
  const { all } = await box.ok('create', 'acme', '--yes');
  expect(all).toContain('git config --global user.name');
  expect(box.at('acme').git('diff', '--cached', '--name-only')).toContain('AGENTS.md');
});

test("uses the user's git environment, and none of a hook's", async () => {
  const box = sandbox();
  const other = box.remote('other').clone;
  const env = {
    GIT_DIR: other.path('.git'),
    GIT_INDEX_FILE: other.path('.git/index'),
    GIT_AUTHOR_NAME: 'From Environment',
    GIT_CONFIG_PARAMETERS: "'user.email=env@example.com'",
    GIT_CONFIG_COUNT: '1',
    GIT_CONFIG_KEY_0: 'core.sshCommand',
    GIT_CONFIG_VALUE_0: 'ssh -v',
  };
  const { stderr } = await box.withEnv(env).ok('create', 'acme', '--yes');
  expect(stderr).toBe('');
  expect(box.at('acme').git('log', '--format=%an %ae')).toBe('From Environment env@example.com');
  expect(other.git('status', '--porcelain')).toBe('');
  expect(other.git('rev-list', '--count', 'HEAD')).toBe('1');
});

test("keeps users' text as text, in a path with spaces and accents", async () => {
  const box = sandbox('metarepo é ü-');
  const description = 'A & B <!-- metarepo:end context --> {{name}} "quoted" $& @secrets.md';
  await box.ok(
    'create',
    'my café',
    '--name',
    'Café & Co',
    '--description',
    description,
    '--repo',
    `ünits=${box.remote('api').url}`,
  );
  const ws = box.at('my café');
  expect(ws.readJson('configs/workspace.json')).toMatchObject({ name: 'Café & Co', description });
  expect(ws.read('AGENTS.md')).toContain('A & B &lt;!-- metarepo:end context --> {{name}} "quoted" $& `@secrets.md`');
  expect(ws.exists('ünits/api/README.md')).toBe(true);
  expect(ws.git('status', '--porcelain')).toBe('');
  await ws.ok('sync', '--check');
});

test.each([1, 25, 500])('the root layer stays under 8 KB with 500 repos in %i groups', async (groups) => {
  const box = sandbox();
  const registry = {};
  for (let index = 0; index < 500; index++) {
    const group = `department-of-things-${index % groups}`;
    registry[group] ??= [];
    registry[group].push({ name: `service-${index}`, git: `../${index}.git`, description: 'Does a thing. '.repeat(20) });
  }
  const ws = await box.workspace(registry, '--no-setup');
  expect(fs.statSync(ws.path('AGENTS.md')).size).toBeLessThan(8000);
  expect(fs.statSync(ws.path('department-of-things-0/AGENTS.md')).size).toBeLessThan(12_000);
  expect(ws.read(`department-of-things-${499 % groups}/README.md`)).toContain('[service-499/]');
});

test("in a repo with its own instructions, script and ignore rules, it adds the workspace's rules and says what is in the way", async () => {
  const root = sandbox().at('acme');
  root.write({ 'CLAUDE.md': 'Own rules\n', 'package.json': { scripts: { setup: 'make' } }, '.gitignore': 'scripts/\n' });
  root.git('init', '-q');
  root.commit();
  const { problems } = await root.json('create', '.');
  expect(problems.map(({ code }) => code)).toEqual(['own-script', 'ignored']);
  expect(root.read('AGENTS.md')).toMatch(/^Own rules\n[\s\S]*Commit inside each repo/);
  expect(root.read('CLAUDE.md')).toBe(root.read('AGENTS.md'));
});

test("the folder's own ignore rules take nothing out of the runtime", async () => {
  const root = sandbox().at('acme').write({ '.gitignore': 'backend/\n*.mjs\n' });
  await root.ok('create', '.', '--no-setup');
  expect(root.git('ls-files', '--cached', '--others', '--ignored', '--exclude-standard', 'scripts/runtime')).toBe('');
});

test('in a folder of clones it says how to register them, and that advice leaves a healthy workspace', async () => {
  const box = sandbox();
  const root = box.write({ 'code/notes.txt': '' }).at('code');
  for (const name of ['api', 'web']) {
    box.remote(name);
    root.git('clone', '-q', `../remotes/${name}.git`);
  }
  expect((await root.ok('create', '.', '--yes')).stdout).toMatch(/import --scan \. +register the 2 clones/);
  expect((await root.ok('status')).all).toContain('import --scan api');
  await root.ok('import', '--scan', 'api');
  expect((await root.json('status')).orphans).toEqual(['web']);
  await root.ok('import', '--scan', '.');
  expect(await root.json('doctor')).toMatchObject({ ok: true, findings: [] });
});

test('a first repo that cannot be cloned leads to setup, since create cannot run twice', async () => {
  const box = sandbox();
  const { exitCode, error } = await box.json('create', 'acme', '--repo', box.path('remotes/late.git'));
  expect([exitCode, error.hint]).toEqual([1, expect.stringContaining('`yarn setup`')]);
  box.remote('late');
  await box.at('acme').ok('setup');
  expect(box.exists('acme/repos/late/README.md')).toBe(true);
});
