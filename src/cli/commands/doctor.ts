import { type DoctorResult, doctor, type ReportedFinding } from '../../doctor/doctor.js';
import { plural } from '../../support/words.js';
import { defineCommand } from '../command.js';
import type { Cell, Output, Tone } from '../output.js';

const TONES: Record<DoctorResult['checks'][number]['outcome'], Tone> = {
  ok: 'good',
  error: 'bad',
  warning: 'warn',
  'not-checked': 'dim',
};
const label = (outcome: keyof typeof TONES): Cell => ({ text: outcome.replace('-', ' '), tone: TONES[outcome] });

/** Findings in a row that share a hint show it once. */
function printFindings(findings: readonly ReportedFinding[], out: Output): void {
  for (const [index, { check, level, message, hint }] of findings.entries()) {
    const next = findings[index + 1];
    if (check !== findings[index - 1]?.check) out.line({ text: `\n${check}`, tone: 'bold' });
    out.line('  ', label(level), `: ${message}`);
    if (next?.hint !== hint || next.check !== check) out.line({ text: `    ${hint}`, tone: 'dim' });
  }
}

export default defineCommand({
  name: 'doctor',
  summary: 'Check the workspace, its clones and its docs',
  details:
    'Each finding says how to fix it. Only errors make it exit 1, and a repo that is not cloned is "not checked". It reaches no network unless you give --connectors.',
  options: {
    fix: { type: 'boolean', summary: 'Put right what can be, without losing anything' },
    connectors: { type: 'boolean', summary: "Also try each connector's login" },
  },
  examples: ['doctor', 'doctor --fix'],
  run: (input) => doctor(input),
  print({ checks, findings, fixed }, out, { fix }) {
    out.table(
      checks.map(({ name, outcome }) => [label(outcome), name]),
      { indent: '  ' },
    );
    if (fixed.length > 0) out.line();
    for (const { message } of fixed) out.line('  ', { text: 'fixed', tone: 'good' }, `: ${message}`);
    printFindings(findings, out);
    out.line();
    const fixable = findings.filter((found) => found.fixable).length;
    const faults = findings.filter(({ level }) => level !== 'not-checked');
    if (fixable > 0 && !fix) out.line(`\`yarn metarepo doctor --fix\` puts ${fixable} of these right.`);
    if (faults.every(({ level }) => level === 'warning'))
      out.line(faults.length === 0 ? 'No problems found.' : `No errors, ${plural(faults.length, 'warning')}.`);
  },
  failure({ findings }) {
    const errors = findings.filter(({ level }) => level === 'error').length;
    return errors === 0
      ? undefined
      : { code: 'unhealthy', message: `Found ${plural(errors, 'error')}.`, hint: 'Each finding says how to fix it.' };
  },
});
