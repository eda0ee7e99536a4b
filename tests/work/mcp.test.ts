import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { expect, onTestFinished, test } from 'vitest';
import { start, workspaces } from './support.js';

const fresh = workspaces();

test('an agent reads and logs work through MCP, and has no tool that passes a gate', async () => {
  const ws = fresh({ withRuntime: true });
  const client = new Client({ name: 'test', version: '1' });
  const server = ws.readJson('.mcp.json').mcpServers.metarepo;
  await client.connect(new StdioClientTransport({ ...server, cwd: ws.path('backend/api'), env: ws.env }));
  onTestFinished(() => client.close());
  const ours = async () => (await client.listTools()).tools.filter(({ name }) => name.startsWith('work'));
  const call = async (name: string, args: Record<string, unknown>) =>
    (await client.callTool({ name, arguments: args })).content[0].text;
  expect(await ours()).toEqual([]);

  const { id, path } = await start(ws, 'Gift cards', '--protocol', 'feature');
  expect(await ours()).toMatchObject([
    { name: 'work_read', description: expect.stringContaining(`${id}: Gift cards`) },
    { name: 'work_log', annotations: { readOnlyHint: false } },
  ]);
  expect(JSON.parse(await call('work_read', {})).items).toMatchObject([{ id, phase: 'define' }]);
  await call('work_log', { id, text: 'Read the ticket', next: ['Write the PRD'] });
  await call('work_log', { id, text: 'Cards never expire', reason: 'The law' });
  expect(ws.read(path)).toMatch(/Read the ticket\n\n## Next steps\n\n- \[ \] Write the PRD\n\n## Decisions\n\n.*Why: The law\n$/);
  expect(await call('work_read', { id })).toContain('1. Write the PRD');
  expect(await call('work_log', { id: '../../AGENTS', text: 'x' })).toContain('unknown-work');
});
