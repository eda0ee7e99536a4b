import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shapeChanges } from '../../src/contracts/shape-changes.js';
import { sandbox } from '../support/sandbox.js';

const openApi = (required: string) =>
  `openapi: 3.1.0\npaths:\n  /pets:\n    post:\n      requestBody: { content: { application/json: { schema: { required: [${required}], properties: { name: { type: string } } } } } }\n`;
const proto = (type: string) =>
  `syntax = "proto3";\nservice Vet { rpc Book(Visit) returns (Visit); }\nmessage Visit { ${type} day = 1; }`;
const graphql = (fields: string) => `type Query { pet: Pet }\ntype Pet { id: ID! ${fields} }`;

test('changes in OpenAPI, protobuf and GraphQL name their consumers, even one that is not cloned', async () => {
  const box = sandbox();
  box.remote('pets', {
    'openapi.yaml': openApi(''),
    'vet.proto': proto('string'),
    'schema.graphql': graphql('name: String age: Int'),
  });
  box.remote('client', {
    'pet.graphql': 'query { pet { name } }',
    'main.py': 'import requests, vet_pb2_grpc\nrequests.post("http://pets/pets")\nvet_pb2_grpc.VetStub(channel).Book(visit)\n',
  });
  const ws = await box.workspace({ apps: ['pets', 'client'] });
  await ws.ok('map');
  ws.write({ 'apps/client': null });
  ws.at('apps/pets').write({ 'openapi.yaml': openApi('name'), 'vet.proto': proto('int32'), 'schema.graphql': graphql('') });
  const { changes, exitCode } = await ws.json('contracts', 'diff');
  expect(
    changes.map(
      ({ subject, change, field, consumers }) =>
        `${subject} ${change} ${field} ${consumers.map(({ file, line }) => `${file}:${line}`)}`,
    ),
  ).toEqual([
    'QUERY pet field-removed name pet.graphql:1',
    'RPC /Vet/Book type-changed day main.py:3',
    'RPC /Vet/Book type-changed day main.py:3',
    'POST /pets field-required name main.py:2',
    'QUERY pet field-removed age ',
  ]);
  expect(exitCode).toBe(1);
});

test('what breaks a reader is what the reverse change does to a writer', () => {
  const types = fc.constantFrom('string', 'string?', 'number', 'number?', 'null|string', 'number|string?');
  fc.assert(
    fc.property(types, types, (one, other) => {
      const [before, after] = [{ fields: { a: one } }, { fields: { a: other } }];
      const breaks = (...args: Parameters<typeof shapeChanges>) => shapeChanges(...args).some(({ breaking }) => breaking);
      expect(breaks(before, after, 'read')).toBe(breaks(after, before, 'written'));
      expect(breaks(before, after, 'both')).toBe(one !== other);
    }),
    { seed: 6 },
  );
});

test('an OpenAPI document is followed across its files, and one that breaks is not taken for removed routes', async () => {
  const box = sandbox();
  const pet = (field: string) => `properties:\n  ${field}: { type: string }\n  mother: { $ref: './Pet.yaml' }\n`;
  box.remote('pets', {
    'api/openapi.json': {
      openapi: '3.1.0',
      paths: { '/pets/{id}': { $ref: 'paths/all.yaml#/~1pets~1%7Bid%7D' }, '/away': { $ref: 'https://example.com/a.yaml' } },
    },
    'api/paths/all.yaml': `/pets/{id}:\n  get: { responses: { 200: { $ref: '#/found' } } }
found: { content: { application/json: { schema: { $ref: '../Pet.yaml' } } } }\n`,
    'api/Pet.yaml': pet('name'),
  });
  box.remote('web', { 'a.ts': "fetch('http://pets/pets/1');\n" });
  const ws = await box.workspace({ apps: ['pets', 'web'] });
  expect((await ws.json('map')).endpoints).toMatchObject([{ method: 'GET', path: '/pets/{id}', file: 'api/openapi.json' }]);
  expect(ws.readJson('docs/map/repos/apps/pets.json').endpoints[0]).toMatchObject({
    sources: ['api/Pet.yaml', 'api/paths/all.yaml'],
    response: { name: 'Pet', fields: { name: 'string?', mother: 'object?' } },
  });
  ws.write({ 'apps/pets/api/Pet.yaml': pet('title') });
  expect((await ws.json('contracts', 'diff')).changes).toMatchObject([{ change: 'field-renamed', consumers: [{ repo: 'web' }] }]);
  ws.write({ 'apps/pets/api/paths/all.yaml': 'a: [' });
  expect(await ws.json('contracts', 'diff')).toMatchObject({
    changes: [],
    unverified: [{ detail: expect.stringContaining('api/paths/all.yaml') }],
  });
});

test('a parameter that an OpenAPI operation comes to require breaks its callers', async () => {
  const spec = (shared: string, own: string) =>
    `openapi: 3.1.0\npaths:\n  /pets:\n    parameters: [${shared}]\n    get: { parameters: [${own}] }\n`;
  const page = (required: boolean) => `{ name: page, in: query, required: ${required} }`;
  const box = sandbox();
  box.remote('pets', { 'openapi.yaml': spec('', '') });
  box.remote('client', { 'main.py': 'import requests\nrequests.get("http://pets/pets")\n' });
  const ws = await box.workspace({ apps: ['pets', 'client'] });
  await ws.ok('map');
  const detailsOf = async (shared: string, own: string) => {
    ws.write({ 'apps/pets/openapi.yaml': spec(shared, own) });
    const { changes, exitCode } = await ws.json('contracts', 'diff');
    return [exitCode, ...changes.map(({ detail }) => detail)];
  };
  expect(await detailsOf(page(true), '')).toEqual([1, 'in its request, the query parameter "page" is now required']);
  expect(await detailsOf(page(true), page(false))).toEqual([0]);
});
