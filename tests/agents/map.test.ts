import { afterAll, beforeAll, expect, test } from 'vitest';
import { ROUTES, SHOP } from '../map/shop.js';
import { lastingSandbox } from '../support/sandbox.js';
import { CLIENT_NAMES, runAgent } from './support/agent.js';

const box = lastingSandbox();
const root = box.at('acme');

beforeAll(async () => {
  box.remote('users', SHOP.users);
  await box.workspace({ backend: ['users'] }, '--tools', CLIENT_NAMES.join());
  await root.ok('map');
  root.commit();
});
afterAll(() => box.remove());

test.each(CLIENT_NAMES)("%s in a repo is pointed to the map, and to that repo's page", async (client) => {
  const { first } = await runAgent(client, root.at('backend/users'));
  expect(first).toContain('docs/map/TOPOLOGY.md');
  expect(first).toContain('docs/map/repos/backend/users.md');
  expect(first).not.toContain('drifted in users');
});

test('Claude Code is told when a commit has left the map behind', async () => {
  root.at('backend/users').commit({ 'src/routes.ts': ROUTES.replace("get('/:id'", "get('/by-id/:id'") });
  for (const folder of ['.', 'backend/users'])
    expect((await runAgent('claude', root.at(folder))).first).toContain('drifted in users');
});
