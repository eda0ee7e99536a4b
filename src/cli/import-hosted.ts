// What `import --github` and `import --gitlab` have in common.
import type { CodeHost } from '../connectors/configured.js';
import { type Command, defineCommand, type OptionSpec } from './command.js';
import { IMPORT_OPTIONS, printImported } from './print-import.js';

export function hostedSource(host: CodeHost, owner: OptionSpec, about: Pick<Command, 'details' | 'examples'>): Command {
  return defineCommand({
    name: host,
    summary: owner.summary,
    ...about,
    options: {
      [host]: owner,
      months: { type: 'number', value: 'n', summary: 'Skip hosted repos with no commit in this many months (default 12)' },
      protocol: {
        type: 'string',
        choices: ['ssh', 'https'],
        summary: 'The clone URLs of hosted repos. Default: as most of the registry',
      },
      ...IMPORT_OPTIONS,
    },
    async run(input) {
      const { importHostedRepos } = await import('../connectors/import-hosted.js');
      return importHostedRepos({ ...input, host, owner: String(Reflect.get(input, host)) });
    },
    print: (result, out) => printImported(result, out),
  });
}
