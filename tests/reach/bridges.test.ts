import fs from 'node:fs';
import { expect, test } from 'vitest';
import { outcomes, skillText } from '../support/results.js';
import { sandbox } from '../support/sandbox.js';

const RULES = '.github/instructions/workspace.instructions.md';

test('a bridge is plain files that git does not show, follows the workspace, and goes without a trace', async () => {
  const box = sandbox();
  box.remote('api', { 'AGENTS.md': 'Own rules\n' });
  const root = await box.workspace({ app: ['api', 'web'] });
  const api = root.at('app/api');
  root.edit('app/AGENTS.md', (text) => `${text}\nUse tabs.\n`);
  await root.ok('add', 'skill', 'deploy');

  for (const file of [RULES, '.codex/config.toml']) expect(api.read(file)).toContain('Use tabs.');
  expect(api.read('CLAUDE.local.md')).toContain('@AGENTS.md');
  const link = /\]\((.+?)\)/.exec(api.read('.claude/skills/deploy/SKILL.md'))?.[1] ?? '';
  expect(api.path('.claude/skills/deploy', link)).toBe(root.path('.ai/skills/deploy/SKILL.md'));
  expect(api.git('status', '--porcelain')).toBe('');
  expect((await root.json('sync')).changes).toEqual([]);

  await root.ok('remove', 'repo', 'api');
  expect(fs.readdirSync(api.dir).sort()).toEqual(['.git', 'AGENTS.md']);
  expect(api.read('.git/info/exclude')).not.toContain('metarepo');
  await root.configure({ bridges: false }).ok('sync');
  expect(fs.readdirSync(root.path('app/web')).sort()).toEqual(['.git', 'README.md']);
});

test("never replaces or hides the repo's files or the user's", async () => {
  const box = sandbox();
  const tracked = {
    'AGENTS.md': 'Own rules\n',
    '.codex/config.toml': 'model = "x"\n',
    '.claude/settings.local.json': '{}\n',
    '.claude/skills/deploy/SKILL.md': skillText('deploy', 'The repo has its own'),
  };
  box.remote('api', tracked);
  const root = await box.workspace({ app: ['api'] }, '--no-setup');
  root.git('clone', '-q', box.remotes.api.url, 'app/api');
  const untracked = { 'CLAUDE.local.md': 'Mine\n', '.gemini/settings.json': '{ "mine": 1 }\n', [RULES]: 'Mine too\n' };
  const api = root.at('app/api').write(untracked);
  api.git('update-index', '--index-version', '4');
  const status = () => api.git('status', '--porcelain', '--untracked-files=all');
  const before = status();

  await root.ok('add', 'skill', 'deploy');
  expect([status(), api.snapshot()]).toEqual([before, expect.objectContaining({ ...tracked, ...untracked })]);
  expect(api.read('AGENTS.override.md')).toMatch(/Commit inside each repo[\s\S]*Own rules/);

  await root.ok('remove', 'repo', 'api');
  expect(api.snapshot()).toEqual({ ...tracked, ...untracked });
});

test("the user's edits and personal settings outlive the bridge", async () => {
  const root = await sandbox().workspace({ app: ['api'] });
  const api = root.at('app/api');
  const settings = api.readJson('.claude/settings.local.json');
  settings.permissions.allow = ['Bash(make:*)'];
  api.write({ '.claude/settings.local.json': settings }).edit(RULES, (text) => `${text}My note.\n`);

  await root.edit('AGENTS.md', (text) => `${text}\nNews.\n`).ok('sync');
  expect(api.git('status', '--porcelain')).toBe('');
  await root.ok('remove', 'repo', 'api');
  expect(api.readJson('.claude/settings.local.json')).toEqual({ permissions: { allow: ['Bash(make:*)'] } });
  expect(api.read(RULES)).toContain('My note.');
});

test('gives way when upstream begins to track one of its paths', async () => {
  const box = sandbox();
  const root = await box.workspace({ app: ['api'] });
  box.remotes.api.push({ '.codex/config.toml': 'model = "x"\n', [RULES]: 'Theirs\n' });

  expect(outcomes(await root.json('update'))).toEqual({ api: 'updated' });
  const api = root.at('app/api');
  expect([api.read(RULES), api.git('status', '--porcelain'), api.exists('AGENTS.override.md')]).toEqual(['Theirs\n', '', true]);
});

test.each(['!.claude/**\n!.agents/skills/**\n', '*\n!*/\n!*.md\n!*.json\n!.gitignore\n'])(
  'stays out of git status when .gitignore is %j',
  async (ignore) => {
    const box = sandbox();
    box.remote('api', { '.gitignore': ignore, 'AGENTS.md': 'Own rules\n' });
    const root = await box.workspace({ app: ['api'] });
    await root.ok('add', 'skill', 'deploy');
    await root.ok('add', 'agent', 'checker');
    expect(root.at('app/api').git('status', '--porcelain')).toBe('');
    expect(root.exists('app/api/.claude/skills/deploy/SKILL.md')).toBe(true);
    expect((await root.json('sync')).changes).toEqual([]);
  },
);

test('comes back after git clean, a fresh clone, or the loss of local state', async () => {
  const root = await sandbox().workspace({ app: ['api', 'web', 'jobs'] });
  await root.ok('add', 'skill', 'deploy');
  const before = root.snapshot();
  root.at('app/api').git('clean', '-qxfd');
  root.write({ 'app/web': null, '.metarepo/local': null, 'app/jobs/.agents/skills/deploy': null });
  await root.ok('update');
  expect(root.snapshot()).toEqual(before);
});

test('can offer one skill that lists the rest', async () => {
  const root = await sandbox().workspace({ app: ['api'] });
  await root.configure({ bridges: { skills: 'index' } }).ok('add', 'skill', 'deploy', '--description', 'Ships it');
  expect(fs.readdirSync(root.path('app/api/.claude/skills'))).toEqual(['workspace-skills']);
  expect(root.read('app/api/.claude/skills/workspace-skills/SKILL.md')).toContain('.ai/skills/README.md');
  expect(root.read('.ai/skills/README.md')).toContain('Ships it');
});

test("the opt-in pointer is one block in the repo's own file", async () => {
  const box = sandbox();
  box.remote('api', { 'AGENTS.md': 'Own rules\r\n' });
  const root = await box.workspace({ app: ['api', 'web'] });
  for (const _time of [1, 2]) await root.ok('add', 'pointer', '--repo', 'api');
  expect(root.read('app/api/AGENTS.md')).toMatch(
    /^Own rules\r\n\r\n<!-- metarepo:begin workspace[^<]*`\.\.\/\.\.\/AGENTS\.md`[^<]*<[^<]*$/,
  );
  expect(root.exists('app/web/AGENTS.md')).toBe(false);
});

test('work that a bridge hides from git is pointed out, and stops a delete', async () => {
  const root = await sandbox().workspace({ app: ['api'] });
  const api = root.at('app/api');
  const settings = api.readJson('.claude/settings.local.json');
  api.write({ '.claude/settings.local.json': { ...settings, model: 'opus' } });
  await root.ok('remove', 'repo', 'api', '--delete', '--dry-run');

  const { mcpServers } = api.readJson('.mcp.json');
  api.write({
    '.mcp.json': { mcpServers: { ...mcpServers, mine: { command: 'x' } } },
    '.claude/skills/onboard/notes.md': 'Mine',
  });
  api.edit(RULES, (text) => `${text}My note.\n`);
  const hidden = [RULES, '.claude/skills/onboard/notes.md', '.mcp.json'];
  const warning = { code: 'hidden-work', path: 'app/api', message: expect.stringContaining(hidden.join(', ')) };
  expect((await root.json('sync')).problems).toMatchObject([warning]);
  expect((await root.json('sync')).problems).toEqual([]);
  expect((await root.json('doctor')).findings).toContainEqual(expect.objectContaining(warning));
  const { error } = await root.json('remove', 'repo', 'api', '--delete');
  expect([error.code, hidden.every((file) => api.exists(file))]).toEqual(['unsaved-work', true]);
});

test('passes on instructions that a repo keeps only in .claude/CLAUDE.md', async () => {
  const box = sandbox();
  box.remote('api', { '.claude/CLAUDE.md': 'Own rules\n' });
  const api = (await box.workspace({ app: ['api'] })).at('app/api');
  for (const file of [RULES, '.codex/config.toml', '.gemini/settings.json', '.opencode/opencode.json'])
    expect(api.read(file)).toContain('.claude/CLAUDE.md');
});
