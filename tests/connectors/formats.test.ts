import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addressesOf } from '../../.ai/connectors/github/lib/client.js';
import { adfToMarkdown } from '../../.ai/connectors/jira/lib/adf-to-markdown.js';
import { adfToWiki } from '../../.ai/connectors/jira/lib/adf-to-wiki.js';
import { markdownToAdf } from '../../.ai/connectors/jira/lib/markdown-to-adf.js';
import { wikiToAdf } from '../../.ai/connectors/jira/lib/wiki-to-adf.js';
import { parseJson } from '../../.ai/connectors/shared/files.js';
import { ticketMatcher } from '../../.ai/connectors/shared/reviews.js';
import { REPORT, tangledMarkdown } from './markdown-samples.js';

const SEEDED = { seed: 5, numRuns: 2000 };
const doc = (...content: object[]) => ({ type: 'doc', version: 1, content });
const paragraph = (...content: object[]) => ({ type: 'paragraph', content });
const text = (words: string) => ({ type: 'text', text: words });

test('a report comes back from ADF as it was written', () => {
  const document = markdownToAdf(REPORT);
  const kinds = ['heading', 'paragraph', 'orderedList', 'taskList', 'blockquote', 'codeBlock', 'table', 'rule'];
  expect(document.content?.map(({ type }) => type)).toEqual(kinds);
  expect(adfToMarkdown(document)).toBe(REPORT);
});

test('no word is lost, however tangled the Markdown', () => {
  const keepsWords = fc.property(tangledMarkdown, (markdown) => {
    const document = markdownToAdf(markdown);
    for (const word of markdown.match(/word\d+x/g) ?? []) expect(adfToMarkdown(document)).toContain(word);
  });
  fc.assert(keepsWords, SEEDED);
});

test("a ticket's plain text is still that text after it is read and written back", () => {
  const line = fc
    .string({ unit: fc.constantFrom(...'ab1 .*_`~[]()#>-+|\\<!', '](https://e.com)', '<br>') })
    .map((each) => each.trim());
  const survives = fc.property(
    line.filter((each) => each !== '' && !each.includes('https')),
    (words) => {
      expect(markdownToAdf(adfToMarkdown(doc(paragraph(text(words)))))).toEqual(doc(paragraph(text(words))));
    },
  );
  fc.assert(survives, SEEDED);
});

test('text that lives in attributes, and in nodes that we do not know, is read', () => {
  const inline = [
    { type: 'mention', attrs: { id: '1', text: '@Mia' } },
    { type: 'emoji', attrs: { shortName: ':tada:' } },
    { type: 'status', attrs: { text: 'DONE' } },
    { type: 'date', attrs: { timestamp: '1772618400000' } },
    { type: 'inlineCard', attrs: { data: { url: 'https://e.com' } } },
  ];
  const document = doc(
    paragraph(...inline.flatMap((node) => [node, text(' ')])),
    { type: 'paragraph' },
    { type: 'expand', attrs: { title: 'Logs' }, content: [{ type: 'futureNode', content: [paragraph(text('inside'))] }] },
    { type: 'mediaSingle', content: [{ type: 'media', attrs: { alt: 'shot.png' } }] },
  );
  expect(adfToMarkdown(document)).toBe(
    '@Mia :tada: [DONE] 2026-03-04 https://e.com \n\n**Logs**\n\ninside\n\n[attachment: shot.png]',
  );
});

test('on Data Center, Markdown becomes wiki markup and other text stays text', () => {
  const wiki = (markdown: string) => adfToWiki(markdownToAdf(markdown));
  expect(wiki('1. **a** `b`\n   - [c](https://e.com)\n\n| h |\n|---|\n| d |')).toBe(
    '# *a* {{b}}\n#* [c|https://e.com]\n\n||h||\n|d|',
  );
  expect(wiki('{html}[~mia] !a.png! SHOP-7 a_b')).toBe('\\{html\\}\\[\\~mia\\] \\!a.png! SHOP-7 a_b');
  expect(wiki('```\n{code}[~mia]\n```')).toBe('{noformat}\n{code}[~mia]\n{noformat}');
});

test.each([
  [
    'h2. Steps\r\n# Log in\r\n{code:java|title=A}\r\na *b*\r\n{code}\r\n#* -any-\r\n# Go',
    '## Steps\n\n1. Log in\n\n   ```java\n   a *b*\n   ```\n   - ~~any~~\n2. Go',
  ],
  [
    '||a||b||\n|[c|https://e.com]|!d.png|thumbnail! \\\\ e|',
    '| a | b |\n| --- | --- |\n| [c](https://e.com) | [attachment: d.png]<br>e |',
  ],
  [
    '[~mia] re{*}do{*} {{{}a_b{}}} {color:red}_now_{color} https://e.com/a_b_',
    '@mia re**do** `a_b` *now* <https://e.com/a_b>\\_',
  ],
  [
    'See {noformat}x{noformat} and\n{panel:title=Why}{quote}so{quote}{panel}\nbq. said',
    'See\n\n```\nx\n```\n\nand\n\n> **Why:** > so\n\n> said',
  ],
  [
    '[ERROR] a-b-c --force --all 2 * 3 * 4 C:\\dir snake_case_name Hi! Go! {code',
    '[ERROR] a-b-c --force --all 2 * 3 * 4 C:\\dir snake_case_name Hi! Go! {code',
  ],
])("Data Center's wiki markup is read as Markdown %#", (wiki, markdown) => {
  expect(adfToMarkdown(wikiToAdf(wiki))).toBe(markdown);
});

test('a report comes back from wiki markup as it was written, but for its check boxes', () => {
  expect(adfToMarkdown(wikiToAdf(adfToWiki(markdownToAdf(REPORT))))).toBe(REPORT.replace('[ ]', '☐').replace('[x]', '☑'));
});

test('no word is lost, however tangled the wiki markup', () => {
  const piece = fc.constantFrom(
    ...'{code} {quote} {panel} {{ }} * _ - | || [ ] ! \\ \n \n'.split(' '),
    '# ',
    '** ',
    'h1. ',
    ' ',
    'W',
    'W',
    'W',
  );
  const keepsWords = fc.property(fc.array(piece, { maxLength: 40, size: 'max' }), (pieces) => {
    const wiki = pieces.map((each, index) => (each === 'W' ? `word${index}x` : each)).join('');
    expect(adfToMarkdown(wikiToAdf(wiki)).match(/word\d+x/g)).toEqual(wiki.match(/word\d+x/g));
  });
  fc.assert(keepsWords, SEEDED);
});

test('globs, sums, file names and stack traces keep their marks', () => {
  const words = 'src/*.ts and lib/*.js, *.md or *.txt, 2*3*4 in __init__.py';
  expect(markdownToAdf(`${words}\n\n    at a (b.js)\n      *c*`)).toEqual(
    doc(paragraph(text(words)), { type: 'codeBlock', content: [text('at a (b.js)\n  *c*')] }),
  );
  expect(adfToMarkdown(markdownToAdf('(see https://e.com/a) https://e.com/a_(b).'))).toBe(
    '(see <https://e.com/a>) <https://e.com/a_(b)>.',
  );
});

test('one very wide row does not widen every row of a table', () => {
  const [table] = markdownToAdf(`${'a|'.repeat(500)}\n|-|\n|b|`).content ?? [];
  expect(table.content?.map((row) => row.content?.length)).toEqual([500, 20]);
});

test('the settings parser agrees with JSON.parse', () => {
  fc.assert(
    fc.property(fc.json(), (json) => void expect(parseJson(json, 'x')).toEqual(JSON.parse(json))),
    { ...SEEDED, numRuns: 500 },
  );
  expect(() => parseJson('['.repeat(5000), 'x')).toThrow('levels deep');
});

test.each([
  ['ABC-560', ['ABC-560', 'abc 560:', 'fix/ABC/560', 'abc_560_cart', '(abc-560)'], ['ABC-5601', 'XABC-560', 'ABC-56', '560']],
  ['#12', ['Fixes #12.', '12-fix-cart', 'fix/issue-12', 'https://e.com/a/issues/12'], ['#123', 'Node 12', '12 fixes', 'v1.12']],
])('%s matches its spellings and no other ticket', (ticket, yes, no) => {
  expect([...yes, ...no].filter((each) => ticketMatcher(ticket).matches(each))).toEqual(yes);
});

test.each([
  ['https://github.com', 'https://api.github.com', 'https://github.com'],
  ['https://api.acme.ghe.com', 'https://api.acme.ghe.com', 'https://acme.ghe.com'],
  ['https://git.example.com', 'https://git.example.com/api/v3', 'https://git.example.com'],
  ['https://api.example.com/api/v3', 'https://api.example.com/api/v3', 'https://api.example.com'],
])('GitHub at %s has its API at %s', (baseUrl, apiUrl, webUrl) => {
  expect(addressesOf(baseUrl)).toEqual({ apiUrl, webUrl });
});
