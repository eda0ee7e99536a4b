import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';

const layers = ({ layers }) => layers.map(({ layer, path, bridged }) => `${layer} ${path}${bridged ? ' (bridged)' : ''}`);

test('shows the layers and skills that each tool loads, and what it misses without a bridge', async () => {
  const box = sandbox();
  box.remote('api', { 'AGENTS.md': 'x'.repeat(400), 'src/a.js': '' });
  const root = await box.workspace({ app: ['api'] });
  await root.ok('add', 'skill', 'deploy');

  const [claude, codex] = (await root.at('app/api/src').json('context', '--tool', 'claude,codex')).tools;
  expect(layers(claude)).toEqual(['organisation CLAUDE.md', 'team app/CLAUDE.md', 'repo app/api/AGENTS.md (bridged)']);
  expect(layers(codex)).toEqual(['organisation AGENTS.md (bridged)', 'team app/AGENTS.md (bridged)', 'repo app/api/AGENTS.md']);
  expect(codex.layers[2].tokens).toBe(100);
  expect(codex.skills).toContainEqual(expect.objectContaining({ path: 'app/api/.agents/skills/deploy/SKILL.md' }));

  await root.configure({ bridges: false }).ok('sync');
  const [alone] = (await root.json('context', 'app/api', '--tool', 'codex')).tools;
  expect([layers(alone), alone.skills, alone.warnings[0].code]).toEqual([['repo app/api/AGENTS.md'], [], 'layer-missing']);
  expect((await root.json('context', '..')).exitCode).toBe(2);
});

test("warns as a chain nears Codex's limit, and passes it", async () => {
  const root = await sandbox().workspace({ app: ['api'] });
  const warnings = async (dir: string) =>
    (await root.json('context', dir, '--tool', 'codex')).tools[0].warnings.map(({ code }) => code);
  expect(await warnings('.')).toEqual([]);
  root.edit('AGENTS.md', (text) => text + 'word '.repeat(5_200)).edit('app/AGENTS.md', (text) => text + 'word '.repeat(2_000));
  expect([await warnings('.'), await warnings('app')]).toEqual([['near-limit'], ['over-limit']]);
  const sizes = (await root.json('doctor')).findings.filter(({ check }) => check === 'context size');
  expect(sizes.map(({ level, code }) => `${level} ${code}`)).toEqual(['error over-limit', 'warning near-limit']);
});

test("follows each tool's own files in a repo, and a bridge that is blocked or gone", async () => {
  const box = sandbox();
  const own = ['AGENTS.md', 'AGENTS.override.md', 'GEMINI.md', '.claude/CLAUDE.md'];
  box.remote('api', { ...Object.fromEntries(own.map((file) => [file, `In ${file}`])), '.gemini/settings.json': {} });
  box.remote('web', { 'AGENTS.md': 'x'.repeat(31_500), '.codex/config.toml': '' });
  const root = await box.workspace({ app: ['api', 'web'] });
  const loaded = async (dir: string, tools: string) => (await root.json('context', dir, '--tool', tools)).tools;

  const inRepo = (tool) => layers(tool).filter((layer) => layer.startsWith('repo'));
  expect((await loaded('app/api', 'claude,codex,gemini')).map(inRepo)).toEqual([
    ['repo app/api/AGENTS.md (bridged)', 'repo app/api/.claude/CLAUDE.md'],
    ['repo app/api/AGENTS.override.md'],
    ['repo app/api/GEMINI.md'],
  ]);
  // Here the outer layers share one file with the repo's own, and so its limit.
  expect((await loaded('app/web', 'codex'))[0].warnings).toMatchObject([{ code: 'over-limit' }]);
  root.at('app/api').git('clean', '-qxfd');
  expect((await loaded('app/api', 'codex'))[0].warnings).toMatchObject([{ code: 'layer-missing' }]);
});
