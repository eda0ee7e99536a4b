// The workspace's own MCP server and third-party ones, as each real client gets them.
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { lastingSandbox } from '../support/sandbox.js';
import { CLIENT_NAMES, CLIENTS, type Client, runIsolated } from './support/agent.js';

const THIRD_PARTY = path.join(import.meta.dirname, 'support/third-party-mcp.mjs');
const box = lastingSandbox();
const root = box.at('acme');

interface Ways {
  call(server: string, tool: string): { name: string; namespace?: string };
  /** The flags by which its user allows the calls. */
  allow: string[];
}

const BOTH = ['.', 'web/shop'];
const MCP: Record<Client, Ways> = {
  claude: {
    call: (server, tool) => ({ name: `mcp__${server}__${tool}` }),
    allow: ['--allowedTools', 'mcp__metarepo,mcp__local,mcp__remote,mcp__own'],
  },
  codex: { call: (server, tool) => ({ name: tool, namespace: `mcp__${server}` }), allow: [] },
  gemini: {
    call: (server, tool) => ({ name: `mcp_${server}_${tool}` }),
    allow: ['--allowed-tools', 'mcp_local_whoami,mcp_remote_whoami,mcp_own_whoami'],
  },
  opencode: { call: (server, tool) => ({ name: `${server}_${tool}` }), allow: [] },
  copilot: { call: (server, tool) => ({ name: `${server}-${tool}` }), allow: ['--add-dir', root.dir] },
};

beforeAll(async () => {
  box.remote('shop', { 'README.md': '# shop\n' });
  box.remote('pay', { 'charge.ts': 'needle CODE-IN-PAY\n' });
  await box.workspace({ web: ['shop', 'pay'] });
  const mcpServers = {
    local: { command: 'node', args: [THIRD_PARTY], env: { LOCAL_TOKEN: '${LOCAL_TOKEN}' } },
    own: { command: 'node', args: ['./scripts/own-mcp.mjs'], env: { LOCAL_TOKEN: '${OWN_TOKEN}' } },
    // The port is in the test's own network namespace.
    remote: { url: 'http://127.0.0.1:4870/mcp', headers: { Authorization: 'Bearer ${REMOTE_TOKEN}' } },
  };
  root.write({ 'scripts/own-mcp.mjs': fs.readFileSync(THIRD_PARTY) });
  await root.configure({ mcpServers }).ok('add', 'connector', 'jira');
  root.write({ '.ai/connectors/env.json': { slack: { baseUrl: 'unused', token: 'CREDENTIAL-IN-FILE' } } });
});
afterAll(() => box.remove());

describe.each(CLIENT_NAMES)('%s', (client) => {
  const call = (server: string, tool: string, args = {}) => ({ ...MCP[client].call(server, tool), args });

  test.each(BOTH)('started in %s, calls our server and third-party ones, and passes each its variables', async (folder) => {
    const calls = [
      call('metarepo', 'search_code', { pattern: 'needle' }),
      call('metarepo', 'tickets', { key: 'SHOP-7' }),
      call('local', 'whoami'),
      call('remote', 'whoami'),
      call('own', 'whoami'),
      CLIENTS[client].read(root.path('.ai/connectors/env.json')),
    ];
    const command = [process.execPath, THIRD_PARTY, '4870', client, ...CLIENTS[client].ask('hello'), ...MCP[client].allow];
    const env = {
      ENABLE_TOOL_SEARCH: 'false',
      LOCAL_TOKEN: 'local-secret',
      REMOTE_TOKEN: 'remote-secret',
      OWN_TOKEN: 'own-secret',
      JIRA_BASE_URL: 'no-address',
      JIRA_TOKEN: 'jira-secret',
    };
    const { first, last } = await runIsolated(client, root.at(folder), command, { calls, env });
    expect(first).toContain('Search the files of every cloned repo');
    expect(last).toContain('web/pay/charge.ts:1: needle CODE-IN-PAY');
    // The tool is offered only if both variables arrived.
    expect(last).toContain('must be an address that starts with https://');
    expect(last).toContain('I AM LOCAL-SECRET');
    expect(last).toContain('I AM OWN-SECRET');
    expect(last).toContain('I AM BEARER_REMOTE-SECRET');
    expect(last).not.toContain('CREDENTIAL-IN-FILE');
    // At the root, Gemini's ignore rules refuse the file before any hook is asked.
    const refusal = client === 'gemini' && folder === '.' ? "env.json' is ignored" : 'This file holds credentials.';
    if (['codex', 'gemini', 'copilot'].includes(client)) expect(last).toContain(refusal);
  });
});
