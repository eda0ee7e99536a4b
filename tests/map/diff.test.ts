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

const [ROUTES, TYPES, BILLING] = ['backend/users/src/routes.ts', 'libs/types/src/index.ts', 'backend/billing/main.py'];
const summary = ({ changes }) =>
  changes.map(({ subject, change, breaking, consumers }) =>
    `${subject} ${change} ${breaking ? 'breaks' : 'safe'} ${consumers.map(({ repo }) => repo)}`.trim(),
  );

test('moving code about changes no contract', async () => {
  ws.edit(ROUTES, (text) => `\n\n${text.replaceAll(':id', ':userId')}`);
  expect(await ws.json('contracts', 'diff')).toMatchObject({ exitCode: 0, changes: [], unverified: [] });
});

test.each([
  ['a renamed route', ROUTES, "get('/:id'", "get('/by-id/:id'", 1, ['GET /api/users/{id} renamed breaks billing,web']],
  ['a removed route that nobody calls', ROUTES, /users\.delete.*/, '', 0, ['DELETE /api/users/{id} removed breaks']],
  ['a new route', ROUTES, /$/, "users.put('/:id', () => {});", 0, ['PUT /api/users/{id} added safe']],
  ['a removed response field', ROUTES, ', age: 3', '', 1, ['GET /api/users/{id} field-removed breaks billing,web']],
  ['a renamed response field', ROUTES, 'age: 3', 'years: 3', 1, ['GET /api/users/{id} field-renamed breaks billing,web']],
  ['a new response field', ROUTES, 'age: 3', 'age: 3, admin: true', 0, ['GET /api/users/{id} field-added safe billing,web']],
  ['a new required field', ROUTES, 'email: z', 'age: z.number(), email: z', 1, ['POST /api/users field-required breaks web']],
  [
    'a new optional field',
    ROUTES,
    'email: z',
    'age: z.number().optional(), email: z',
    0,
    ['POST /api/users field-added safe web'],
  ],
  ['a field made required', ROUTES, '.optional()', '', 1, ['POST /api/users field-required breaks web']],
  ['a changed type', BILLING, 'total: float', 'total: str', 1, Array(2).fill('POST /invoices type-changed breaks web')],
  ['a renamed topic', ROUTES, 'user.created', 'user.made', 1, ['user.created removed breaks billing', 'user.made added safe']],
  ['a field gone from an event', ROUTES, ", email: 'y'", '', 1, ['user.created field-removed breaks billing']],
  [
    'a field gone from a shared type',
    TYPES,
    '  email: string;\n',
    '',
    1,
    ['User field-removed breaks users,web', 'POST /api/users field-removed breaks web'],
  ],
  ['a shared type that nobody imports', TYPES, 'a: string', 'a: number', 0, ['Unused type-changed breaks']],
  [
    'a renamed package',
    'libs/types/package.json',
    '@acme/types',
    '@acme/models',
    1,
    expect.arrayContaining([expect.stringMatching(/^@acme\/types removed breaks users.*web/)]),
  ],
])('%s', async (_, file, before, after, exitCode, expected) => {
  ws.edit(file, (text) => text.replace(before, after));
  const result = await ws.json('contracts', 'diff');
  expect(summary(result)).toEqual(expected);
  expect(result.exitCode).toBe(exitCode);
});

test('names the consumers by file and line, until they are updated or the map is committed', async () => {
  ws.edit('backend/users/src/app.ts', (text) => text.replace('/api/users', '/api/people'));
  await ws.ok('map');
  const { stdout, stderr, exitCode } = await ws.run('contracts', 'diff');
  expect(exitCode).toBe(1);
  expect(stdout).toContain('GET /api/users/{id}: it is now GET /api/people/{id}');
  expect(stdout).toContain('used by web at src/api.ts:2');
  expect(stderr).toContain('2 breaking changes reach billing, web');

  for (const file of ['frontend/web/src/api.ts', BILLING]) ws.edit(file, (text) => text.replaceAll('/api/users', '/api/people'));
  expect((await ws.run('contracts', 'diff')).exitCode).toBe(0);
});

test('a file that no longer parses is not taken for removed routes', async () => {
  ws.write({ [ROUTES]: 'export const = ((( {{{ users.get(' });
  const result = await ws.json('contracts', 'diff');
  expect(result.changes).toEqual([]);
  expect(result.unverified[0].detail).toContain('src/routes.ts could not be read');
});

test('affected lists every use of a repo, those further away, and the order', async () => {
  const result = await ws.json('affected', 'types');
  expect(result.affected.map(({ name, direct }) => [name, direct])).toEqual([
    ['users', true],
    ['web', true],
    ['billing', false],
  ]);
  expect(result.consumers).toContainEqual(
    expect.objectContaining({ repo: 'web', file: 'src/api.ts', line: 1, what: '@acme/types' }),
  );
  expect(result.waves).toEqual([['types'], ['users'], ['billing'], ['web']]);
});

test('affected --since lists only what uses the changed files', async () => {
  ws.write({ 'backend/users/src/util.ts': 'export const one = 2;\n' });
  expect(await ws.json('affected')).toMatchObject({ changed: ['users'], consumers: [], affected: [] });

  ws.edit(BILLING, (text) => text.replace('"/invoices"', '"/bills"'));
  const result = await ws.json('affected', '--since', 'origin/main');
  expect(result.consumers).toEqual([
    expect.objectContaining({ repo: 'web', file: 'src/api.ts', line: 4, breaks: 'it is now POST /bills' }),
  ]);
  expect(await ws.json('affected', '--since=--output=x')).toMatchObject({ exitCode: 2, error: { code: 'unknown-ref' } });
});
