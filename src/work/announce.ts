import { oneLine } from '../support/words.js';
import type { WorkspaceOptions } from '../workspace/root.js';
import { listWork, type WorkSummary } from './list.js';

const MOST_ITEMS = 10;

function lineOf({ id, title, protocol, phase, nextStep, tree }: WorkSummary): string {
  const facts = [
    protocol && `${protocol}: ${phase ?? 'finished'}`,
    nextStep && `next: ${oneLine(nextStep, 100)}`,
    tree && `in ${tree}`,
  ].filter(Boolean);
  return `- ${id}: ${oneLine(title, 100)}${facts.length > 0 ? ` (${facts.join('; ')})` : ''}`;
}

/** What a starting agent is told. */
export function announceWork(options: WorkspaceOptions): string {
  const { items, problems } = listWork(options);
  if (items.length + problems.length === 0) return 'No work items are active in this workspace.';
  return [
    'Active work items in this workspace. If your task belongs to one, first run `node scripts/metarepo.mjs work resume <id>` at the workspace root.',
    ...items.slice(0, MOST_ITEMS).map(lineOf),
    ...(items.length > MOST_ITEMS ? [`- and ${items.length - MOST_ITEMS} more: see \`work list\``] : []),
    ...problems
      .slice(0, MOST_ITEMS)
      .map(({ path, message }) => `- ${items.some(({ id }) => id === path) ? 'needs mending' : 'cannot be read'}: ${message}`),
  ].join('\n');
}
