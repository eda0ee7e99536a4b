import { afterAll, beforeAll, expect, test } from 'vitest';
import { lastingSandbox } from '../support/sandbox.js';
import { start } from '../work/support.js';
import { CLIENT_NAMES, runAgent, timesIn } from './support/agent.js';

const box = lastingSandbox();
const root = box.at('acme');
let id = '';

beforeAll(async () => {
  await box.workspace({ backend: ['api'] }, '--tools', CLIENT_NAMES.join());
  ({ id } = await start(root, 'ACTIVE-TITLE', '--protocol', 'feature'));
  await root.ok('memory', 'add', 'anti-pattern', 'WORKSPACE-MEMORY', '--severity', 'critical');
  await root.ok('memory', 'add', 'convention', 'TEAM-MEMORY', '--group', 'backend');
  await root.ok('memory', 'add', 'convention', 'REPO-MEMORY', '--repo', 'api');
  await root.ok('memory', 'add', 'convention', 'CANDIDATE-MEMORY', '--candidate');
  root.commit();
});
afterAll(() => box.remove());

test.each(CLIENT_NAMES)('%s at the root is told of active work and memory, and offered the flow skill', async (client) => {
  const { first } = await runAgent(client, root);
  expect(first).toContain(`${id}: ACTIVE-TITLE (feature: define)`);
  expect(timesIn(first, 'WORKSPACE-MEMORY')).toBe(1);
  expect(first).not.toContain('CANDIDATE-MEMORY');
  expect(first).toContain('through tracked phases and review gates');
});

test.each(CLIENT_NAMES)("%s in a repo is told of active work, and of its team's and its own memory", async (client) => {
  const { first } = await runAgent(client, root.at('backend/api'));
  for (const word of ['ACTIVE-TITLE', 'WORKSPACE-MEMORY', 'TEAM-MEMORY', 'REPO-MEMORY'])
    expect(first.includes(word), word).toBe(true);
});

test('the Stop hook sends Claude Code back once with the failures, and only when it is on and the gate fails', async () => {
  const turns = async (folder: string) => {
    const { requests, last, exitCode } = await runAgent('claude', root.at(folder));
    expect(exitCode).toBe(0);
    return { count: requests.filter((request) => request.tools?.length).length, last };
  };
  expect((await turns('.')).count).toBe(1);
  await root.ok('add', 'flow', '--stop-hook');
  for (const folder of ['.', 'backend/api']) {
    const { count, last } = await turns(folder);
    expect(count).toBe(2);
    expect(last).toContain(`${id}/prd.md is still the untouched template`);
  }
  // Copilot CLI runs Claude's hooks too, and must not loop on them.
  expect((await runAgent('copilot', root)).requests.filter((request) => request.tools?.length).length).toBeLessThanOrEqual(2);
  root.write({ 'backend/api/fix.js': '1\n' });
  await start(root, 'Passing', '--protocol', 'patch');
  expect((await turns('.')).count).toBe(1);
});
