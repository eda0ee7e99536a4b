import { afterAll, beforeAll, expect, test } from 'vitest';
import { lastingSandbox } from '../support/sandbox.js';
import { CLIENT_NAMES, runAgent } from './support/agent.js';
import { markedWorkspace } from './support/marked-workspace.js';

const box = lastingSandbox();
const root = box.at('acme');
beforeAll(async () => {
  await markedWorkspace(box);
  await root.configure({ agents: { models: { reviewer: 'sonnet' } } }).ok('add', 'agent', '--team');
});
afterAll(() => box.remove());

test.each(CLIENT_NAMES.flatMap((client) => ['.', 'backend/both'].map((folder) => [client, folder] as const)))(
  '%s in %s is offered the subagents',
  async (client, folder) => {
    const { first } = await runAgent(client, root.at(folder));
    const expected = ['SUBAGENT-DESCRIPTION', 'coordinator', 'style-reviewer', 'both-specialist'];
    expect(expected.filter((word) => !first.includes(word))).toEqual([]);
  },
);
