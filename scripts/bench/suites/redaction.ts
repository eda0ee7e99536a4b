import { findSecrets, redactText } from '../../../src/redaction/redact.js';
import type { Bench } from '../harness.js';
import { buildCorpus, LOOKALIKES, leaks, type Sample } from '../redaction/corpus.js';

const SEEDS = Array.from({ length: 20 }, (_, index) => 101 + index);
const MEGABYTE = 1024 * 1024;

/** Repeated into one huge line, each keeps some rule as busy as it can be. */
const WORST_CASES = [
  'a',
  '\\',
  'password',
  'password="',
  'password=a1 ',
  'token: "a1b2c3d4e5", ',
  'key ',
  'a@',
  'a@b.',
  'a.internal.',
  '10.',
  'a://b:',
  'eyJ',
  ' eyJaaaaaaaaaa',
  'curl ',
  'Bearer ',
  `BEGIN ${'PRIVATE'} KEY `,
];

function cpuSeconds(text: string, file: string): number {
  const started = process.cpuUsage();
  findSecrets(text, { file });
  const { user, system } = process.cpuUsage(started);
  return (user + system) / 1e6;
}

export default async function redactionSuite(bench: Bench): Promise<void> {
  const corpora = SEEDS.map(buildCorpus);
  const missed = (kind: 'known' | 'generic', most: number): void => {
    const samples: Sample[] = corpora.flatMap((corpus) => corpus[kind]);
    const leaked = samples.filter((sample) => leaks(sample, redactText(sample.text, sample).text));
    bench.limit(
      `${kind} secrets missed: ${leaked.length} of ${samples.length}`,
      (100 * leaked.length) / samples.length,
      '%',
      most,
    );
  };
  missed('known', 0);
  missed('generic', 5);
  const flagged = LOOKALIKES.filter(([file, text]) => findSecrets(text, { file }).length > 0);
  bench.limit(`lookalikes flagged, of ${LOOKALIKES.length}`, flagged.length, 'files', 0);

  const runs = WORST_CASES.flatMap((piece) =>
    ['a.js', 'a.yaml'].map((file) => {
      const [short = 0, long = 0] = [0.25, 2].map((size) => cpuSeconds(piece.repeat((size * MEGABYTE) / piece.length), file));
      // Below 20 ms the clock says little.
      return { piece, long, growth: long / Math.max(short, 0.02) };
    }),
  );
  const slowest = runs.reduce((a, b) => (b.long > a.long ? b : a));
  bench.limit(`slowest 2 MB line (${slowest.piece.trim()})`, slowest.long, 's CPU');
  bench.limit('worst growth for a line 8 times as long', Math.max(...runs.map(({ growth }) => growth)), 'times', 16);
}
