// What the gather and cloak commands have in common.
import { LEFT_OUT_REASONS, type RedactionReport } from '../redaction/inspect.js';
import { plural } from '../support/words.js';
import type { Cell, Output } from './output.js';

export const RULES_OPTION = {
  rules: { type: 'string', value: 'file', summary: "A JSON file of redaction rules, added to the workspace's" },
} as const;

const ROWS_SHOWN = 15;

/** A titled table, cut short unless `verbose`. Nothing when there are no rows. */
export function printSection(out: Output, title: string, rows: readonly Cell[][], verbose: boolean): void {
  if (rows.length === 0) return;
  out.line({ text: title, tone: 'bold' });
  const shown = verbose ? rows : rows.slice(0, ROWS_SHOWN);
  out.table(shown, { indent: '  ' });
  if (shown.length < rows.length)
    out.line({ text: `  and ${rows.length - shown.length} more (--verbose lists all)`, tone: 'dim' });
}

export function printRedactionReport({ findings, leftOut, unscanned }: RedactionReport, out: Output, verbose: boolean): void {
  const credentialsFirst = findings.toSorted((a, b) => Number(b.category === 'credential') - Number(a.category === 'credential'));
  const dim = (text: string): Cell => ({ text, tone: 'dim' });
  printSection(
    out,
    `Redacted ${plural(findings.length, 'value')}`,
    credentialsFirst.map(({ file, line, rule }) => [`${file}:${line}`, dim(rule)]),
    verbose,
  );
  printSection(
    out,
    `Left out ${plural(leftOut.length, 'file')}`,
    leftOut.map(({ file, reason }) => [file, dim(LEFT_OUT_REASONS[reason])]),
    verbose,
  );
  printSection(
    out,
    `Copied ${plural(unscanned.length, 'binary file')} unscanned`,
    unscanned.map((file) => [file]),
    verbose,
  );
}

/** --verbose is a global flag, which a command's input holds but its type does not name. */
export const isVerbose = (input: object): boolean => 'verbose' in input && input.verbose === true;

/** In `--replace A=B C=D "src/**"`, the parser takes the second pair for a glob. */
export function splitPairs({ replace, globs }: { replace: string[]; globs: string[] }): { replace: string[]; globs: string[] } {
  const isPair = (word: string): boolean => replace.length > 0 && /^[^=/\\*]+=[^/\\*]*$/.test(word);
  return { replace: [...replace, ...globs.filter(isPair)], globs: globs.filter((word) => !isPair(word)) };
}
