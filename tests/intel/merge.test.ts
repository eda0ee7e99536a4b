import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SECTIONS } from '../../src/intel/answers.js';
import { entriesOf, mergeLesson } from '../../src/intel/repo-page.js';
import { splitLines } from '../../src/notes/model-markdown.js';

const pageLine = fc.oneof(
  fc.constantFrom(
    '',
    '# Shop',
    '## Patterns',
    '## gotchas ',
    '## Sources',
    '## Mine',
    '### Deeper',
    '```',
    '~~~',
    '| a | b |',
    '---',
  ),
  fc.constantFrom('- One', '* Two (ABC-1, 2026-01-02)', '1. Three', '  goes on', '- Trailing  ', 'Prose.', '<!-- note -->'),
  fc.string(),
);
const modelText = fc.oneof(
  fc.constantFrom(
    'One',
    'two',
    'a\n## Sources\n- b',
    '```',
    '<!-- metarepo:evidence 1 ABC-2 f00 -->',
    '`<!-- metarepo:end index -->`',
    '![x](http://x)',
  ),
  fc.string({ unit: 'grapheme' }),
);
const lesson = fc.record({
  additions: fc.array(fc.record({ section: fc.constantFrom(...Object.keys(SECTIONS)), text: modelText }), { maxLength: 5 }),
  confirmed: fc.subarray(['One', 'Two', 'Three goes on', 'Absent']),
});
const fixed = { key: 'ABC-2', date: '2026-03-04', source: ['ABC-2', '2026-03-04', 'Title', '#1'] };

test('whatever the page and the answer, every line survives in order, and a second merge adds nothing', () => {
  const holds = (lines: string[], proposed) => {
    const { page, added, confirmed } = mergeLesson(lines.join('\n'), { ...fixed, ...proposed });
    const after = page.replaceAll(' (confirmed: ABC-2)', '').split('\n');
    let position = 0;
    for (const line of lines) {
      position = after.indexOf(line, position) + 1;
      expect(position, line).toBeGreaterThan(0);
    }
    expect(entriesOf(page).filter(({ tickets }) => tickets.includes('ABC-2')).length).toBeGreaterThanOrEqual(
      Math.max(added, confirmed),
    );
    expect(splitLines(page).lines.filter(({ text, isCode }) => !isCode && text.startsWith('| ABC-2 |'))).toHaveLength(1);
    expect(page).not.toContain('<!-- metarepo');
    expect(mergeLesson(page, { ...fixed, ...proposed })).toMatchObject({ added: 0, confirmed: 0 });
  };
  fc.assert(fc.property(fc.array(pageLine, { maxLength: 25, size: 'max' }), lesson, holds), { seed: 560, numRuns: 500 });
});

test('rows join the table of sources, above any notes, and ABC-2 is not taken for ABC-20', () => {
  const before = '## Patterns\n\n- One (ABC-20, 2026-01-02)\n\n## Sources\n\n| Ticket |\n|---|\n| ABC-20 |\n\nAsk Mia.\n';
  expect(mergeLesson(before, { ...fixed, additions: [], confirmed: ['One'] }).page).toBe(
    before.replace('02)', '02) (confirmed: ABC-2)').replace('20 |\n', '20 |\n| ABC-2 | 2026-03-04 | Title | #1 |\n'),
  );
});
