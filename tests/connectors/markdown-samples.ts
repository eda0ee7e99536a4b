import fc from 'fast-check';

export const REPORT = [
  '## Impact',
  'Carts of **logged-in** users empty, *sometimes*, in `cart_service` and snake_case_names: 2 * 3. See [the graph](https://example.com/a_(b)) or <https://example.com/x_y_>.\nA second ~~line~~.',
  '1. Log in\n2. Add an item\n   - any\n   - ***really*** any\n3. Reload',
  '- [ ] Fix\n- [x] Find',
  '> Quoted\n>\n> - twice',
  '````sh\n```\n\n  indented **not bold**\n````',
  '| Time | Line |\n| --- | --- |\n| 10:00 | a \\| b<br>c |',
  '---',
].join('\n\n');

const PIECES = [
  '\n',
  '\n',
  '\n\n',
  '  ',
  '- ',
  '1. ',
  '> ',
  '# ',
  '```',
  '`',
  '**',
  '*',
  '_',
  '~~',
  '|',
  '|-|\n',
  '- [ ] ',
  '---',
  '\\',
  '[a](https://e.com)',
  '[',
  ')',
  '<br>',
  '\t',
];

/** Markup in every wrong order, around numbered words. */
export const tangledMarkdown = fc
  .array(fc.constantFrom(...PIECES, 'word', 'word', 'word', 'word'), { maxLength: 40, size: 'max' })
  .map((pieces) => pieces.map((piece, index) => (piece === 'word' ? `word${index}x` : piece)).join(''));
