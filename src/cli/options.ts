// Flags that mean the same on every command that has them.

export const GLOBAL_OPTIONS = {
  json: { type: 'boolean', summary: 'Print one JSON object and nothing else' },
  yes: { type: 'boolean', short: 'y', summary: 'Take the defaults and ask nothing' },
  verbose: { type: 'boolean', summary: 'Show more, and a stack trace on errors' },
  help: { type: 'boolean', short: 'h', summary: 'Show help' },
} as const;

export const SELECTION = {
  repo: { type: 'list', value: 'repo', summary: 'Select repos by name or path' },
  group: { type: 'list', value: 'group', summary: 'Select groups' },
  tag: { type: 'list', value: 'tag', summary: 'Select repos by tag' },
  exclude: { type: 'list', value: 'repo|group|tag', summary: 'Leave out repos, groups or tags' },
  all: { type: 'boolean', summary: 'Select every repo, whatever the focus' },
} as const;

export const DRY_RUN = { dryRun: { type: 'boolean', summary: 'Show what would change, and change nothing' } } as const;

export const NETWORK = {
  jobs: { type: 'number', short: 'j', value: 'n', summary: 'Remotes to talk to at once (default 50)' },
  timeout: { type: 'number', value: 'seconds', summary: 'Give up on a remote that is silent this long (default 60)' },
} as const;

export const flagOf = (key: string): string => key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
