import { expect, test } from 'vitest';
import { Fakes } from '../../scripts/bench/redaction/fakes.js';
import { findSecrets, redactText } from '../../src/redaction/redact.js';
import { isSecretFile, leftOutByRules } from '../../src/redaction/secret-files.js';

const fakes = new Fakes();
const token = fakes.github();
const hidden = (text: string, options = {}) => redactText(text, { placeholder: () => '#', ...options }).text;

test('one value has one placeholder, whichever rule finds it, and another key gives another', () => {
  const value = fakes.fill('pw{d8}');
  const under = (key) =>
    redactText(`password: ${value}\nurl: redis://:${value}@localhost\nnote: ${value}\n`, { file: 'a.yml', key }).text;
  const [first, second] = [1, 2].map((byte) => under(Buffer.alloc(32, byte)));
  expect(first).toMatch(/^password: (REDACTED_SECRET_\w{12})\nurl: redis:\/\/:\1@localhost\nnote: \1\n$/);
  expect([under(Buffer.alloc(32, 1)) === first, second === first]).toEqual([true, false]);
});

test('a number stays a number', () => {
  const { password } = JSON.parse(redactText('{"password": 48151623}', { file: 'a.json' }).text);
  expect(String(password)).toMatch(/^99900\d{10}$/);
});

test.each([
  ['a.json', '"to:\\nann@mail.acme.com\\tdb1.acme.internal\\n10.1.2.3"', '"to:\\n#\\t#\\n#"'],
  ['a.py', 'password = "a\\"b\\\\"; x = 1', 'password = "#"; x = 1'],
  ['a.yaml', "password: 'it''s4me'\n", "password: '#'\n"],
  ['a.yaml', `signing_key: |\n  ${fakes.fill('{b40}\n  {b9}=')}\nother: stays\n`, 'signing_key: |\n  #\n  #\nother: stays\n'],
  [
    'a.yaml',
    'kind: Secret\ndata:\n  one: YWJj\n---\nkind: ConfigMap\ndata:\n  one: YWJj\n',
    'kind: Secret\ndata:\n  one: #\n---\nkind: ConfigMap\ndata:\n  one: YWJj\n',
  ],
  [
    'a.php',
    `define('NONCE_KEY', '${fakes.fill('}{a2} $({a3}|{U3}<{d2}~{a2}%({U2}#{a3};{d3}]{a3}+{U3},{a3}*{d3}^{a3}-{U3}={a3}?{d3}')}');`,
    "define('NONCE_KEY', '#');",
  ],
  ['a.js', "client.login('ann', 'opensesame');", "client.login('ann', '#');"],
  ['a.json', '"Host=db;Password=my(!)pa&ss,1;Port=1"', '"Host=db;Password=#;Port=1"'],
  ['a.md', '連絡はann@mail.acme.comまで', '連絡は#まで'],
  ['a.md', 'Ask josé@acme.de at fd12:3456::1.', 'Ask # at #.'],
  ['a.yaml', `client-key-data: ${Buffer.from(fakes.pemLines().join('\n')).toString('base64')}\n`, 'client-key-data: #\n'],
  ['a.js', `${'f(a,"b");'.repeat(50_000)}g("${token}")`, `${'f(a,"b");'.repeat(50_000)}g("#")`],
])('hides the whole value and nothing around it: %s %#', (file, text, expected) => {
  expect(hidden(text, { file })).toBe(expected);
});

test("a team's patterns, domains, allow-list and disabled rules apply", () => {
  const settings = {
    patterns: [
      { name: 'customer', pattern: 'cust=(?<secret>[a-z]\\d+)', ignoreCase: true },
      { name: 'empty', pattern: '(~~)*' },
    ],
    internalDomains: ['*.acme.io'],
    allow: [token],
    allowPatterns: ['.*@open\\.org'],
    disable: ['private-address'],
  };
  const text = `CUST=A12 git.eu.acme.io notacme.io ${token} ann@open.org ann@open.org.uk 10.1.2.3`;
  expect(hidden(text, { settings })).toBe(`CUST=# # notacme.io ${token} ann@open.org # 10.1.2.3`);
  expect(findSecrets(text, { settings, only: ['team'] })).toEqual([{ rule: 'customer', category: 'team', line: 1 }]);
});

test("a team's pattern finds an accent however either was saved", () => {
  const forms = ['NFC', 'NFD'].map((form) => 'café'.normalize(form));
  for (const pattern of forms) expect(hidden(forms.join(' '), { settings: { patterns: [{ name: 'a', pattern }] } })).toBe('# #');
});

test('wholly secret files are known by their path', () => {
  const secret = [
    '.env',
    'a/.env.production',
    'prod.env',
    'a/store.JKS',
    '.ssh/id_ed25519',
    'db/password.txt',
    '.ai/connectors/env.json',
  ];
  const ordinary = ['.env.example', 'env.ts', '.env.d.ts', 'id_rsa.pub', 'src/password.ts', 'src/secrets/vault.go', 'keys.json'];
  expect([...secret, ...ordinary].filter(isSecretFile)).toEqual(secret);
  expect(['a/data/x.csv', 'data.csv'].map(leftOutByRules({ leaveOut: ['data/'] }))).toEqual(['team-rule', undefined]);
});
