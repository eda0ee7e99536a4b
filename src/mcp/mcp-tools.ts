import { defineMcpTool } from './tool.js';

const ONLY = { type: 'strings', description: 'Only these repos, groups or tags. Default: all' } as const;

export default [
  defineMcpTool({
    name: 'repos',
    description: "List the workspace's repos, with each one's purpose, commands, branch and uncommitted changes.",
    parameters: { only: ONLY },
    run: async ({ only }, workspace) => (await import('./repo-tools.js')).describeRepos(workspace, only),
  }),
  defineMcpTool({
    name: 'search_code',
    description: 'Search the files of every cloned repo at once, from wherever you were started.',
    parameters: {
      pattern: { type: 'string', description: 'The text to find', required: true },
      regex: { type: 'boolean', description: 'The pattern is an extended regular expression' },
      ignoreCase: { type: 'boolean', description: 'Ignore case' },
      paths: { type: 'strings', description: 'Only these folders or globs, such as *.yaml' },
      only: ONLY,
      limit: { type: 'number', description: 'The most matches (default 50)' },
    },
    run: async (args, workspace) => (await import('./repo-tools.js')).searchCode(workspace, args),
  }),
];
