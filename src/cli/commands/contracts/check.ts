import { checkContracts, contractsFailure } from '../../../contracts/check.js';
import type { ContractItem } from '../../../contracts/report.js';
import { defineCommand } from '../../command.js';
import type { Output, Tone } from '../../output.js';

const LABELS: Record<ContractItem['outcome'], { text: string; tone: Tone }> = {
  pass: { text: 'pass', tone: 'good' },
  partial: { text: 'partial', tone: 'warn' },
  fail: { text: 'fail', tone: 'bad' },
  'not-verified': { text: 'not verified', tone: 'warn' },
};

function printItem({ outcome, subject, message, expected, actual, location, fix }: ContractItem, out: Output): void {
  out.line('  ', LABELS[outcome], `  ${subject}: ${message}`, { text: outcome === 'pass' ? `  ${location}` : '', tone: 'dim' });
  if (outcome === 'pass') return;
  const rows = Object.entries({ expected, actual, at: location, fix: fix ?? '' });
  out.table(
    rows.map(([name, value]) => [{ text: name, tone: 'dim' }, value]),
    { indent: '      ' },
  );
}

export default defineCommand({
  name: 'check',
  summary: 'Check the code against contracts/*.contract.yaml',
  details: 'It exits 1 when an item fails or matches only in part. With --verbose it also lists the items that pass.',
  options: {
    contract: { type: 'list', value: 'name', summary: 'Check only these contracts' },
    strict: { type: 'boolean', summary: 'Also exit 1 when an item could not be verified' },
  },
  examples: ['contracts check', 'contracts check --contract checkout --verbose'],
  run: (input) => checkContracts(input),
  print({ contracts, counts }, out, input) {
    const isVerbose = 'verbose' in input && input.verbose;
    for (const { name, version, outcome, items, error } of contracts) {
      out.line(
        { text: version ? `${name} ${version}` : name, tone: 'bold' },
        ': ',
        LABELS[outcome],
        items.length === 0 && !error ? ', since it lists nothing' : '',
      );
      if (error) out.line(`  ${error.message}`);
      for (const item of items) if (isVerbose || item.outcome !== 'pass') printItem(item, out);
    }
    if (contracts.length === 0)
      out.line('There are no contracts yet. `yarn metarepo add contract <name>` writes one from the map.');
    else
      out.line(
        `${counts.pass} passed, ${counts.partial} partly matched, ${counts.fail} failed, ${counts['not-verified']} not verified.`,
      );
  },
  failure: contractsFailure,
});
