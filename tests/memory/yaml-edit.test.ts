import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { appendYamlItems, removeYamlItem, setYamlField } from '../../src/files/yaml-edit.js';

const LAYOUTS = [
  '# top\n',
  '# top\nlist:',
  '# top\nlist: []  # note\nafter: 1\n',
  '# top\nlist:  # note\n\nafter: 1\n',
  '# top\nlist: [{a: 1}, {a: 2}]  # note\n',
  '# top\n{"list": [{"a": 1}]}\n',
  '# top\n---\nlist:\n- a: 1\n  b:\n  - x\n  - y\n# note\n- a: |\n    two\n    lines\n\nafter: 1\n',
  '# top\nlist:\n  -\n    a:\n    b: "x"\n\n  # note\n  - {a: 2}\n  - a: >\n      folded\n',
];

const value = fc.oneof(
  fc.string({ unit: 'grapheme', maxLength: 12 }),
  fc.constantFrom('no', '1.10', 'a: b', '- x', '#', 'a\nb', 'repo:api'),
);
const edit = fc.record({
  kind: fc.constantFrom('append', 'set', 'remove'),
  at: fc.nat(),
  key: fc.constantFrom('a', 'b', 'c'),
  value: fc.oneof(value, fc.array(value, { maxLength: 2 })),
});

test('any edits of any layout give the right data, and keep the comments', () => {
  fc.assert(
    fc.property(fc.constantFrom(...LAYOUTS), fc.array(edit, { maxLength: 6 }), (layout, edits) => {
      let text = layout;
      const list = parse(layout)?.list ?? [];
      for (const { kind, at, key, value } of edits) {
        const index = at % list.length;
        if (kind === 'append' || list.length === 0) {
          text = appendYamlItems(text, 'f', 'list', [{ [key]: value }]);
          list.push({ [key]: value });
        } else if (kind === 'set') {
          text = setYamlField(text, 'f', ['list', index], key, value);
          list[index][key] = value;
        } else {
          text = removeYamlItem(text, 'f', 'list', index);
          list.splice(index, 1);
        }
      }
      expect(parse(text)?.list ?? []).toEqual(list);
      expect(text.match(/# (top|note)/g)).toEqual(layout.match(/# (top|note)/g));
    }),
    { seed: 7, numRuns: 250 },
  );
});

test('an edit that would change another entry through an anchor is refused', () => {
  const text = 'list:\n  - &first\n    a: 1\n  - <<: *first\n';
  expect(() => setYamlField(text, 'f', ['list', 0], 'a', 2)).toThrow('anchor');
  expect(() => removeYamlItem(text, 'f', 'list', 0)).toThrow('anchor');
});
