import fs from 'node:fs';
import { parse as parseToml } from 'smol-toml';
import { expect, test } from 'vitest';
import { parse as parseYaml } from 'yaml';
import type { Folder } from '../support/folder.js';
import { sandbox } from '../support/sandbox.js';

const fieldsIn = (folder: Folder, file: string) =>
  file.endsWith('.toml') ? parseToml(folder.read(file)) : parseYaml(folder.read(file).split(/^---$/m)[1]);

test("a subagent is rendered in each tool's format, with only the fields that the tool accepts", async () => {
  const root = await sandbox().workspace({}, '--tools', 'claude,codex,gemini,opencode,copilot,roo');
  const description = "Checks: \"quotes\" & ''' more";
  const frontmatter = `description: ${JSON.stringify(description)}\nreadOnly: true\nmodel: opus\ncolor: blue\ngemini: { max_turns: 5 }`;
  await root.write({ '.ai/agents/audit.md': `---\n${frontmatter}\n---\nSay """ and \\n.\n` }).ok('sync');

  const common = { name: 'audit', description };
  expect(fieldsIn(root, '.claude/agents/audit.md')).toEqual({
    ...common,
    model: 'opus',
    tools: 'Read, Grep, Glob',
    color: 'blue',
  });
  expect(fieldsIn(root, '.codex/agents/audit.toml')).toEqual({
    ...common,
    sandbox_mode: 'read-only',
    developer_instructions: expect.stringContaining('Say """ and \\n.'),
  });
  expect(fieldsIn(root, '.gemini/agents/audit.md')).toEqual({ ...common, tools: expect.any(Array), max_turns: 5 });
  expect(fieldsIn(root, '.opencode/agents/audit.md')).toEqual({
    description,
    mode: 'subagent',
    permission: { edit: 'deny', bash: 'deny' },
  });
  expect(root.readJson('.roomodes').customModes).toMatchObject([{ slug: 'audit', groups: ['read'] }]);
  // Copilot reads Claude's folder.
  expect(root.exists('.github/agents')).toBe(false);
});

test('the team has a specialist for each repo, who knows its commands, and models by role', async () => {
  const root = await sandbox().workspace({ app: [{ name: 'api', stack: 'go', commands: { test: 'go test ./...' } }, 'web'] });
  root.configure({ agents: { models: { reviewer: { claude: 'opus', codex: 'gpt-5' }, specialist: 'sonnet' } } });
  await root.ok('add', 'agent', '--team');

  expect(root.read('.claude/agents/api-specialist.md')).toMatch(/model: sonnet[\s\S]*Stack: go.*`go test \.\/\.\.\.`/);
  expect(fieldsIn(root, '.codex/agents/api-specialist.toml').model).toBeUndefined();
  for (const name of ['architecture', 'style', 'code']) {
    expect(fieldsIn(root, `.codex/agents/${name}-reviewer.toml`)).toMatchObject({ model: 'gpt-5', sandbox_mode: 'read-only' });
  }
  const inApi = fs.readdirSync(root.path('app/api/.claude/agents'));
  expect(['coordinator', 'api-specialist', 'web-specialist'].map((name) => inApi.includes(`${name}.md`))).toEqual([
    true,
    true,
    false,
  ]);

  await root.write({ '.ai/agents/coordinator.md': '---\ndescription: Ours\n---\nOur way.\n' }).ok('sync');
  expect(root.read('.claude/agents/coordinator.md')).toContain('Our way.');
});

test('a big workspace has a specialist for each group', async () => {
  const repos = (prefix: string) =>
    Array.from({ length: 10 }, (_, n) => ({ name: prefix + n, git: `git@example.com:${prefix}${n}.git` }));
  const root = await sandbox().workspace({ backend: repos('b'), frontend: repos('f') }, '--no-setup');
  await root.ok('add', 'agent', '--team');
  const specialists = fs.readdirSync(root.path('.claude/agents')).filter((name) => name.includes('specialist'));
  expect(specialists).toEqual(['backend-specialist.md', 'frontend-specialist.md']);
});

test('a subagent that cannot be read is named, and keeps its files', async () => {
  const root = await sandbox().workspace();
  await root.ok('add', 'agent', 'audit');
  const result = await root.write({ '.ai/agents/audit.md': '---\ndescription: x\nreadOnly: "no"\n---\n' }).json('sync');
  expect(result.error.message).toContain('.ai/agents/audit.md');
  expect(root.exists('.codex/agents/audit.toml')).toBe(true);
});
