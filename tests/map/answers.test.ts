// An answer must not claim more than was looked at.
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import type { Folder } from '../support/folder.js';
import { lastingSandbox } from '../support/sandbox.js';
import { mappedShop, restore } from './shop.js';

const box = lastingSandbox();
let ws: Folder;
beforeAll(async () => {
  ws = await mappedShop(box);
});
afterEach(() => restore(ws));
afterAll(() => box.remove());

test('with no repo cloned, nothing is called fresh or unchanged', async () => {
  const bare = box.share(ws);
  expect(await bare.json('map', '--check')).toMatchObject({ exitCode: 1, freshness: 'unknown', error: { code: 'map-unknown' } });
  expect((await bare.json('status')).notes.join()).toContain('Map: not checked');
  expect((await bare.ok('map', 'advise')).stdout).toBe('');
  expect((await bare.ok('contracts', 'diff')).stdout).toContain('Nothing was compared');
  expect(await bare.json('affected')).toMatchObject({ exitCode: 2, error: { code: 'not-cloned' } });

  await bare.ok('setup', '--repo', 'users');
  expect((await bare.ok('map', '--check', '--all')).stdout).toContain('fresh for the repos that are cloned');
});

test('the map is stale while it holds a repo that has left the registry', async () => {
  ws.edit('configs/workspace-repos.json', (text) => JSON.stringify({ ...JSON.parse(text), libs: [] }));
  expect((await ws.json('map', '--check')).error.message).toBe('The map is stale in libs/types.');
});

test('a question names the repos of which nothing is known', async () => {
  const more = [{ name: 'mobile', git: box.path('nowhere') }];
  ws.edit('configs/workspace-repos.json', (text) => JSON.stringify({ ...JSON.parse(text), more }));
  for (const question of [['affected', 'users'], ['affected'], ['graph']])
    expect((await ws.ok(...question)).stderr).toContain('mobile is neither cloned nor mapped');
});

test('a warning says whether a file was skipped or read in part, once for each reason', async () => {
  const minified = 'a();'.repeat(6000);
  ws.at('frontend/web')
    .write({ 'a.js': minified, 'b.js': minified })
    .edit('src/api.ts', (text) => `${text}((\n`);
  const { stdout } = await ws.ok('map', '--dry-run');
  expect(stdout).toContain('web: a.js was skipped: it is minified. The same goes for 1 more file.');
  expect(stdout).toContain('web: src/api.ts was read only in part, because');
});

test('affected names the users that a change of behaviour may reach', async () => {
  ws.write({ 'backend/users/src/util.ts': 'export const one = 2;\n' });
  expect((await ws.ok('affected')).stdout).toContain('may still reach billing, web');
});

test('--find says when no match has every word', async () => {
  expect((await ws.ok('map', '--find', 'refund', 'invoice')).stdout).toContain('Nothing has all of these words');
  expect((await ws.json('map', '--find', 'create', 'invoice')).loose).toBe(false);
});

test('the loading plan for a task leaves out the repos that it does not touch', async () => {
  const { plan } = await ws.json('context', '--task', 'invoice');
  expect(plan.files.map(({ path }) => path)).toEqual(
    expect.arrayContaining(['backend/billing/main.py', 'frontend/web/src/api.ts']),
  );
  expect(plan.files.filter(({ repo }) => repo === 'types')).toEqual([]);
});

test('contracts diff says when a clone is merely behind the map', async () => {
  const users = ws.at('backend/users');
  users.edit('src/routes.ts', (text) => `${text}users.put('/:id', () => {});\n`).commit();
  await ws.ok('map');
  ws.commit();
  users.git('checkout', '--quiet', 'HEAD~1');
  expect((await ws.run('contracts', 'diff')).stderr).toContain('users lacks the commit that was mapped');
});

test('the page draws a long chain of repos in a few columns', async () => {
  const chain = Array.from({ length: 40 }, (_, at) => ({
    name: `link-${at}`,
    git: box.path(`link-${at}`),
    dependsOn: [at > 0 ? `link-${at - 1}` : 'web'],
  }));
  ws.edit('configs/workspace-repos.json', (text) => JSON.stringify({ ...JSON.parse(text), chain }));
  await ws.ok('map', '--html');
  const [waves] = /(?<="waves":)\[\[.*?\]\]/.exec(ws.read('docs/map/map.html')) ?? ['[]'];
  expect(JSON.parse(waves).map(({ length }) => length)).toEqual([22, 22]);
});
