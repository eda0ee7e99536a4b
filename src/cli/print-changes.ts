import type { ContractChange } from '../contracts/changes.js';
import { groupBy } from '../support/collections.js';
import type { Output } from './output.js';

const CONSUMERS_SHOWN = 10;

/** Each change, and below a breaking one its consumers. */
export function printChanges(changes: readonly ContractChange[], out: Output): void {
  for (const [repo, own] of groupBy(changes, (change) => change.repo)) {
    out.line({ text: repo, tone: 'bold' });
    for (const { breaking, kind, subject, detail, file, line, consumers } of own) {
      const label = breaking
        ? { text: 'breaking', tone: consumers.length > 0 ? ('bad' as const) : ('warn' as const) }
        : { text: 'safe    ', tone: 'good' as const };
      out.line('  ', label, `  ${kind === 'endpoint' ? '' : `${kind} `}${subject}: ${detail}`, {
        text: `  ${file}:${line}`,
        tone: 'dim',
      });
      if (!breaking) continue;
      const indent = ' '.repeat(12);
      for (const each of consumers.slice(0, CONSUMERS_SHOWN))
        out.line(`${indent}used by `, { text: each.repo, tone: 'accent' }, ` at ${each.file}:${each.line}`);
      if (consumers.length > CONSUMERS_SHOWN)
        out.line(`${indent}and in ${consumers.length - CONSUMERS_SHOWN} more places, which --json lists`);
      if (consumers.length === 0) out.line({ text: `${indent}no consumer is known`, tone: 'dim' });
    }
  }
}
