import { Script } from 'node:vm';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { buildCorpus, LOOKALIKES, leaks } from '../../scripts/bench/redaction/corpus.js';
import { Fakes, TOKEN_SHAPES } from '../../scripts/bench/redaction/fakes.js';
import { findSecrets, redactText } from '../../src/redaction/redact.js';

const corpora = [1, 2, 3].map(buildCorpus);
const known = corpora.flatMap((corpus) => corpus.known);
const generic = corpora.flatMap((corpus) => corpus.generic);
const redacted = ({ text, file }) => redactText(text, { file }).text;

test('every secret of a known format is caught', () => {
  expect(known.filter((sample) => leaks(sample, redacted(sample)))).toEqual([]);
});

test('at least 95% of generic secrets are caught', () => {
  const caught = generic.filter((sample) => !leaks(sample, redacted(sample)));
  expect(caught.length / generic.length).toBeGreaterThanOrEqual(0.95);
});

test.each(TOKEN_SHAPES)('%s is reported by name', (rule, shape) => {
  expect(findSecrets(`first\r\nsee ${new Fakes().fill(shape)} here`)).toEqual([{ rule, category: 'credential', line: 2 }]);
});

test.each([
  ['json', JSON.parse],
  ['yaml', parse],
  ['js', (text) => new Script(text)],
])('sanitised %s still parses, and keeps its lines', (ending, read) => {
  const samples = [...known, ...generic].filter(({ file }) => file === `a.${ending}`);
  expect(samples.length).toBeGreaterThan(300);
  for (const sample of samples) {
    const output = redacted(sample);
    expect(() => read(output), output).not.toThrow();
    expect(output.split('\n')).toHaveLength(sample.text.split('\n').length);
  }
});

test.each(LOOKALIKES)('what only looks like a secret stays: %s %#', (file, text) => {
  expect(redacted({ file, text })).toBe(text);
});

test('redacting twice changes nothing more', () => {
  for (const sample of [...known, ...generic]) {
    const once = redacted(sample);
    expect(redacted({ ...sample, text: once })).toBe(once);
  }
});
