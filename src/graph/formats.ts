import { groupBy } from '../support/collections.js';
import { oneLine } from '../support/words.js';
import type { Graph } from './graph.js';

type Drawable = Pick<Graph, 'nodes' | 'edges'>;

export const describeCycle = (cycle: readonly string[]): string => cycle.join(' -> ');

/** Names never become ids, so that one called `end` or holding a quote stays text. */
export function toMermaid({ nodes, edges }: Drawable): string {
  const label = (text: string): string =>
    `"${oneLine(text).replace(/["#<>`&]/g, (character) => `#${character.charCodeAt(0)};`)}"`;
  const ids = new Map(nodes.map(({ name }, at) => [name, `r${at}`]));
  const groups = [...groupBy(nodes, ({ group }) => group)].flatMap(([group, members], at) => [
    `  subgraph g${at}[${label(group)}]`,
    ...members.map(({ name }) => `    ${ids.get(name)}[${label(name)}]`),
    '  end',
  ]);
  const arrows = edges.map(
    ({ from, to, kinds }) =>
      `  ${ids.get(from)} ${kinds.join() === 'declared' ? '-.->' : '-->'}|${kinds.join(', ')}| ${ids.get(to)}`,
  );
  return `${['graph LR', ...groups, ...arrows].join('\n')}\n`;
}

export function toDot({ nodes, edges }: Drawable): string {
  const quote = (text: string): string => `"${oneLine(text).replace(/["\\]/g, '\\$&')}"`;
  const arrows = edges.map(({ from, to, kinds }) => `  ${quote(from)} -> ${quote(to)} [label=${quote(kinds.join(', '))}];`);
  return `${['digraph repos {', '  rankdir=LR;', '  node [shape=box];', ...nodes.map(({ name }) => `  ${quote(name)};`), ...arrows, '}'].join('\n')}\n`;
}
