import fs from 'node:fs';
import path from 'node:path';
import { defineMcpTool } from '../mcp/tool.js';
import { hubState, NOTES } from './places.js';

export default [
  defineMcpTool({
    name: 'search_notes',
    description: "Search the notes on each repo's architecture, and the patterns and gotchas learnt from past tickets.",
    parameters: {
      query: { type: 'string', description: 'A few words', required: true },
      repo: { type: 'string', description: "Only this repo's notes" },
      limit: { type: 'number', description: 'The most matches (default 10)' },
    },
    isOffered: ({ root }) =>
      Object.values(NOTES).some((folder) => fs.existsSync(path.join(root, folder))) || !!hubState.read(root).folder,
    run: async (args, { root }) => (await import('./search.js')).searchNotes({ ...args, root }),
  }),
];
