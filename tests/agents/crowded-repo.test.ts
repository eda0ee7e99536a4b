import { afterAll, beforeAll, expect, test } from 'vitest';
import { lastingSandbox } from '../support/sandbox.js';
import { CLIENT_NAMES, runAgent, timesIn } from './support/agent.js';
import { markedWorkspace } from './support/marked-workspace.js';

const box = lastingSandbox();
const root = box.at('acme');
beforeAll(async () => {
  await markedWorkspace(box);
  box.remotes['agents-only'].push({
    'CLAUDE.local.md': 'Notes\n',
    '.codex/config.toml': '# Ours\n',
    '.gemini/settings.json': {},
    '.opencode/opencode.json': { $schema: 'https://opencode.ai/config.json' },
  });
  await root.ok('update');
});
afterAll(() => box.remove());

test.each(CLIENT_NAMES)("%s gets every layer in a repo that tracks the bridge's usual files", async (client) => {
  const repo = root.at('backend/agents-only');
  const { first } = await runAgent(client, repo);
  // Copilot also reads the GEMINI.md that stands in for Gemini's settings.
  const outer = client === 'copilot' ? 2 : 1;
  expect(['ORGANISATION-LAYER', 'TEAM-LAYER', 'REPO-LAYER'].map((word) => timesIn(first, word))).toEqual([outer, outer, 1]);
  expect(repo.git('status', '--porcelain')).toBe('');
});

test('gemini is offered the layers as a skill in a repo that has both its settings and a GEMINI.md', async () => {
  box.remotes.bare.push({ '.gemini/settings.json': {}, 'GEMINI.md': 'REPO-LAYER\n' });
  await root.ok('update');
  const repo = root.at('backend/bare');
  const calls = [{ name: 'activate_skill', args: { name: 'workspace-instructions' } }];
  // At a terminal it asks the user before it opens a skill.
  const { first, last } = await runAgent('gemini', repo, { calls, args: ['--allowed-tools', 'activate_skill'] });
  expect(first).toMatch(/workspace-instructions[\s\S]*before any task/);
  expect(['ORGANISATION-LAYER', 'TEAM-LAYER', 'REPO-LAYER'].map((word) => timesIn(last, word))).toEqual([1, 1, 1]);
  expect(repo.git('status', '--porcelain')).toBe('');
});
