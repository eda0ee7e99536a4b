import { formatJson } from '../../files/json.js';
import { describeCycle, toDot, toMermaid } from '../../graph/formats.js';
import { type GraphResult, graph } from '../../graph/graph.js';
import { groupBy } from '../../support/collections.js';
import { plural } from '../../support/words.js';
import { defineCommand } from '../command.js';
import type { Cell, Output } from '../output.js';

function printText({ nodes, edges }: GraphResult, out: Output): void {
  const from = groupBy(edges, (edge) => edge.from);
  const rows = nodes.flatMap(({ name }) =>
    (from.get(name) ?? []).map(({ to, kinds, uses }, at): Cell[] => [
      at === 0 ? name : '',
      `-> ${to}`,
      { text: kinds.join(', ') + (uses.length > 0 ? ` (${plural(uses.length, 'use')})` : ''), tone: 'dim' },
    ]),
  );
  out.table(rows);
  const alone = nodes.filter(({ name }) => !edges.some((edge) => edge.from === name || edge.to === name));
  if (alone.length > 0) out.line({ text: `Linked to no other: ${alone.map(({ name }) => name).join(', ')}.`, tone: 'dim' });
  if (nodes.length === 0) out.line('There are no repos to show.');
}

export default defineCommand({
  name: 'graph',
  summary: 'Show which repo depends on which',
  details: 'It joins what the code shows (calls, packages and events) with `dependsOn` in the registry, and names any cycle.',
  options: {
    format: { type: 'string', choices: ['text', 'mermaid', 'dot', 'json'], summary: 'How to print it (default text)' },
    deps: { type: 'string', value: 'repo', summary: 'Only what this repo depends on, directly or not' },
    usedBy: { type: 'string', value: 'repo', summary: 'Only what depends on this repo, directly or not' },
    waves: { type: 'boolean', summary: 'Show the order in which to build or change the repos' },
  },
  examples: ['graph', 'graph --used-by users-service', 'graph --waves', 'graph --format mermaid'],
  run: (input) => graph(input),
  print(result, out, { format = 'text', waves, deps, usedBy }) {
    if (format === 'json') return out.raw(formatJson({ ok: true, ...result }));
    if (format !== 'text') {
      const comment = format === 'dot' ? '//' : '%%';
      out.raw(format === 'dot' ? toDot(result) : toMermaid(result));
      for (const cycle of result.cycles) out.line(`${comment} cycle: ${describeCycle(cycle)}`);
      return;
    }
    if (result.deps) out.line(`${deps} depends on: ${result.deps.join(', ') || 'nothing'}.`);
    if (result.usedBy) out.line(`${usedBy} is used by: ${result.usedBy.join(', ') || 'nothing'}.`);
    if (waves) out.table(result.waves.map((wave, at) => [{ text: `Wave ${at + 1}`, tone: 'accent' }, wave.join(', ')]));
    else if (result.edges.length > 0 || !(deps || usedBy)) printText(result, out);
    for (const cycle of result.cycles) out.line({ text: 'cycle: ', tone: 'warn' }, describeCycle(cycle));
  },
  failure({ nodes, waves, cycles }, input) {
    if (!input.waves || waves.flat().length === nodes.length) return undefined;
    const message = `The repos have no order, because of a cycle: ${cycles.map(describeCycle).join('; ')}.`;
    return { code: 'cycle', message, hint: 'Take one of them out of `dependsOn` in the registry.' };
  },
});
