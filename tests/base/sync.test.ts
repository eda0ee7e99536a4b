import fs from 'node:fs';
import { expect, test } from 'vitest';
import { skillText } from '../support/results.js';
import { sandbox } from '../support/sandbox.js';
import { SAVED_FORMS } from '../support/saved-forms.js';

const codes = ({ problems }) => problems.map(({ code, path }) => `${code} ${path}`);

test('an edit in either AGENTS.md or CLAUDE.md reaches the other, and so do edits in both', async () => {
  const root = await sandbox().workspace({ app: ['api'] });
  root.edit('app/CLAUDE.md', (text) => `${text}\nFrom the copy.\n`);
  root.edit('AGENTS.md', (text) => text.replace('\n', '\n\nAt the top.\n'));
  root.edit('CLAUDE.md', (text) => `${text}\nAt the end.\n`);
  await root.ok('sync');
  expect(root.read('app/AGENTS.md')).toContain('From the copy.');
  expect(root.read('AGENTS.md')).toMatch(/At the top\.[\s\S]*At the end\./);
  expect(root.read('CLAUDE.md')).toBe(root.read('AGENTS.md'));
});

test('clashing edits in the two are both kept, and reported', async () => {
  const root = await sandbox().workspace();
  for (const file of ['AGENTS.md', 'CLAUDE.md']) root.edit(file, (text) => text.replace('# acme', `# From ${file}`));
  expect(await root.json('sync')).toMatchObject({ exitCode: 1, error: { code: 'mirror-conflict' } });
  for (const file of ['AGENTS.md', 'CLAUDE.md']) expect(root.read(file)).toContain(`# From ${file}`);
  await root.write({ 'CLAUDE.md': null }).ok('sync');
  expect(root.read('CLAUDE.md')).toBe(root.read('AGENTS.md'));
});

test('check and apply share one plan, which deletes only unedited files of ours', async () => {
  const root = await sandbox().workspace();
  root.write({ '.ai/skills/a/SKILL.md': skillText('a'), '.ai/skills/b/SKILL.md': skillText('b') });
  await root.write({ '.claude/skills/by-hand/SKILL.md': skillText('by-hand') }).ok('sync');
  root.edit('.claude/skills/b/SKILL.md', (text) => `${text}My note.\n`).write({ '.ai/skills/a': null, '.ai/skills/b': null });
  const before = root.snapshot();

  const check = await root.json('sync', '--check');
  expect([check.exitCode, root.snapshot()]).toEqual([1, before]);
  expect((await root.json('sync')).changes).toEqual(check.changes);

  expect(root.exists('.claude/skills/a') || root.exists('.agents/skills/b')).toBe(false);
  expect(root.read('.claude/skills/b/SKILL.md')).toContain('My note.');
  expect(root.exists('.claude/skills/by-hand/SKILL.md')).toBe(true);
  await root.ok('sync', '--check');

  expect((await root.configure({ tools: ['codex'] }).json('sync', '--check')).stale).toContain('.claude/skills/onboard/SKILL.md');
  await root.ok('sync');
  expect(Object.keys(root.at('.claude').snapshot())).toEqual(['skills/b/SKILL.md', 'skills/by-hand/SKILL.md']);
});

test('a file deleted from a skill leaves no copy behind, and doctor finds the link to it', async () => {
  const root = await sandbox().workspace({ app: ['api'] });
  const steps = '.ai/skills/deploy/references/steps.md';
  root.write({
    '.ai/skills/deploy/SKILL.md': `${skillText('deploy')}\nSee [more](references/steps.md).\n`,
    [steps]: 'Old steps.\n',
  });
  await root.ok('sync');
  await root.write({ [steps]: null }).ok('sync', '--check');
  expect(Object.values(root.snapshot()).join('')).not.toContain('Old steps.');
  expect(await root.json('doctor')).toMatchObject({
    exitCode: 1,
    findings: [{ code: 'broken-link', path: '.ai/skills/deploy/SKILL.md' }],
  });

  const wrapper = '.claude/skills/deploy/SKILL.md';
  expect(await root.write({ [wrapper]: null }).json('sync', '--check')).toMatchObject({ exitCode: 1, stale: [wrapper] });
});

test('an edited wrapper is an error until --force', async () => {
  const root = await sandbox().workspace();
  await root.ok('add', 'skill', 'deploy');
  root.edit('.agents/skills/deploy/SKILL.md', (text) => `${text}My note.\n`);
  expect(codes(await root.json('sync'))).toEqual(['edited .agents/skills/deploy/SKILL.md']);
  expect(root.read('.agents/skills/deploy/SKILL.md')).toContain('My note.');
  await root.ok('sync', '--force');
  expect(root.read('.agents/skills/deploy/SKILL.md')).not.toContain('My note.');
});

test("a CRLF ignore file with no final newline keeps the user's lines, and gets one block", async () => {
  const box = sandbox();
  const root = await box.workspace({ app: ['api'] });
  root.write({ '.ignore': 'mine\r\n*.log' });
  await root.ok('add', 'repo', box.remote('web').url, '--group', 'app');
  await root.edit('configs/workspace-repos.json', (text) => text.replace('"web"', '"site"')).ok('sync');
  expect((await root.json('sync')).changes).toEqual([]);
  const text = root.read('.ignore');
  expect(text).toMatch(/^mine\r\n\*\.log\r\n/);
  expect([text.match(/metarepo:begin/g)?.length, /[^\r]\n/.test(text), text.includes('app/site')]).toEqual([1, false, true]);
});

test("settings keep the user's keys and comments, and a broken file is left alone", async () => {
  const root = await sandbox().workspace();
  const toml = '# mine\nmodel = "o9" # why\n\n[features]\nother = true\n';
  root.write({ '.vscode/settings.json': '{\n\t// mine\n\t"editor.tabSize": 8,\n}\n', '.codex/config.toml': toml });
  await root.ok('sync');
  expect(root.read('.vscode/settings.json')).toBe('{\n\t// mine\n\t"editor.tabSize": 8,\n\t"git.detectSubmodules": false,\n}\n');
  expect(root.read('.codex/config.toml')).toContain('omit_skill_descriptions = false');
  await root.ok('remove', 'tool', 'codex');
  expect(root.read('.codex/config.toml')).toBe(toml);

  const broken = '{ "editor.tabSize": 8 "oops" }';
  const result = await root.write({ '.vscode/settings.json': broken }).json('sync');
  expect(result).toMatchObject({ exitCode: 1, error: { message: expect.stringContaining('.vscode/settings.json:1:') } });
  expect(root.read('.vscode/settings.json')).toBe(broken);
});

test('never writes through a symbolic link', async () => {
  const box = sandbox().write({ 'outside.md': 'outside\n' });
  const root = await box.workspace();
  root.write({ 'AGENTS.md': null, 'CLAUDE.md': null });
  fs.symlinkSync(box.path('outside.md'), root.path('AGENTS.md'));
  fs.symlinkSync('AGENTS.md', root.path('CLAUDE.md'));
  expect(codes(await root.json('sync'))).toContain('symlink AGENTS.md');
  expect([box.read('outside.md'), fs.readlinkSync(root.path('CLAUDE.md'))]).toEqual(['outside\n', 'AGENTS.md']);
});

test.each([
  ['CLAUDE.md', 'AGENTS.md'],
  ['AGENTS.md', 'CLAUDE.md'],
])('%s may be a link to %s, also where git checks links out as plain files', async (link, target) => {
  const box = sandbox();
  const root = await box.workspace({ app: ['api'] });
  for (const folder of [root, root.at('app')]) fs.symlinkSync(target, folder.write({ [link]: null }).path(link));
  expect(await root.json('add', 'repo', box.remote('web').url, '--group', 'app')).toMatchObject({ ok: true, problems: [] });
  expect(fs.readlinkSync(root.path(link))).toBe(target);
  expect(root.read(`app/${link}`)).toContain('app/web/');
  expect(root.read('app/api/.codex/config.toml')).toContain('app/web/');
  root.git('add', '--all');
  root.git('commit', '-m', 'Link them');

  const windows = box.share(root, 'windows', '-c', 'core.symlinks=false');
  expect(codes(await windows.json('sync'))).toEqual([`dead-link ${link}`, `dead-link app/${link}`]);
  expect(windows.git('status', '--porcelain')).toBe('');
  await windows.write({ [link]: null }).ok('sync');
  expect([windows.read('AGENTS.md'), windows.read('CLAUDE.md')]).toEqual([root.read(target), root.read(target)]);
});

test("says when a group's move to another folder leaves its team's text behind", async () => {
  const root = await sandbox().workspace({ app: ['api'], web: ['site'] }, '--no-setup');
  root.edit('app/AGENTS.md', (text) => `${text}Ours.\n`);
  root.edit('configs/workspace-repos.json', (text) => text.replace('"app"', '"core"').replace('"web"', '"front"'));
  expect(codes(await root.json('sync'))).toEqual(['stranded-layer app/AGENTS.md']);
  expect([root.read('app/AGENTS.md').includes('Ours.'), root.exists('web')]).toEqual([true, false]);
});

test('a CLAUDE.md that was cut down to an import does not replace what it imports', async () => {
  const root = await sandbox().workspace();
  const before = root.read('AGENTS.md');
  expect(codes(await root.write({ 'CLAUDE.md': '@AGENTS.md\n' }).json('sync'))).toEqual(['mirror-import CLAUDE.md']);
  expect([root.read('AGENTS.md'), root.read('CLAUDE.md')]).toEqual([before, '@AGENTS.md\n']);
});

test.each(SAVED_FORMS)(
  'a skill, the registry, the settings and a layer saved with %s read like clean ones',
  async (_form, save) => {
    const box = sandbox();
    const root = await box.workspace({ app: [{ name: 'api', description: 'Café crème' }] });
    await root.write({ '.ai/skills/menu/SKILL.md': skillText('menu', 'Plats du jour à côté') }).ok('sync');
    const wrapper = root.read('.claude/skills/menu/SKILL.md');
    const files = ['.ai/skills/menu/SKILL.md', 'configs/workspace-repos.json', 'configs/workspace.json', 'app/AGENTS.md'];
    for (const file of files) root.write({ [file]: save(root.read(file)) });

    const result = await root.json('sync', '--check');
    expect([result.exitCode, codes(result)]).toEqual([0, ['invalid-skill .ai/skills/menu/SKILL.md']]);
    await root.ok('add', 'repo', box.remote('web').url, '--group', 'app');
    expect(root.read('.claude/skills/menu/SKILL.md')).toBe(wrapper);
    expect((await root.json('list')).repos.map((repo) => repo.description)[0]).toBe('Café crème');
    expect(fs.readFileSync(root.path(files[1])).subarray(0, 2)).toEqual(save('').subarray(0, 2));
  },
);

test("wrappers pass frontmatter on, Claude's forwards arguments, and a skill can be a group's", async () => {
  const root = await sandbox().workspace({ app: ['api'] });
  root.write({ '.ai/skills/ship/SKILL.md': skillText('ship', '"Ship: now"', 'argument-hint: "[version]"\n') });
  await root.ok('add', 'skill', 'migrate', '--group', 'app');
  expect(root.read('.agents/skills/ship/SKILL.md')).toMatch(
    /^---\nname: ship\ndescription: "Ship: now"\nargument-hint: "\[version]"\n---/,
  );
  expect(['.claude', '.agents'].map((tool) => root.read(`${tool}/skills/ship/SKILL.md`).includes('$ARGUMENTS'))).toEqual([
    true,
    false,
  ]);
  expect(['', 'app/'].map((base) => root.exists(`${base}.claude/skills/migrate`))).toEqual([false, true]);
});

test('a skill that cannot be read is named, and keeps its wrappers', async () => {
  const root = await sandbox().workspace({ app: ['api'] });
  await root.ok('add', 'skill', 'deploy');
  root.write({ '.ai/skills/deploy/SKILL.md': '---\nname: [\n---\n', '.ai/skills/Bad_Name/SKILL.md': skillText('Bad_Name') });
  expect(codes(await root.json('sync'))).toEqual([
    'invalid-name .ai/skills/Bad_Name/SKILL.md',
    'invalid-yaml .ai/skills/deploy/SKILL.md',
  ]);
  for (const base of ['', 'app/api/']) expect(root.exists(`${base}.claude/skills/deploy/SKILL.md`)).toBe(true);
});

test.each([
  ['a no-break space', 'name: deploy\ndescription:\u00a0Ships it\nlicense: MIT'],
  ['a Markdown code fence', '```yaml\nname: deploy\n```'],
])('%s in pasted YAML is named', async (cause, yaml) => {
  const root = await sandbox().workspace({});
  root.write({ '.ai/skills/deploy/SKILL.md': `---\n${yaml}\n---\n` });
  expect(JSON.stringify(await root.json('sync'))).toContain(cause);
});

test("writes the fewest skill folders, and serves a team's own tool", async () => {
  const root = await sandbox().workspace({ app: ['api'] }, '--tools', 'claude,opencode,cline');
  await root.ok('add', 'skill', 'deploy');
  const folders = () => Object.keys(root.snapshot()).flatMap((file) => /^(\.\w+)\/\w+\/deploy\//.exec(file)?.[1] ?? []);
  expect(folders()).toEqual(['.ai', '.claude']);

  root.configure({
    customTools: { qwen: { instructions: 'QWEN.md', skills: ['.qwen/skills'], bridge: { file: '.qwen/rules.md' } } },
  });
  await root.ok('add', 'tool', 'qwen');
  expect(folders()).toEqual(['.ai', '.claude', '.qwen']);
  expect(root.read('app/QWEN.md')).toBe(root.read('app/AGENTS.md'));
  expect(root.read('app/api/.qwen/rules.md')).toContain('Commit inside each repo');
});
