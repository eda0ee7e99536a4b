import fc from 'fast-check';
import { expect, test } from 'vitest';
import { missingPathFinder } from '../../src/investigate/citations.js';
import { placePage, readPage, renderPage } from '../../src/investigate/page.js';
import { asSection } from '../../src/notes/model-markdown.js';

const findMissing = missingPathFinder(
  ['src/cart/index.ts', 'app/(shop)/[id]/page.tsx', 'docs/my notes.md', '.github/ci.yml', 'go.mod'],
  'apps/shop',
);

test.each([
  '`src/cart/index.ts`, `./src/cart/index.ts:10-12`, `src/cart/`, `src/cart`, `cart/index.ts`, `index.ts`, `src/cart/index`',
  '`apps/shop/src/cart/index.ts`, `app/(shop)/[id]/page.tsx`, `docs/my notes.md`, **src/cart/index.ts**, `.github/ci.yml`.',
  '`/users/{id}`, `GET /feed.xml`, `application/json`, `@acme/ui/button.js`, `github.com/acme/nats.go`, https://example.com/a.md',
  '`Node.js`, React/Next.js, and/or, `res.json`, `process.env`, `src/**/*.ts`, `*.test.ts`, `.d.ts`, `src/<name>/index.ts`',
  '```\nimport x from "lib/example.ts"\n```',
])('nothing is flagged in %s', (answer) => {
  expect(findMissing(answer)).toEqual([]);
});

test('invented files and folders are flagged, however they are cited', () => {
  const answer = '`src/pay.ts:4`, `src/billing`, `lib/`, `setup.py`, [x](src/link.ts), `node scripts/go.js`, and config/app.yml.';
  expect(findMissing(answer)).toEqual([
    'src/pay.ts',
    'src/billing',
    'lib/',
    'setup.py',
    'src/link.ts',
    'scripts/go.js',
    'config/app.yml',
  ]);
});

test('an answer stays below its heading, and holds no HTML or image', () => {
  const answer = '# Data\n# Stores\n## Cache\n<img src=x> `<T>` a<br>b ![x](http://x/?q)\n```sh\n# a comment';
  expect(asSection(answer, 'Data')).toBe(
    '### Stores\n#### Cache\n&lt;img src=x> `<T>` a<br>b [x](http://x/?q)\n```sh\n# a comment\n```',
  );
});

test('whatever a model says, the page gives back the same answers and keeps what surrounds it', () => {
  const line = fc.oneof(
    fc.constantFrom(
      '```',
      '````',
      '~~~',
      '  ```js',
      '    ```',
      '```markdown',
      '## Two',
      '',
      '\r',
      '\0',
      '<<<<<<< a',
      '>>>>>>> b',
    ),
    fc.constantFrom('<!-- metarepo:end architecture -->', '# metarepo:end architecture', '<!-- metarepo:answer abc -->'),
    fc.constantFrom('> **Cited above, but not in the repo at this commit:** `x`'),
    fc.string({ unit: 'binary' }),
  );
  const answer = fc
    .array(line, { maxLength: 8 })
    .map((lines) => asSection(lines.join('\n'), 'Title'))
    .filter(Boolean);
  const repo = { name: 'shop', path: 'apps/shop' };
  const holds = (answers: string[]) => {
    const sections = answers.map((text, index) => ({
      title: 'Title',
      key: `k${index}`,
      answer: text,
      missingPaths: index ? ['a.ts'] : [],
    }));
    const body = renderPage(repo, { commit: 'abc', recipe: 'r' }, 'mock', sections);
    const page = `${placePage('Mine\n', 'a.md', repo, body)}Also mine\n`;
    expect(readPage(page, 'a.md')).toEqual({
      commit: 'abc',
      recipe: 'r',
      answers: sections.map(({ key, answer: text }) => [key, text]),
    });
    expect(placePage(page, 'a.md', repo, 'New')).toMatch(/^Mine\n\n<!--.*\nNew\n<!--.*\nAlso mine\n$/);
  };
  fc.assert(fc.property(fc.array(answer, { minLength: 1, maxLength: 3 }), holds), { seed: 9, numRuns: 3000 });
});
