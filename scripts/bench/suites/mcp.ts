// What an agent waits for: the server at the start of a session, and a connector at each call.
import { metarepo, smallRemotes } from '../fixtures.js';
import type { Bench } from '../harness.js';

const HANDSHAKE = `
const server = require('node:child_process').spawn(process.execPath, ['scripts/metarepo.mjs', 'mcp'], { stdio: ['pipe', 'pipe', 'inherit'] });
const send = (id, method, params) => server.stdin.write(JSON.stringify({ jsonrpc: '2.0', id, method, params }) + '\\n');
send(1, 'initialize', { protocolVersion: '2025-11-25', capabilities: {}, clientInfo: { name: 'bench', version: '1' } });
send(2, 'tools/list', {});
process.exitCode = 1;
server.stdout.on('data', (chunk) => { if (String(chunk).includes('search_code')) { process.exitCode = 0; server.stdin.end(); } });`;

export default async function mcp(bench: Bench): Promise<void> {
  const cwd = bench.createWorkspace('served', smallRemotes(bench, 100), '--no-setup');
  bench.run(cwd, metarepo('add', 'connector', 'jira', 'github', 'gitlab', 'grafana', 'slack', 'mongodb'));
  const times = await bench.time(
    {
      node: { command: [process.execPath, '-e', '0'], cwd },
      server: { command: [process.execPath, '-e', HANDSHAKE], cwd },
      connector: { command: [process.execPath, '.ai/connectors/jira/get-issue.mjs', '--help'], cwd },
    },
    bench.rounds * 2,
  );
  bench.compare(
    'MCP server: start to tool list, 100 repos',
    times.server.seconds - times.node.seconds,
    'node -e 0',
    times.node.seconds,
  );
  bench.limit('MCP server: peak memory', times.server.peakMegabytes, 'MB');
  bench.compare('connector: start-up', times.connector.seconds, 'node -e 0', times.node.seconds);
}
