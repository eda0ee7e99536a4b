import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import fc from 'fast-check';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { capResult } from '../../src/mcp/cap.js';
import type { McpTool } from '../../src/mcp/tool.js';
import type { Folder } from '../support/folder.js';
import { mockGithub } from './mocks/github.js';
import { mockGitlab } from './mocks/gitlab.js';
import { mockJira } from './mocks/jira.js';
import { mockLoki } from './mocks/loki.js';
import { mockMongodb } from './mocks/mongodb.js';
import { mockSlack } from './mocks/slack.js';
import { ENV_FILE, workspaceWith } from './support.js';

const { box, ws, login } = workspaceWith(['jira'], { web: [{ name: 'shop', description: 'The store' }, 'pay'] });
const OURS = /^(repos|search_code|tickets|write_ticket|pull_requests|pipeline|search_logs|query_database|read_slack)$/;

beforeEach(() => {
  ws.git('restore', 'configs');
  ws.write({ [ENV_FILE]: null });
});

/** Starts the server as .mcp.json says to. */
async function connect(from: Folder = ws, options = {}) {
  const client = new Client({ name: 'test', version: '1' }, options);
  await client.connect(
    new StdioClientTransport({ ...ws.readJson('.mcp.json').mcpServers.metarepo, cwd: from.dir, env: from.env }),
  );
  onTestFinished(() => client.close());
  return {
    client,
    names: async () =>
      (await client.listTools()).tools
        .map(({ name }) => name)
        .filter((name) => OURS.test(name))
        .sort(),
    async call(name: string, args: Record<string, unknown> = {}) {
      const { content, isError } = await client.callTool({ name, arguments: args });
      return { ...JSON.parse(content[0].text), isError, size: content[0].text.length };
    },
  };
}

test('all capabilities together define at most 15 tools, with short descriptions', () => {
  const modules = import.meta.glob<{ default: McpTool[] }>('../../src/*/mcp-tools.ts', { eager: true });
  const tools = Object.values(modules).flatMap((module) => module.default);
  expect(new Set(tools.map(({ name }) => name)).size).toBeLessThanOrEqual(15);
  expect(JSON.stringify(tools).length).toBeLessThan(12_000);
});

test.each([
  ['the handshake of 2025', {}, /^2025/],
  ['the protocol of 2026', { versionNegotiation: { mode: { pin: '2026-07-28' } } }, /^2026/],
])('serves %s from inside a repo, and searches every clone whatever the focus', async (_, options, version) => {
  ws.write({ 'web/shop/src/cart.ts': 'charge(total)\n', 'web/pay/api.ts': 'function charge(total) {}\n' });
  await ws.ok('focus', 'shop');
  const { client, call } = await connect(ws.at('web/shop/src'), options);
  expect(client.getNegotiatedProtocolVersion()).toMatch(version);
  expect((await call('repos', { only: 'shop' })).repos).toMatchObject([
    { path: 'web/shop', state: 'dirty', description: 'The store' },
  ]);
  expect((await call('search_code', { pattern: 'charge(' })).matches).toEqual([
    'web/shop/src/cart.ts:1: charge(total)',
    'web/pay/api.ts:1: function charge(total) {}',
  ]);
});

test("in a tree it serves the tree's checkouts, with the workspace's credentials", async () => {
  login({ jira: (await mockJira({ 'SHOP-7': { summary: 'Cart' } })).settings }).commit();
  const tree = box.at((await ws.json('tree', 'new', 'fix-cart', '--repo', 'shop')).path);
  tree.write({ 'web/shop/new.ts': 'only in the tree\n' });
  const { call } = await connect(tree.at('web/shop'));
  expect((await call('search_code', { pattern: 'only in the tree' })).matches).toHaveLength(1);
  expect((await call('tickets', { key: 'SHOP-7' })).summary).toBe('Cart');
});

test('offers a tool only once its service is set up, and a write only once the team allows it', async () => {
  const jira = await mockJira({ 'SHOP-7': { summary: 'Cart' } });
  const { client, names, call } = await connect(
    ws.withEnv({ GITHUB_BASE_URL: jira.url, GITHUB_TOKEN: 'meant-for-another-program' }),
  );
  const comment = (more = {}) => call('write_ticket', { action: 'comment', key: 'SHOP-7', body: 'Hi', ...more });
  expect(await names()).toEqual(['repos', 'search_code']);
  login({ jira: jira.settings });
  expect(await names()).toEqual(['repos', 'search_code', 'tickets']);
  expect((await client.listTools()).tools.filter(({ annotations }) => !annotations?.readOnlyHint)).toEqual([]);
  expect((await comment()).error.hint).toContain('mcp.writes');
  ws.configure({ mcp: { writes: true } });
  expect((await comment({ dryRun: true })).dryRun).toBe(true);
  expect(jira.writes()).toEqual([]);
  expect((await comment()).id).toBe('1');
  expect((await call('write_ticket', { action: 'create', summary: 'New', body: 'Text' })).key).toBe('SHOP-101');
  expect((await call('write_ticket', { action: 'transition', key: 'SHOP-7', status: 'Start' })).status).toBe('In Progress');
});

test('reads tickets, requests, pipelines, logs, data and chat, and sends each repo to its own host', async () => {
  const repo = (title: string) => ({
    requests: [{ number: 1, title, approvedBy: ['lee'] }],
    issues: [{ number: 2, title: `Issue of ${title}` }],
    pipelines: [
      { id: 7, branch: 'main', jobs: [{ id: 8, name: 'unit', failed: true, log: `${'noise\n'.repeat(150)}FAIL ${title}` }] },
    ],
  });
  const sections = {
    github: (await mockGithub({ 'acme/shop': repo('SHOP-7 store') })).settings,
    gitlab: (await mockGitlab({ 'acme/pay': repo('SHOP-7 refund') })).settings,
    grafana: (await mockLoki([{ at: BigInt(Date.now() - 1000) * 1_000_000n, line: 'boom', labels: { app: 'shop' } }])).settings,
    mongodb: (await mockMongodb({ orders: [{ _id: 1, total: 5 }] })).settings,
    slack: (await mockSlack([{ ts: '1772618400.000100', text: 'Cart is down' }])).settings,
  };
  const web = [
    { name: 'shop', git: 'git@github.example.com:acme/shop.git' },
    { name: 'pay', git: 'git@gitlab.example.com:acme/pay.git' },
  ];
  login(sections).write({ 'configs/workspace-repos.json': { web } });
  const { call } = await connect();
  expect((await call('tickets', { repo: 'pay', number: 2 })).summary).toBe('Issue of SHOP-7 refund');
  expect((await call('pull_requests', { ticket: 'SHOP-7' })).requests).toMatchObject([
    { repo: 'acme/shop' },
    { repo: 'acme/pay' },
  ]);
  expect(await call('pull_requests', { repo: 'pay', number: '1' })).toMatchObject({ approvals: { approvedBy: ['lee'] } });
  expect(await call('pipeline', { repo: 'shop', branch: '', number: 0 })).toMatchObject({ status: 'failed', jobs: [{ id: 8 }] });
  expect((await call('search_logs')).services).toEqual(['shop']);
  expect((await call('search_logs', { service: ['shop'], search: 'boom' })).logs).toHaveLength(1);
  expect((await call('query_database')).collections).toEqual(['orders']);
  expect((await call('query_database', { collection: 'orders', filter: { total: 5 } })).documents).toHaveLength(1);
  expect((await call('query_database', { collection: 'orders', pipeline: '[{"$out":"x"}]' })).error.code).toBe('not-read-only');
  expect((await call('query_database', { collection: 'orders', pipeline: '[{"$count":"n"}]', filter: '{}' })).error.code).toBe(
    'usage',
  );
  expect((await call('read_slack', { channel: 'incidents' })).messages).toMatchObject([{ text: 'Cart is down' }]);
  ws.configure({ mcp: { maxOutputCharacters: 1000 } });
  const capped = await call('pipeline', { repo: 'pay', job: 8 });
  expect(capped).toMatchObject({ truncated: true, log: expect.stringMatching(/^\[cut\].*FAIL SHOP-7 refund$/s) });
  expect(capped.size).toBeLessThanOrEqual(1000);
});

test('bad arguments and damaged files are errors that the model can read, and the server lives on', async () => {
  const { call, names } = await connect();
  expect(await call('search_code', { patern: 'x' })).toMatchObject({ isError: true, error: { hint: 'Did you mean "pattern"?' } });
  expect((await call('search_code', { pattern: 'x', limit: 'many' })).error.message).toContain('whole number');
  expect((await call('repos', { only: ['shpo'] })).error.hint).toContain('"shop"');
  ws.write({ [ENV_FILE]: '{\n  "jira": {' });
  expect((await call('tickets', { key: 'SHOP-7' })).error.message).toContain(`${ENV_FILE}:2`);
  ws.write({ 'configs/workspace-repos.json': '{' });
  expect(await names()).toEqual(['repos', 'search_code']);
  expect((await call('repos')).error.message).toContain('configs/workspace-repos.json:1');
});

test('ends when the client goes, even while a service stalls, having written only protocol messages', async () => {
  const jira = await mockJira();
  jira.fail('stall', { times: 9 });
  login({ jira: { ...jira.settings, timeoutSeconds: 3000 } });
  const server = ws.spawn(process.execPath, ['scripts/metarepo.mjs', 'mcp'], { stdin: 'pipe' });
  const send = (id: number, method: string, params = {}) =>
    server.stdin.write(`${JSON.stringify({ jsonrpc: '2.0', id, method, params })}\n`);
  send(1, 'initialize', { protocolVersion: '2024-11-05', capabilities: {}, clientInfo: { name: 'old', version: '1' } });
  send(2, 'no/such');
  send(3, 'tools/call', { name: 'tickets', arguments: { key: 'SHOP-7' } });
  await vi.waitUntil(() => jira.requests.length > 0, { timeout: 60_000 });
  server.stdin.end();
  const { stdout, exitCode } = await server;
  const answers = stdout.split('\n').map((line) => JSON.parse(line));
  expect(answers.sort((a, b) => a.id - b.id)).toMatchObject([
    { result: { protocolVersion: '2024-11-05' } },
    { error: { code: -32601 } },
  ]);
  expect(exitCode).toBe(0);
});

test('any result fits the cap, and one that was cut says so', () => {
  const text = fc.string({ maxLength: 3000, size: 'max', unit: fc.constantFrom('a', '"', '\n', '😀', '\u0001') });
  const value = fc.oneof(
    text,
    fc.array(text, { maxLength: 4 }),
    fc.array(fc.record({ id: fc.nat(), diff: text }), { maxLength: 4 }),
  );
  const fits = fc.property(fc.dictionary(fc.constantFrom('log', 'files', 'title'), value), (result) => {
    const capped = capResult(result, 2000, ['log']);
    expect(capped.length).toBeLessThanOrEqual(2000);
    if (capped !== JSON.stringify(result))
      expect(Object.keys(JSON.parse(capped))).toEqual(['truncated', 'note', ...Object.keys(result)]);
  });
  fc.assert(fits, { seed: 5, numRuns: 100 });
});
