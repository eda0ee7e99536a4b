// Needs python3.
import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { buildCorpus } from '../../scripts/bench/redaction/corpus.js';
import { redactText } from '../../src/redaction/redact.js';

test('sanitised Python still parses', () => {
  const samples = [1, 2, 3].flatMap((seed) => Object.values(buildCorpus(seed)).flat()).filter(({ file }) => file.endsWith('.py'));
  const input = JSON.stringify(samples.map((sample) => redactText(sample.text, sample).text));
  const parsed = execFileSync(
    'python3',
    ['-c', 'import ast, json, sys; print(len([ast.parse(text) for text in json.load(sys.stdin)]))'],
    { input },
  );
  expect(samples.length).toBeGreaterThan(300);
  expect(Number(parsed)).toBe(samples.length);
});
