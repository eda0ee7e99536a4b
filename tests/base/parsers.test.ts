// Seeded property tests of the parsers and editors that we wrote.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import YAML from 'yaml';
import { readBlock, removeBlock, writeBlock } from '../../src/files/blocks.js';
import { formatFrontmatter, parseFrontmatter } from '../../src/files/frontmatter.js';
import { parseJson } from '../../src/files/json.js';
import { removeJsonValue, setJsonValue } from '../../src/files/json-edit.js';
import { markdownText } from '../../src/files/markdown.js';
import { decodeText, encodeText } from '../../src/files/text.js';
import { parseToml, removeTomlValue, setTomlValue } from '../../src/files/toml-edit.js';
import { formatYaml, parseYaml } from '../../src/files/yaml.js';
import { hideCredentials, parseRemote, urlProblem } from '../../src/git/url.js';
import { MetarepoError } from '../../src/support/errors.js';
import { SAVED_FORMS } from '../support/saved-forms.js';

fc.configureGlobal({ seed: 20, numRuns: 400 });

const anyText = fc.string({ unit: 'grapheme', maxLength: 20 });
const madeOf = (...pieces: string[]) =>
  fc.array(fc.oneof(fc.constantFrom(...pieces), anyText), { maxLength: 8 }).map((parts) => parts.join(''));
const word = fc.stringMatching(/^[a-z]{1,6}$/);
const markdown = madeOf('\n', '\n\n', '# Title\n', '```\n', '~~~\n', '---\n', '<!-- note -->\n', '- item\n');

test("a marked block reads back, is written once, and leaves the user's text whole", () => {
  fc.assert(
    fc.property(markdown, word, word, (text, first, second) => {
      const written = writeBlock(writeBlock(text, 'a.md', 'id', first), 'a.md', 'id', second);
      expect(readBlock(written, 'a.md', 'id')).toBe(second);
      expect(written).toBe(writeBlock(text, 'a.md', 'id', second));
      expect(removeBlock(written, 'a.md', 'id').trimEnd()).toBe(text.trimEnd());
    }),
  );
});

test("someone's text cannot end a block or start a line of its own", () => {
  fc.assert(
    fc.property(madeOf('\n', '<!-- metarepo:end id -->', '```', '~~~', '\r', '\u2028'), (text) => {
      const body = markdownText(text);
      expect(body).not.toMatch(/[\r\n]|<!--/);
      expect(readBlock(writeBlock('```\n```\n', 'a.md', 'id', body), 'a.md', 'id')).toBe(body);
    }),
  );
});

test('frontmatter survives a round trip, and any text gives fields or a clear error', () => {
  const value = madeOf(': ', '\n---\n', '#', '"', 'yes', '1.10', '\n', '- ', '&a', '*a', '[', '---\n');
  fc.assert(
    fc.property(value, markdown, (description, body) => {
      const parsed = parseFrontmatter(formatFrontmatter({ description }, body), 'a.md');
      expect([parsed.fields, parsed.body.trim()]).toEqual([{ description }, body.trim()]);
      try {
        parseFrontmatter(`---\n${description}`, 'a.md');
      } catch (error) {
        expect(error).toBeInstanceOf(MetarepoError);
      }
    }),
  );
});

test('the quick way through plain YAML agrees with the library', () => {
  const piece = fc.oneof(
    fc.constantFrom('a', 'No', 'y', 'e5', 'null', ': ', ' #', ' ', ':', '-', '"'),
    fc.string({ maxLength: 3 }),
  );
  const text = fc.array(piece, { minLength: 1, maxLength: 3 }).map((parts) => parts.join(''));
  const outcome = (parse: () => unknown) => {
    try {
      return parse();
    } catch {
      return 'refused';
    }
  };
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.oneof(word, text), text), { minLength: 1, maxLength: 2 }), (pairs) => {
      const [fields, written] = [Object.fromEntries(pairs), pairs.map((pair) => `${pair.join(': ')}\n`).join('')];
      expect(formatYaml(fields)).toBe(YAML.stringify(fields, { lineWidth: 0, version: '1.1' }));
      expect(outcome(() => parseYaml(written, 'a.yaml'))).toEqual(outcome(() => YAML.parse(written, { logLevel: 'error' })));
    }),
    { numRuns: 1500 },
  );
});

test('a URL that is accepted has no option, helper or password in it', () => {
  const url = madeOf('ssh://', 'https://', 'ext::', 'git@', 'host', ':', '/', '-', '@', '[', ']', 'u:p', '22', ' ');
  fc.assert(
    fc.property(url, (text) => {
      fc.pre(urlProblem(text) === undefined);
      const { user, host } = parseRemote(text);
      expect([text, user, host].filter((part) => part.startsWith('-'))).toEqual([]);
      expect(text).not.toMatch(/^\w+::|^\w+:\/\/[^/]*:[^/]*@/);
    }),
  );
  fc.assert(
    fc.property(word, fc.stringMatching(/^[\w@:/#%]{0,9}$/), (user, password) => {
      const secret = `https://${user}:S3CRET${password}@host/repo.git`;
      expect([typeof urlProblem(secret), hideCredentials(secret)]).toEqual(['string', 'https://***@host/repo.git']);
    }),
  );
});

test('setting and removing a key keeps the other keys and the comments, in JSON and TOML', () => {
  const data = fc.dictionary(word, fc.oneof(anyText, fc.nat(), fc.dictionary(word, fc.boolean())), { noNullPrototype: true });
  fc.assert(
    fc.property(data, anyText, fc.constantFrom(0, 2, '\t'), (values, added, indent) => {
      const json = `// Mine.\n${JSON.stringify(values, null, indent)}\n`;
      const withKey = setJsonValue(json, 'a.json', ['NEW', 'key'], added);
      expect(parseJson(withKey, 'a.json')).toEqual({ ...values, NEW: { key: added } });
      expect(removeJsonValue(withKey, 'a.json', ['NEW'])).toBe(json);

      const toml = Object.entries(values).reduce((text, [key, value]) => setTomlValue(text, 'a.toml', [key], value), '# Mine.\n');
      const withTable = setTomlValue(toml, 'a.toml', ['NEW', 'key'], added);
      expect(parseToml(withTable, 'a.toml')).toEqual({ ...values, NEW: { key: added } });
      expect(removeTomlValue(withTable, 'a.toml', ['NEW'])).toBe(toml);
    }),
  );
});

test.each(SAVED_FORMS)('text saved with %s reads the same, and is written back the same', (_form, save) => {
  fc.assert(
    fc.property(fc.array(anyText, { minLength: 2 }), (lines) => {
      const text = lines.join('\n');
      const decoded = decodeText(save(text), 'a.md');
      expect([decoded.text, encodeText(text, decoded)]).toEqual([text, save(text)]);
    }),
  );
});
