import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import type { Folder } from '../support/folder.js';
import { lastingSandbox } from '../support/sandbox.js';

const PROTO = `syntax = "proto3";
package shop;
service Pay { rpc Charge(Money) returns (Money); }
service Ship { rpc Quote(Money) returns (Money); }
service Cart { rpc Total(Money) returns (Money); }
message Money { int64 units = 1; repeated string notes = 2; }
`;
const HEALTH =
  'syntax = "proto3";\npackage grpc.health.v1;\nservice Health { rpc Check(Ping) returns (Ping); }\nmessage Ping {}\n';
const server = (name: string) =>
  `import shop_pb2_grpc, health_pb2_grpc\nshop_pb2_grpc.add_${name}Servicer_to_server(it, server)\nhealth_pb2_grpc.add_HealthServicer_to_server(it, server)\n`;
// `pay` keeps a copy of the whole file, `ship` keeps none, and `cart` is in a language that is not read.
const REPOS = {
  protos: { 'shop.proto': PROTO },
  pay: { 'shop.proto': PROTO, 'health.proto': HEALTH, 'main.py': server('Pay') },
  ship: { 'main.py': server('Ship') },
  cart: { 'cart.proto': PROTO.replace(/service (Pay|Ship).*/g, ''), 'cart.csproj': '', 'Program.cs': '', Dockerfile: '' },
  web: {
    'main.py': `import shop_pb2_grpc
shop_pb2_grpc.PayStub(channel).Charge(money)
shop_pb2_grpc.ShipStub(channel).Quote(money)
shop_pb2_grpc.CartStub(channel).Total(money)
`,
  },
};

const box = lastingSandbox();
let ws: Folder;
beforeAll(async () => {
  for (const [name, files] of Object.entries(REPOS)) box.remote(name, files);
  ws = await box.workspace({ apps: Object.keys(REPOS) });
  await ws.ok('map');
  ws.commit();
});
afterEach(() => {
  for (const name of Object.keys(REPOS)) ws.at('apps', name).git('checkout', '--quiet', '--', '.');
});
afterAll(() => box.remove());

async function changesAfter(file: string, before: string | RegExp, after: string) {
  ws.edit(`apps/${file}`, (text) => text.replace(before, after));
  const { changes } = await ws.json('contracts', 'diff');
  return changes.map(({ repo, detail, breaking, consumers }) =>
    `${repo}: ${detail}; ${breaking ? 'breaks' : 'safe'} ${consumers.map(({ repo: user, line }) => `${user}:${line}`)}`.trim(),
  );
}

test.each([
  ['in the repo that serves it', 'pay/shop.proto', 'Charge', ['pay: it is now RPC /shop.Pay/Other; breaks web:2']],
  [
    'in the shared repo, though its server has a copy',
    'protos/shop.proto',
    'Charge',
    ['protos: it is now RPC /shop.Pay/Other; breaks web:2'],
  ],
  ['in the shared repo alone', 'protos/shop.proto', 'Quote', ['protos: it is now RPC /shop.Ship/Other; breaks web:3']],
  ['in a server whose code is not read', 'cart/cart.proto', 'Total', ['cart: it is now RPC /shop.Cart/Other; breaks web:4']],
  ["in a copy of another's service", 'pay/shop.proto', 'Quote', []],
])('an RPC that is renamed %s', async (_, file, name, expected) => {
  expect(await changesAfter(file, name, 'Other')).toEqual(expected);
});

test.each([
  ['units = 1', 'units = 3', '"units" changed from `int64 = 1` to `int64 = 3`'],
  ['int64', 'double', '"units" changed from `int64 = 1` to `double = 1`'],
  ['notes = 2', 'notes = 4', '"notes" changed from `array = 2` to `array = 4`'],
  ['returns (', 'returns (stream ', 'the body changed from `message` to `stream`'],
])('%s to %s breaks the wire format', async (before, after, detail) => {
  expect(await changesAfter('pay/shop.proto', before, after)).toContain(`pay: in its response, ${detail}; breaks web:2`);
});

test('a new field is safe', async () => {
  expect(await changesAfter('pay/shop.proto', 'int64', 'bool paid = 3; int64')).toEqual([
    'pay: in its request, "paid" is new; safe web:2',
    'pay: in its response, "paid" is new; safe web:2',
  ]);
});

test('servers do not depend on one another for the standard health check', async () => {
  expect((await ws.json('graph', '--deps', 'ship')).deps).toEqual(['protos']);
});

test("affected follows a change in a server to its callers, and one in the shared repo to the service's server too", async () => {
  const reached = async () => (await ws.json('affected')).consumers.map(({ repo, what }) => `${repo} ${what}`);
  ws.edit('apps/ship/main.py', (text) => `${text}cost = 2\n`);
  expect(await reached()).toEqual(['web RPC /shop.Ship/Quote']);
  ws.edit('apps/protos/shop.proto', (text) => text.replace('Charge', 'Other'));
  expect(await reached()).toEqual(expect.arrayContaining(['ship implements Ship', 'web RPC /shop.Pay/Charge']));
});

test('a contract binds a caller to a server whose .proto file lies elsewhere', async () => {
  expect((await ws.json('add', 'contract', 'shipping', '--between', 'web,ship')).items).toBe(1);
  const { contracts } = await ws.json('contracts', 'check');
  expect(contracts[0].outcome).toBe('pass');
  expect(contracts[0].items[0]).toMatchObject({ repo: 'ship', location: 'apps/protos/shop.proto:4' });
  ws.write({ 'apps/ship/main.py': '' });
  expect((await ws.json('contracts', 'check')).contracts[0].outcome).toBe('fail');
});

test('a server in a language that is not read is preferred to the repo of shared files', async () => {
  const { calls } = await ws.json('map', '--dry-run');
  expect(calls.map(({ provider }) => provider)).toEqual(['pay', 'ship', 'cart']);
});
