import { plural } from '../../../support/words.js';
import { defineCommand } from '../../command.js';
import { DRY_RUN } from '../../options.js';

const TONES = { imported: 'good', duplicate: 'dim', left: 'warn' } as const;

export default defineCommand({
  name: 'agents',
  summary: 'Adopt the files that a team wrote for single agent tools',
  details:
    '--agents moves skills, commands, Cursor rules, Copilot instructions and subagents into .ai/, and MCP servers into the settings, so that every tool gets them. With --from it copies them from elsewhere.',
  options: {
    agents: { type: 'boolean', summary: "Adopt agent tools' own skills, commands, rules and MCP servers" },
    from: { type: 'string', value: 'source', summary: 'With --agents, a folder or git URL to copy from' },
    ...DRY_RUN,
  },
  examples: ['import --agents', 'import --agents --from backend/users-service'],
  run: async (input) => (await import('../../../adopt/import-agents.js')).importAgents(input),
  print({ items, addedTools, dryRun }, out) {
    for (const { outcome, kind, name, from, to, detail } of items) {
      const what = kind === 'mcp' ? `the server "${name}" of ${from}` : `${from}${to ? ` → ${to}` : ''}`;
      out.line('  ', { text: outcome.padEnd(11), tone: TONES[outcome] }, what, {
        text: detail ? ` (${detail})` : '',
        tone: 'warn',
      });
    }
    if (addedTools.length > 0) out.line(`Added to the workspace's tools: ${addedTools.join(', ')}.`);
    const count = items.filter(({ outcome }) => outcome === 'imported').length;
    if (dryRun) out.line('Nothing was written.');
    else
      out.line(
        count > 0
          ? `Imported ${plural(count, 'item')}. Review with \`git status\`, then commit.`
          : 'Found nothing new to import.',
      );
  },
});
