import { afterAll, beforeAll, expect, test } from 'vitest';
import { lastingSandbox } from '../support/sandbox.js';
import { CLIENT_NAMES, runAgent, timesIn } from './support/agent.js';

const box = lastingSandbox();
beforeAll(async () => {
  box.remote('api', { '.claude/CLAUDE.md': 'REPO-LAYER\n' });
  await box.workspace({ app: ['api'] }, '--tools', CLIENT_NAMES.join());
});
afterAll(() => box.remove());

test.each(CLIENT_NAMES)('%s gets or is pointed to the layer of a repo that has only .claude/CLAUDE.md', async (client) => {
  const { first } = await runAgent(client, box.at('acme/app/api'));
  const own = ['codex', 'copilot'].includes(client) ? 'instructions are in its .claude/CLAUDE.md' : 'REPO-LAYER';
  expect(['Commit inside each repo', own].map((words) => timesIn(first, words))).toEqual([1, 1]);
});
