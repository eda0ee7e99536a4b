// Memory as agents get it: short lines, the worst anti-patterns first, within a budget.

import { markdownCode, markdownText } from '../files/markdown.js';
import { asLine } from '../notes/model-markdown.js';
import { estimateTokens } from '../support/tokens.js';
import { isInForce, MEMORY_FOLDER, type MemoryEntry } from './entry.js';

const ORDER = ['critical', 'high', 'convention', 'medium', 'decision', 'low'];
const rankOf = (entry: MemoryEntry): number => ORDER.indexOf(entry.severity ?? entry.kind);

function sentence(text: string, most: number): string {
  const prose = asLine(text, most);
  return /[.!?…]$/.test(prose) ? prose : `${prose}.`;
}

function lineOf(entry: MemoryEntry, showScope: boolean): string {
  const { kind, severity, fixPattern, rationale, files, appliesTo } = entry;
  const scopes = showScope ? appliesTo.filter((scope) => scope !== 'workspace') : [];
  const tags = [markdownText(entry.id, 40), ...[...scopes, ...files].map(markdownCode)].filter(Boolean);
  return [
    kind === 'anti-pattern' ? `Avoid (${severity}):` : kind === 'decision' && 'Decided:',
    sentence(entry.text, 400),
    fixPattern && `Instead: ${sentence(fixPattern, 240)}`,
    rationale && `Why: ${sentence(rationale, 240)}`,
    tags.length > 0 && `(${tags.join(', ')})`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** The entries that are in force, one to a line. When some do not fit, the last line says so. */
export function memoryLines(entries: readonly MemoryEntry[], budgetTokens: number, { showScope = false } = {}): string[] {
  const lines = entries
    .filter(isInForce)
    .sort((a, b) => rankOf(a) - rankOf(b))
    .map((entry) => lineOf(entry, showScope));
  const cost = (line: string): number => estimateTokens(`- ${line}\n`);
  if (lines.reduce((sum, line) => sum + cost(line), 0) <= budgetTokens) return lines;
  const more = (count: number): string => `${count} more in \`${MEMORY_FOLDER}/\`.`;
  let left = budgetTokens - cost(more(lines.length));
  if (left < 0) return [];
  const shown = lines.filter((line) => {
    left -= cost(line);
    return left >= 0;
  });
  return [...shown, more(lines.length - shown.length)];
}
