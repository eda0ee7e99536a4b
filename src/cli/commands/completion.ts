import { defineCommand } from '../command.js';
import { SCRIPTS } from '../completion/scripts.js';

/** Bash replaces only what follows the last `=` or `:`, and inserts it as it is. */
function forBash(value: string, line: string): string {
  const typed = /(?:\\.|\S)*$/.exec(line)?.[0] ?? '';
  const lead = (/^.*(?<!\\)[=:]/.exec(typed)?.[0] ?? '').replace(/\\(.)/g, '$1');
  return value.slice(lead.length).replace(/[^\p{L}\p{N}_@%+,./-]/gu, '\\$&');
}

export default defineCommand({
  name: 'completion',
  summary: 'Print a script that completes commands, repos, groups, tags, tasks and trees',
  details: `Put the line for your shell in its start-up file:\n${Object.values(SCRIPTS)
    .map(({ install }) => `  ${install}`)
    .join('\n')}`,
  examples: ['completion zsh'],
  subcommands: [
    ...Object.entries(SCRIPTS).map(([shell, { text }]) =>
      defineCommand({
        name: shell,
        summary: `The script for ${shell}`,
        examples: [`completion ${shell}`],
        run: () => ({ shell, script: `${text}\n` }),
        print: ({ script }, out) => out.raw(script),
      }),
    ),
    defineCommand({
      name: 'words',
      summary: 'What the scripts call',
      hidden: true,
      options: {
        line: { type: 'string', summary: 'The command line, up to the cursor' },
        bash: { type: 'boolean', summary: 'Quote the words for bash' },
      },
      async run({ line = process.env.METAREPO_LINE ?? '', ...place }, { catalog }) {
        return { line, candidates: await (await import('../completion/candidates.js')).candidatesFor(line, catalog, place) };
      },
      print({ line, candidates }, out, { bash }) {
        const lines = candidates.map(({ value, description }) =>
          bash ? forBash(value, line) : [value, description].filter(Boolean).join('\t'),
        );
        out.raw(lines.map((text) => `${text}\n`).join(''));
      },
    }),
  ],
});
