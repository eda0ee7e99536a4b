import { defineMcpTool, type McpTool } from '../mcp/tool.js';

const tools: McpTool[] = [
  defineMcpTool({
    name: 'map_find',
    description: 'Search the routes, types, tables, events and packages of every repo. Use it before you build something.',
    parameters: { words: { type: 'string', description: 'Such as "reset password"', required: true } },
    async run({ words }, { root }) {
      const { matches, total, loose } = await (await import('./find.js')).findInMap({ root, words });
      const note = loose ? 'Nothing has all of these words. These have some.' : undefined;
      return { total, note, matches: matches.map(({ repo, kind, name, file, line }) => ({ repo, kind, name, file, line })) };
    },
  }),
  defineMcpTool({
    name: 'affected',
    description:
      'List what a change reaches in other repos, by file and line, and the order in which to update. With no argument, that of the uncommitted edits.',
    parameters: {
      repo: { type: 'string', description: 'Everything that uses this repo' },
      since: { type: 'string', description: 'Only what changed since this git ref' },
    },
    run: async ({ repo, since }, { root }) => (await import('../contracts/affected.js')).affected({ root, repo, since }),
  }),
];

export default tools;
