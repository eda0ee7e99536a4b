import { usageError } from '../../support/errors.js';
import { openWorkspace } from '../../workspace/workspace.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  name: 'mcp',
  summary: "Serve the workspace's tools to an agent, over MCP on stdio",
  details:
    '`sync` wires it into each agent tool, so you need not start it yourself. With --json it lists the tools, as --list does.',
  options: {
    list: { type: 'boolean', summary: 'Show the tools that it offers on this machine, and exit' },
    server: {
      type: 'string',
      value: 'name',
      summary: 'Run one of the settings\' "mcpServers" instead, at the root and with its variables filled in',
    },
  },
  examples: ['mcp --list'],
  async run(input, { json }) {
    if (input.server !== undefined) {
      if (input.list || json) throw usageError('usage', '--server cannot be combined with --list or --json.', 'Give only one.');
      await (await import('../../mcp/third-party.js')).runDeclaredServer(openWorkspace(input), input.server);
      return { tools: [] };
    }
    if (!input.list && !json) {
      if (process.stdin.isTTY) input.progress.note('Waiting for an MCP client on stdin. To see the tools, add --list.');
      await (await import('../../mcp/server.js')).serveMcp(input);
      return { tools: [] };
    }
    const offered = (await import('../../mcp/catalog.js')).offeredTools(openWorkspace(input));
    return {
      tools: offered.map(({ name, description, writes = false, parameters }) => ({ name, description, writes, parameters })),
    };
  },
  print: ({ tools }, out) => out.table(tools.map(({ name, description }) => [{ text: name, tone: 'accent' }, description])),
});
