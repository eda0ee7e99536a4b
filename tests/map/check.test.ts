import fs from 'node:fs';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import type { Folder } from '../support/folder.js';
import { lastingSandbox } from '../support/sandbox.js';
import { SAVED_FORMS } from '../support/saved-forms.js';
import { mappedShop, restore } from './shop.js';

const box = lastingSandbox();
let ws: Folder;
beforeAll(async () => {
  ws = await mappedShop(box);
});
afterEach(() => restore(ws));
afterAll(() => box.remove());

const FILE = 'contracts/accounts.contract.yaml';
const contract = (body: string) => `name: accounts\nversion: 1.10\nbetween: [users, web, billing, types]\n${body}`;
const outcomes = ({ contracts }) =>
  contracts.flatMap(({ items }) => items.map((item) => `${item.subject} ${item.check} ${item.repo} ${item.outcome}`));
const check = (body: string) => ws.write({ [FILE]: contract(body) }).json('contracts', 'check');

test('a contract made from the map passes, and fails once the code departs from it', async () => {
  await ws.ok('add', 'contract', 'accounts', '--between', 'users,web,billing,types');
  expect(ws.read(FILE)).toContain('path: /api/users/{id}');
  const before = ws.snapshot();
  const result = await ws.json('contracts', 'check', '--strict');
  expect(result).toMatchObject({ exitCode: 0, counts: { fail: 0, partial: 0, 'not-verified': 0 } });
  expect(outcomes(result)).toEqual(
    expect.arrayContaining(['User consumer web pass', 'user.created payload users pass', 'POST /invoices request billing pass']),
  );
  expect(ws.snapshot()).toEqual(before);
  expect((await ws.run('add', 'contract', 'accounts')).exitCode).not.toBe(0);

  ws.edit('backend/users/src/routes.ts', (text) => text.replace('age: 3', "age: 'three'"));
  const { stdout, exitCode } = await ws.run('contracts', 'check');
  expect(exitCode).toBe(1);
  expect(stdout).toMatch(
    /partial {2}GET \/api\/users\/\{id\}: in its response, "age" is string, not number\n +expected .*\n +actual .*\n +at +backend\/users\/src\/routes.ts:9\n +fix /,
  );
  expect(stdout).not.toContain('serves it');
  expect((await ws.run('contracts', 'check', '--verbose')).stdout).toContain('users serves it');
});

test('checks every item, and never passes what it cannot read', async () => {
  const result = await check(`endpoints:
  - { method: put, path: /api/users/:id }
  - { method: DELETE, path: /api/users/:id, response: { ok: boolean }, consumers: [web] }
  - { method: POST, path: /api/users, request: { name: string }, response: User }
  - { method: POST, path: /invoices, response: { sum: number } }
events:
  - { name: user.created, consumers: [web] }
`);
  expect(outcomes(result)).toEqual([
    'PUT /api/users/{id} declared users fail',
    'DELETE /api/users/{id} declared users pass',
    'DELETE /api/users/{id} response users not-verified',
    'DELETE /api/users/{id} consumer web fail',
    'POST /api/users declared users pass',
    'POST /api/users request users partial',
    'POST /api/users response users pass',
    'POST /invoices declared billing pass',
    'POST /invoices response billing fail',
    'user.created declared users pass',
    'user.created consumer web fail',
  ]);
  expect(result).toMatchObject({ exitCode: 1, contracts: [{ version: '1.10' }] });
});

test('what is not verified fails only with --strict', async () => {
  expect(await check('endpoints: [{ method: DELETE, path: "/api/users/{id}", response: { ok: bool } }]')).toMatchObject({
    exitCode: 0,
    contracts: [{ outcome: 'not-verified' }],
  });
  expect((await ws.run('contracts', 'check', '--strict')).exitCode).toBe(1);
});

test('a consumer must import a shared type, not copy it', async () => {
  ws.write({ 'frontend/web/src/api.ts': '\ninterface User {\n  id: string;\n}\n' });
  const { contracts } = await check('shared_types: [{ name: User, fields: { id: string } }]');
  expect(contracts[0].items.filter(({ outcome }) => outcome !== 'pass')).toMatchObject([
    {
      repo: 'web',
      outcome: 'fail',
      location: 'frontend/web/src/api.ts:2',
      fix: expect.stringContaining('import User from @acme/types'),
    },
  ]);
});

test('a repo that is not cloned fails its items, though the map remembers it', async () => {
  fs.renameSync(ws.path('backend/billing'), box.path('away'));
  const result = await check(
    'endpoints: [{ method: POST, path: /invoices, provider: billing }, { method: POST, path: /api/users, provider: users }]',
  );
  fs.renameSync(box.path('away'), ws.path('backend/billing'));
  expect(outcomes(result)).toEqual([
    'billing declared billing fail',
    'POST /invoices declared billing fail',
    'POST /api/users declared users pass',
  ]);
});

test('a bad contract is named by its line, and does not stop the others', async () => {
  expect(await check('endpoints:\n  - method: GET\n    pathh: /x\n')).toMatchObject({
    exitCode: 2,
    error: { message: expect.stringContaining(`${FILE}:5`) },
  });
  ws.write({
    'contracts/other.contract.yaml': 'name: other\nbetween: [users]\nevents:\nendpoints: [{ method: POST, path: /api/users }]',
  });
  expect(await ws.json('contracts', 'check')).toMatchObject({
    exitCode: 1,
    contracts: [{ outcome: 'fail' }, { outcome: 'pass' }],
  });
  expect((await ws.json('contracts', 'check', '--contract', 'other')).exitCode).toBe(0);
  expect((await ws.json('contracts', 'check', '--contract', 'othr')).error.hint).toBe('Did you mean "other"?');
});

test.each(SAVED_FORMS)('reads a contract saved with %s', async (_, save) => {
  ws.write({ [FILE]: save(contract('# Café\nendpoints:\n  - method: POST\n    path: /api/users\n')) });
  expect(outcomes(await ws.json('contracts', 'check'))).toEqual(['POST /api/users declared users pass']);
});

const outcomesOfType = async (type: string) => {
  ws.write({ 'contracts/a.contract.yaml': `name: a\nversion: 1\nbetween: [types, billing]\nshared_types:\n  - ${type}\n` });
  const { contracts } = await ws.json('contracts', 'check');
  return contracts[0].items.map(({ check, outcome, location }) => `${check} ${outcome} ${location}`);
};

test('a type of the same name in another language is no copy', async () => {
  ws.write({ 'backend/billing/user.py': 'class User:\n    pass\n' });
  expect(await outcomesOfType('{ name: User }')).toEqual(['declared pass libs/types/src/index.ts:1']);
});

test('a shared Go or Java type is found, though its fields are not verified', async () => {
  ws.write({ 'libs/types/Money.java': 'package acme;\npublic record Money(long units) {}\n' });
  expect(await outcomesOfType('{ name: Money, fields: { units: number } }')).toEqual([
    'declared pass libs/types/Money.java:2',
    'fields not-verified libs/types/Money.java:2',
  ]);
});
