import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { moved, withLinksMoved } from '../../src/work/links.js';
import { appendToSection, contained, itemsOf, listItem, proseOf, sectionsOf } from '../../src/work/markdown.js';

const piece = fc.constantFrom(
  '\n',
  '\n\n',
  '\r\n',
  '  ',
  '## Log',
  '## Next',
  '```',
  '~~~',
  '<!--',
  '-->',
  '- ',
  '[x] ',
  'é',
  '$&',
  'word',
);
const words = fc.array(piece, { maxLength: 12 }).map((pieces) => pieces.join(''));

test('whatever is written, each entry stays one item of its own section', () => {
  fc.assert(
    fc.property(words, fc.array(fc.tuple(fc.constantFrom('Log', 'Next'), words), { maxLength: 6 }), (overview, entries) => {
      let page = `# Title\n\n## Overview\n\n${contained(overview)}\n\n## Log\n\n## Next\n`;
      for (const [section, text] of entries) page = appendToSection(page, section, listItem(`entry ${text}`));
      expect(sectionsOf(page).map(({ title }) => title)).toEqual(['Title', 'Overview', 'Log', 'Next']);
      for (const section of ['Log', 'Next'])
        expect(itemsOf(page, section)).toHaveLength(entries.filter(([name]) => name === section).length);
    }),
    { seed: 7, numRuns: 600 },
  );
});

test('code and comments are not prose, unless they are never closed', () => {
  const visible = (text: string) => proseOf(text).match(/\w+/g);
  expect(visible('a <!-- b\nc --> d\n````\n```\ne\n````\n- f\n  ~~~\n  g\n  ~~~\nh')).toEqual(['a', 'd', 'f', 'h']);
  expect(visible('- a\n  ```\n  b\n- c\n  ```\n  d\n  ```\n<!-- e')).toEqual(['a', 'b', 'c', 'e']);
});

test('after a move, a link from any page leads to the same file', () => {
  const move = { from: 'active-work/a', to: 'archive/a' };
  const file = fc.constantFrom(
    'README.md',
    'docs/x/y.md',
    'active-work/a.md',
    'active-work/a/s/n.md',
    'active-work/ab.md',
    'active-work/a-2/n.md',
    'archive/old.md',
  );
  fc.assert(
    fc.property(file, file, (page, target) => {
      const link = /\((.*)#top\)/.exec(
        withLinksMoved(`[x](${path.posix.relative(path.posix.dirname(page), target)}#top)`, page, move),
      )?.[1];
      expect(path.posix.join(path.posix.dirname(moved(page, move)), link ?? '')).toBe(moved(target, move));
    }),
    { seed: 7, numRuns: 300 },
  );
});

test('a no-break space or a tab after a marker reads like a space', () => {
  expect(itemsOf('##\u00a0Next\u00a0steps\n\n-\u00a0one\n-\ttwo\n', 'Next steps').map(({ text }) => text)).toEqual([
    'one',
    'two',
  ]);
});
