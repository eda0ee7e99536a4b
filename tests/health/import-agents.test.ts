import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatLoosely, parseLoosely } from '../../src/adopt/loose-frontmatter.js';
import { parseFrontmatter } from '../../src/files/frontmatter.js';
import { sandbox } from '../support/sandbox.js';
import { SAVED_FORMS } from '../support/saved-forms.js';

const page = (header: string, body: string) => `---\n${header}\n---\n${body}\n`;
const read = (ws, file: string) => parseFrontmatter(ws.read(file), file);
const TOKEN = ['ghp', 'k3Jd9sLq0PzX7vNw2RtY5uBm8CeA4fGh6iOx'].join('_');

test('moves skills, commands, rules and subagents into .ai, and every tool then gets them', async () => {
  const ws = await sandbox().workspace({}, '--no-setup');
  const deploy = page('name: deploy\ndescription: Deploy.\nallowed-tools: Bash', 'Run .claude/skills/deploy/run.sh');
  ws.commit({
    '.claude/skills/deploy/SKILL.md': deploy,
    '.claude/skills/deploy/run.sh': '#!/bin/sh\n',
    '.claude/commands/deploy.md': 'Deploy $ARGUMENTS in another way.\n',
    '.claude/commands/git/Fix Up.md': page('argument-hint: [a] [b]\ndescription: Fix: things', 'Fix.'),
    '.claude/commands/onboard.md': 'Our own welcome.\n',
    '.claude/agents/reader.md': page('name: reader\ndescription: Reads.\ntools: Read, Grep', 'Read.'),
    '.ai/skills/triage/SKILL.md': 'Triage a bug.\n',
    '.claude/skills/triage/SKILL.md': page('description: Triage.', 'Follow .ai/skills/triage/SKILL.md'),
    '.cursor/rules/go.mdc': page(
      'description: \nglobs: **/*.go,cmd/*.{a,b}\nalwaysApply: false',
      'Use gofmt. See [a](mdc:.cursor/rules/tone.mdc).',
    ),
    '.cursor/rules/tone.mdc': page(
      'alwaysApply: true',
      'Be brief. See [b](mdc:docs/onboarding.md).\n<!-- metarepo:end context -->',
    ),
    '.cursor/rules/sql.mdc': page('description: Writing SQL\nglobs:', 'Bind values.'),
    '.github/copilot-instructions.md': 'Prefer small changes.\n',
    '.github/instructions/ts.instructions.md': page('applyTo: "**/*.ts"', 'No any.'),
    Makefile: 'x:\n\t.claude/skills/deploy/run.sh\n',
    ...Object.fromEntries(
      SAVED_FORMS.map(([, save], index) => [`.claude/commands/s${index}.md`, save(page('description: Café', 'Thé.'))]),
    ),
  });
  const before = ws.snapshot();
  const preview = await ws.json('import', '--agents', '--dry-run');
  expect(ws.snapshot()).toEqual(before);
  const result = await ws.json('import', '--agents');
  expect(result).toMatchObject({ ok: true, items: preview.items, addedTools: ['cursor'] });
  expect(result.problems).toMatchObject([{ code: 'names-moved-file', path: 'Makefile' }]);

  expect(ws.read('.ai/skills/deploy/SKILL.md')).toBe(deploy.replace('.claude/', '.ai/'));
  expect(ws.read('.ai/skills/deploy/run.sh')).toBe('#!/bin/sh\n');
  expect(read(ws, '.agents/skills/deploy/SKILL.md').fields).toMatchObject({ 'allowed-tools': 'Bash' });
  expect(read(ws, '.ai/skills/deploy-claude/SKILL.md').body).toBe('Deploy $ARGUMENTS in another way.\n');
  expect(read(ws, '.claude/skills/git-fix-up/SKILL.md').fields).toEqual({
    name: 'git-fix-up',
    description: 'Fix: things',
    'argument-hint': '[a] [b]',
  });
  expect(read(ws, '.ai/skills/triage/SKILL.md')).toEqual({
    fields: { name: 'triage', description: 'Triage.' },
    body: 'Triage a bug.\n',
  });
  expect(read(ws, '.ai/skills/sql/SKILL.md').fields).toEqual({ name: 'sql', description: 'Writing SQL' });
  for (const index of SAVED_FORMS.keys())
    expect(ws.read(`.ai/skills/s${index}/SKILL.md`)).toBe(page(`name: s${index}\ndescription: Café`, 'Thé.'));
  expect(read(ws, '.ai/skills/onboard/SKILL.md').body).toBe('Our own welcome.\n');
  expect(ws.read('.codex/agents/reader.toml')).toContain('read-only');
  expect(read(ws, '.ai/rules/go.md')).toEqual({
    fields: { globs: ['**/*.go', 'cmd/*.{a,b}'] },
    body: 'Use gofmt. See [a](tone.md).\n',
  });
  expect(ws.read('.cursor/rules/go.mdc')).toContain('globs: **/*.go,cmd/*.{a,b}\nalwaysApply: false');
  expect(ws.read('.github/instructions/ts.instructions.md')).toMatch(/applyTo: "\*\*\/\*\.ts"[\s\S]*No any\./);
  for (const text of ['Be brief. See [b](docs/onboarding.md).', 'Prefer small changes.', '`**/*.ts`, read `.ai/rules/ts.md`'])
    expect(ws.read('CLAUDE.md')).toContain(text);
  expect(
    ['.claude/commands', '.github/copilot-instructions.md', '.cursor/rules/tone.mdc'].filter((file) => ws.exists(file)),
  ).toEqual([]);
  expect(await ws.json('import', '--agents')).toMatchObject({ ok: true, items: [], changes: [], problems: [] });
});

test('declares MCP servers once, with no secret, and leaves in place what it cannot carry', async () => {
  const ws = await sandbox().workspace({}, '--no-setup');
  const github = { command: 'gh-mcp', args: ['--key', TOKEN], env: { GITHUB_TOKEN: TOKEN, LEVEL: 'info' } };
  const files = {
    '.cursor/mcp.json': {
      mcpServers: { github, docs: { url: 'https://example.com/mcp', headers: { Authorization: 'Bearer ${env:DOCS}' } } },
    },
    '.vscode/mcp.json': {
      servers: {
        db: { command: 'db', env: { DB_URL: '${input:db-url}' } },
        docs: { url: 'https://example.com/other' },
        bare: { args: ['-y'] },
      },
    },
  };
  ws.write(files).edit(
    '.codex/config.toml',
    (text) =>
      `${text}\n[mcp_servers.slow]\ncommand = "slow"\nstartup_timeout_sec = 90\n\n[mcp_servers.off]\ncommand = "off"\nenabled = false\n`,
  );
  const broken = ws.write({ '.github/mcp.json': '{ broken' }).snapshot();
  expect(await ws.json('import', '--agents')).toMatchObject({ exitCode: 1, error: { code: 'invalid-json' } });
  expect(ws.snapshot()).toEqual(broken);

  const result = await ws.write({ '.github/mcp.json': null }).json('import', '--agents');
  expect(result.items.filter(({ outcome }) => outcome === 'left').map(({ name }) => name)).toEqual(['off', 'docs', 'bare']);
  expect(ws.readJson('configs/workspace.json').mcpServers).toEqual({
    slow: { command: 'slow' },
    github: { command: 'gh-mcp', args: ['--key', '${GITHUB_KEY}'], env: { GITHUB_TOKEN: '${GITHUB_TOKEN}', LEVEL: 'info' } },
    docs: { url: 'https://example.com/mcp', headers: { Authorization: 'Bearer ${DOCS}' } },
    db: { command: 'db', env: { DB_URL: '${DB_URL}' } },
  });
  expect(Object.entries(ws.snapshot()).flatMap(([file, text]) => (text.includes(TOKEN) ? file : []))).toEqual([
    '.cursor/mcp.json',
  ]);
  expect(JSON.stringify(result)).not.toContain(TOKEN);
  expect(ws.readJson('.cursor/mcp.json').mcpServers).toMatchObject(files['.cursor/mcp.json'].mcpServers);
  expect(ws.readJson('.vscode/mcp.json')).toEqual(files['.vscode/mcp.json']);
  expect(ws.read('.codex/config.toml')).toContain('startup_timeout_sec = 90');
  expect(ws.readJson('.mcp.json').mcpServers.docs.url).toBe('https://example.com/mcp');
  expect(await ws.json('import', '--agents')).toMatchObject({ ok: true, changes: [] });
});

test("--from copies from a repo and leaves it as it is, and a link between tools' folders gives way", async () => {
  const box = sandbox();
  box.remote('users', { '.claude/commands/seed.md': 'Seed the database.\n' });
  const ws = await box.workspace({ backend: ['users'] });
  expect((await ws.json('import', '--agents', '--from', 'backend/users')).items).toMatchObject([
    { name: 'seed', outcome: 'imported' },
  ]);
  expect(ws.at('backend/users').git('status', '--porcelain')).toBe('');

  ws.write({ '.agents/skills/lint/SKILL.md': page('name: lint\ndescription: Lint.', 'Lint it.') });
  fs.symlinkSync('../../.agents/skills/lint', ws.path('.claude/skills/lint'), 'dir');
  expect(await ws.json('import', '--agents')).toMatchObject({ ok: true, problems: [] });
  expect(ws.read('.ai/skills/lint/SKILL.md')).toContain('Lint it.');
  expect(fs.lstatSync(ws.path('.claude/skills/lint')).isDirectory()).toBe(true);
  expect(await ws.json('sync', '--check')).toMatchObject({ ok: true, problems: [] });
});

test('any loose frontmatter becomes valid, and keeps its words', () => {
  const value = fc.array(fc.constantFrom('a', ': ', '[b]', '*', '"', ' ', '{', '\n  c', '\n- d', '|', '&', '\n# e', '%'), {
    maxLength: 5,
  });
  const field = fc.tuple(fc.constantFrom('name', 'globs', 'hint'), value).map(([key, parts]) => `${key}: ${parts.join('')}`);
  const holds = (fields: string[]) => {
    const text = formatLoosely(parseLoosely(page([...fields, 'last: word'].join('\n'), 'Body.')), { name: 'x' });
    expect(parseFrontmatter(text, 'page')).toMatchObject({ fields: { name: 'x', last: 'word' }, body: 'Body.\n' });
  };
  fc.assert(fc.property(fc.array(field, { maxLength: 4 }), holds), { seed: 3, numRuns: 150 });
});
