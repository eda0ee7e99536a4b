import { context } from '../../context/context.js';
import type { LoadedContext } from '../../context/loaded.js';
import type { LoadingPlan } from '../../map/loading-plan.js';
import { groupBy } from '../../support/collections.js';
import { defineCommand } from '../command.js';
import type { Cell, Output } from '../output.js';

const tokens = (count: number): string => `~${count} tokens`;
const dim = (text: string): Cell => ({ text, tone: 'dim' });

function printTool({ name, measured, layers, limit, ...loaded }: LoadedContext, out: Output): void {
  const use = limit ? `, ${Math.round((100 * limit.bytes) / limit.limitBytes)}% of its ${limit.limitBytes / 1024} KiB limit` : '';
  out.line({ text: name, tone: 'bold' }, `: ${tokens(loaded.tokens)}${use}`, dim(measured ? '' : " (from its vendor's docs)"));
  out.table(
    layers.map((layer) => [layer.layer, layer.path, tokens(layer.tokens), dim(layer.bridged ? 'through the bridge' : '')]),
    { indent: '  ' },
  );
  for (const { message, hint } of loaded.warnings) out.notice('warning', message, hint);
}

function printLoadingPlan({ files, omitted, budget, ...plan }: LoadingPlan, out: Output): void {
  out.line();
  out.line({ text: 'Read next', tone: 'bold' }, `: ${tokens(plan.tokens)} of ${budget}`);
  out.table(
    files.map((file) => [file.path, tokens(file.tokens), dim(file.reason)]),
    { indent: '  ' },
  );
  if (omitted > 0) out.line(dim(`  ${omitted} more did not fit. Raise --budget for those.`));
}

export default defineCommand({
  name: 'context',
  summary: 'Show what an agent tool loads when it starts in a folder',
  details: 'Tokens are estimated at four bytes each. Of a skill, only the name and description load at the start.',
  args: { dir: { summary: 'Where the tool starts (default: here)', optional: true } },
  options: {
    tool: { type: 'list', value: 'tool', summary: "Show these tools (default: the workspace's)" },
    task: { type: 'string', value: 'words', summary: 'Plan which files to read for this task, from the map' },
    budget: { type: 'number', value: 'tokens', summary: 'The most that the loading plan may spend (default 30000)' },
  },
  examples: ['context', 'context backend/users-service --tool codex', 'context --task "refund an order" --budget 8000'],
  run: (input) => context(input),
  print({ tools, plan }, out, { task, budget }) {
    for (const tool of tools) printTool(tool, out);
    // Most tools get the same skills, so each list is shown once.
    for (const [names, sharing] of groupBy(tools, ({ skills }) => skills.map(({ name }) => name).join())) {
      const who = sharing.map(({ name }) => name).join(', ');
      out.line();
      out.line({ text: names ? 'Skills' : 'No skills', tone: 'bold' }, ` for ${who}`);
      out.table(sharing[0]?.skills.map((skill) => [skill.name, tokens(skill.tokens)]) ?? [], { indent: '  ' });
    }
    if (plan.files.length + plan.omitted > 0) printLoadingPlan(plan, out);
    else if (task || budget) out.line('\nA loading plan needs the map. Run `yarn metarepo map`.');
  },
});
