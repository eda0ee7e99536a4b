import { afterAll, beforeAll, expect, test } from 'vitest';
import { lastingSandbox } from '../support/sandbox.js';
import { CLIENT_NAMES, CLIENTS, runAgent, timesIn } from './support/agent.js';
import { markedWorkspace } from './support/marked-workspace.js';

const box = lastingSandbox();
const root = box.at('acme');
beforeAll(() => markedWorkspace(box));
afterAll(() => box.remove());

test.each(CLIENT_NAMES)('%s at the root gets the organisation layer once and every skill, and finds code', async (client) => {
  const { search, read } = CLIENTS[client];
  const { first, last } = await runAgent(client, root, {
    calls: [search('needle'), read(root.path('backend/both/src/index.js'))],
  });
  // Reading in a repo must not bring its bridge's copy along. Copilot does that wherever the copy is put.
  expect([first, last].map((text) => timesIn(text, 'ORGANISATION-LAYER'))).toEqual([1, client === 'copilot' ? 2 : 1]);
  expect(timesIn(first, 'RELEASE-SKILL-DESCRIPTION')).toBe(1);
  expect(timesIn(first, 'TRIAGE-SKILL-DESCRIPTION')).toBe(1);
  expect(last).toContain('CODE-IN-both');
  expect(last).toContain('CODE-IN-bare');
});
