import fs from 'node:fs';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { PARSERS } from '../../src/map/code/parsers.js';
import { CLI, type Folder, PROJECT } from '../support/folder.js';
import { lastingSandbox, sandbox } from '../support/sandbox.js';
import { SAVED_FORMS } from '../support/saved-forms.js';
import { mappedShop, ROUTES, restore } from './shop.js';

const box = lastingSandbox();
let ws: Folder;
beforeAll(async () => {
  ws = await mappedShop(box);
});
afterEach(() => restore(ws));
afterAll(() => box.remove());

const setRegistry = (change) => ws.edit('configs/workspace-repos.json', (text) => JSON.stringify(change(JSON.parse(text))));

test('cites each endpoint and call, and a second run changes nothing', async () => {
  const result = await ws.json('map', '--full');
  expect(result.changes).toEqual([]);
  expect(result.endpoints).toContainEqual(
    expect.objectContaining({
      repo: 'users',
      kind: 'http',
      method: 'GET',
      path: '/api/users/{id}',
      file: 'src/routes.ts',
      line: 9,
    }),
  );
  expect(result.calls).toContainEqual(
    expect.objectContaining({ repo: 'web', method: 'POST', path: '/invoices', file: 'src/api.ts', line: 4, provider: 'billing' }),
  );
  expect(result.repos.map(({ role }) => role)).toEqual(['library', 'service', 'service', 'frontend']);
  expect(await ws.json('sync', '--check')).toMatchObject({ ok: true });
});

test('writes the pages, and points the context layers at them', () => {
  expect(ws.read('AGENTS.md')).toContain('docs/map/TOPOLOGY.md');
  expect(ws.read('backend/AGENTS.md')).toContain('docs/map/repos/backend/users.md');
  expect(ws.read('docs/map/CONTRACTS.md')).toContain(
    '| `GET /api/users/{id}` | `backend/users/src/routes.ts:9` | billing, web |',
  );
  expect(ws.read('docs/map/DEPENDENCY_GRAPH.md')).toMatch(/```mermaid[\s\S]*## Matrix/);
  expect(ws.read('docs/map/KEY_FILES.md')).toContain('`backend/users/src/routes.ts`');
  expect(ws.read('docs/map/CROSS_REPO_INDEX.md')).toMatch(/## invoice\n\n- endpoint `POST \/invoices`/);
  expect(ws.readJson('docs/map/contract-sources.json').repos[1].files).toEqual(['src/app.ts', 'src/routes.ts']);
  for (const [page, text] of Object.entries(ws.at('docs/map').snapshot())) {
    expect(text).not.toContain(box.dir);
    for (const [, link] of page.endsWith('.md') ? text.matchAll(/\]\(([^)]+)\)/g) : [])
      expect(ws.exists(ws.path('docs/map', page, '..', link)), link).toBe(true);
  }
});

test('a partial checkout keeps the other repos, and gives the same map', async () => {
  const second = box.share(ws);
  await second.ok('setup', '--repo', 'web');
  const result = await second.json('map');
  expect(result.repos.map(({ outcome }) => outcome)).toEqual(['kept', 'kept', 'kept', 'mapped']);
  expect(second.git('status', '--porcelain')).toBe('');
  second.edit('docs/map/repos/backend/users.json', (text) => `<<<<<<< HEAD\n${text}`);
  expect((await second.json('map')).error.message).toContain('users.json has an unresolved merge conflict');
});

test('mends a map with merge conflicts, drops a removed repo, and leaves a hand-written page', async () => {
  for (const file of ['index.json', 'repos/backend/users.json', 'TOPOLOGY.md'])
    ws.edit(`docs/map/${file}`, (text) => `<<<<<<< HEAD\n${text}`);
  expect((await ws.json('status')).exitCode).toBe(0);
  await ws.ok('map');
  expect(ws.git('status', '--porcelain')).toBe('');

  ws.write({ 'docs/map/KEY_FILES.md': '# Mine\n' });
  setRegistry((registry) => ({ ...registry, frontend: [] }));
  expect(await ws.json('map')).toMatchObject({ exitCode: 1, error: { code: 'not-ours' } });
  expect(ws.read('docs/map/KEY_FILES.md')).toBe('# Mine\n');
  expect(ws.exists('docs/map/repos/frontend/web.json')).toBe(false);
  restore(ws);
  await ws.ok('sync');
});

test('reports and skips files that are broken, huge or oddly encoded, and reads no ignored file or link', async () => {
  const route = (path: string) => `import { users } from './routes';\nusers.get('${path}', () => {});\n`;
  box.write({ 'outside.ts': route('/linked') });
  fs.symlinkSync(box.path('outside.ts'), ws.path('backend/users/src/link.ts'));
  ws.at('backend/users').write({
    'src/broken.ts': 'function ((( {{{ = ;',
    'src/huge.ts': `${route('/huge')}${'// padding\n'.repeat(100_000)}`,
    'src/latin.ts': Buffer.from(`${route('/latin')}// café`, 'latin1'),
    'src/deep.ts': `${route('/deep')}const a = ${'['.repeat(9000)}${']'.repeat(9000)};`,
    'api/openapi.yaml': 'openapi: 3.0.0\npaths: [',
    'api/bad.proto': 'service {',
    'pom.xml': '<project>',
    '.gitignore': 'secret.ts\n',
    'src/secret.ts': route('/ignored'),
    'src/routes.test.ts': route('/test'),
    'vendor/x.ts': route('/vendored'),
    ...Object.fromEntries(SAVED_FORMS.map(([, save], at) => [`src/é ${at}.ts`, save(route(`/saved-${at}`))])),
  });
  const { exitCode, skipped, endpoints } = await ws.json('map', '--dry-run');
  expect(exitCode).toBe(0);
  expect(skipped.map(({ file }) => file)).toEqual([
    'api/bad.proto',
    'api/openapi.yaml',
    'pom.xml',
    'src/broken.ts',
    'src/deep.ts',
    'src/huge.ts',
    'src/latin.ts',
  ]);
  expect(endpoints.filter(({ file }) => !/routes\.ts|main/.test(file)).map(({ path, line }) => `${path}:${line}`)).toEqual(
    [0, 1, 2].map((at) => `/api/users/saved-${at}:2`),
  );
  ws.write({ 'backend/users/src/secret.ts': null });
});

test('a rerun after an edit gives what a full run gives', async () => {
  ws.write({ 'backend/users/src/routes.ts': ROUTES.replace("delete('/:id'", "delete('/:id/all'") });
  expect((await ws.json('map')).endpoints.map(({ path }) => path)).toContain('/api/users/{id}/all');
  expect((await ws.json('map', '--full')).changes).toEqual([]);
});

test('--find searches routes, types and topics by their words', async () => {
  const names = async (...words: string[]) => (await ws.json('map', '--find', ...words)).matches.map(({ name }) => name);
  expect(await names('invoices')).toEqual(['POST /invoices', 'Invoice']);
  expect(await names('create', 'invoice')).toEqual(['POST /invoices']);
  expect(await names('zebra')).toEqual([]);
});

test('graph joins detected edges with dependsOn, and names a cycle', async () => {
  const { edges, waves, cycles } = await ws.json('graph');
  expect(edges.map(({ from, to, kinds }) => `${from}>${to} ${kinds}`)).toEqual([
    'billing>users event,http',
    'users>types package',
    'web>billing http',
    'web>types package',
    'web>users http',
  ]);
  expect([waves, cycles]).toEqual([[['types'], ['users'], ['billing'], ['web']], []]);
  expect((await ws.json('graph', '--deps', 'billing')).deps).toEqual(['users', 'types']);
  expect((await ws.ok('graph', '--used-by', 'users')).stdout).toContain('users is used by: billing, web.');
  expect((await ws.ok('graph', '--format', 'dot')).stdout).toContain('"web" -> "users" [label="http"];');
  expect((await ws.ok('graph', '--format', 'mermaid')).stdout).toContain('r3 -->|http| r1');
  expect(JSON.parse((await ws.ok('graph', '--format', 'json')).stdout).edges).toEqual(edges);

  const depend = (name: string, on: string) =>
    setRegistry((registry) => ({
      ...registry,
      backend: registry.backend.map((repo) => (repo.name === name ? { ...repo, dependsOn: [on] } : repo)),
    }));
  depend('users', 'billing');
  expect((await ws.ok('graph', '--waves')).stdout).toMatch(/billing[\s\S]*users[\s\S]*cycle: users -> billing -> users/);
  depend('billing', 'users');
  expect(await ws.json('graph', '--waves')).toMatchObject({ exitCode: 1, error: { code: 'cycle' } });
});

test('run --ordered follows the mapped edges', async () => {
  const task = { commands: { name: `node -e "fs.appendFileSync('../../order', path.basename(process.cwd()) + ' ')"` } };
  setRegistry(({ libs, backend, frontend }) =>
    Object.fromEntries(
      Object.entries({ frontend, backend: backend.toReversed(), libs }).map(([group, repos]) => [
        group,
        repos.map((repo) => ({ ...repo, ...task })),
      ]),
    ),
  );
  await ws.ok('run', 'name', '--ordered');
  expect(ws.read('order')).toBe('types users billing web ');
});

test('the CI jobs are stamped, and their commands pass on a mapped workspace', async () => {
  for (const provider of ['github', 'gitlab']) await ws.ok('add', 'ci', provider, '--job', 'map');
  const texts = ['.github/workflows/metarepo-map.yml', '.gitlab/metarepo-map.yml'].map((file) => ws.read(file));
  expect(Object.keys(parse(texts[0]).on)).toEqual(expect.arrayContaining(['pull_request', 'schedule']));
  expect(Object.keys(parse(texts[1]))).toContain('metarepo-contracts');
  const commands = new Set(
    [...texts.join('\n').matchAll(/metarepo\.mjs ((?:map|contracts)[\w -]*\w)/g)].map((match) => match[1]),
  );
  expect(commands.size).toBe(4);
  for (const command of commands) await ws.ok(...command.split(' '));
});

test('the overview stays near 5,000 tokens for 400 repos', async () => {
  const facts = ws.readJson('docs/map/repos/backend/users.json');
  const names = Array.from({ length: 400 }, (_, at) => `service-number-${at}`);
  setRegistry((registry) => ({ ...registry, many: names.map((name) => ({ name, git: `https://example.com/${name}.git` })) }));
  ws.write(
    Object.fromEntries(
      names.map((name) => [`docs/map/repos/many/${name}.json`, { ...facts, name, path: `many/${name}`, topics: [] }]),
    ),
  );
  await ws.ok('map');
  expect(ws.read('docs/map/TOPOLOGY.md').length / 4).toBeLessThanOrEqual(5000);
  expect(ws.read('docs/map/TOPOLOGY.md')).toMatch(/The other \d+ are in/);
});

test('a workspace with no map says so, and one with no code needs no parsers', async () => {
  const plain = (await sandbox().workspace({ docs: ['handbook'] })).withEnv({ METAREPO_PACKAGES: '' });
  for (const command of [
    ['map', '--check'],
    ['contracts', 'diff'],
  ])
    expect(await plain.json(...command)).toMatchObject({ exitCode: 2, error: { code: 'no-map' } });
  expect((await plain.json('status')).notes).toEqual([]);
  await plain.ok('map');
  expect(plain.exists('.metarepo/local/packages')).toBe(false);
});

test('the parsers that a workspace installs are the ones that these tests use', () => {
  const { devDependencies } = JSON.parse(fs.readFileSync(`${PROJECT}/package.json`, 'utf8'));
  expect(devDependencies).toMatchObject(PARSERS.versions);
});

test('context plans what to load for a task, within the budget', async () => {
  const { plan } = await ws.json('context', '--task', 'change invoices', '--budget', '700');
  expect(plan.files.map(({ path }) => path).slice(0, 3)).toEqual([
    'docs/map/TOPOLOGY.md',
    'backend/billing/main.py',
    'frontend/web/src/api.ts',
  ]);
  expect(plan.tokens).toBeLessThanOrEqual(700);
  expect(plan.omitted).toBeGreaterThan(0);
  const { files } = (await ws.json('context', '--task', 'the invoices endpoint')).plan;
  expect(files.filter(({ reason }) => reason.startsWith('declares')).map(({ path }) => path)).toEqual([
    'backend/billing/main.py',
  ]);
});

test('an agent can search the map and ask what is affected, through MCP', async () => {
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(new StdioClientTransport({ command: process.execPath, args: [CLI, 'mcp'], cwd: ws.dir, env: ws.env }));
  onTestFinished(() => client.close());
  const ask = async (name: string, args: object) => JSON.stringify(await client.callTool({ name, arguments: { ...args } }));
  expect(await ask('map_find', { words: 'invoices' })).toContain('POST /invoices');
  expect(await ask('affected', { repo: 'billing' })).toContain('src/api.ts');
});
