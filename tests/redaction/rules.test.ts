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

test.each([
  [
    'a.yaml',
    'kind: List\nitems:\n- apiVersion: v1\n  data:\n    dsn: «{a12}»\n  kind: Secret\n- apiVersion: v1\n  data:\n    a: stays\n',
  ],
  ['a.yaml', 'kind: Secret\r\nstringData:\r\n  conf: |\r\n    «one two»\r\n\r\n    «three»\r\n  b: «four»\r\ntype: stays\r\n'],
  ['a.yaml', 'kind: ConfigMap\nfrom:\n  kind: Secret\ndata:\n  a: stays\n'],
  ['a.json', '{"data": {"dsn": "«{a12}»", "b": "«a\\"b»"}, "kind": "Secret", "type": "stays"}'],
  ['a.json', '{"kty": "EC", "x": "{a43}", "d": "«{a43}»"}'],
  ['a.json', '{"apiKeys": ["«{h32}»", "«{h32}»"], "keys": ["name", "address1"]}'],
  ['a.yaml', 'passwords:\n  - «falcon4821»\n  - "«otter9917»"\nsecrets:\n  - db_password2\n'],
  ['a.yaml', 'password:\n  «Falcon-4821»\nsecret:\n  name: stays\n'],
  ['a.yaml', 'MYSQL_ROOT_PASSWORD: «rootpassword»\npasswordField: newpassword\n'],
  ['a.py', 'PASSWORD_HASHERS = ["django.contrib.auth.hashers.PBKDF2SHA1PasswordHasher"]'],
  ['a.php', "['password' => ['required', 'max:2550']]"],
  ['a.py', 'API_KEY = (\n    "«{h32}»"\n)\nFernet(b"«{a43}=»")'],
  ['a.xml', '<password>\r\n  «{a12}»\r\n</password>'],
  ['a.java', 'DriverManager.getConnection(url, "root", "«opensesame»");'],
  ['a.js', 'get(url, { Authorization: "token «{h20}»", Cookie: "theme=dark; sessionid=«{h32}»" })'],
  ['a.txt', 'postgres://app:«p4ss/w0rd»@db/x pbkdf2_sha256$260000$«{a12}${a43}=» $y$«j9T${a22}${a43}»'],
  [
    'a.sh',
    'redis-cli -h db -a «falcon1»\nsqlcmd -U sa -P "«falcon2»"\nkeytool -storepass «falcon3»\nhtpasswd -bc f ann «falcon4»',
  ],
  ['a.sh', 'docker run mongo -p 27017:27017\nredis-cli -a "$PASS"\necho "$TOKEN" | docker login --password-stdin'],
  ['a.sh', 'echo «falcon1» | docker login -u a --password-stdin\ncurl -u «{h32}»: https://a.test'],
  ['a.sh', 'export BUNDLE_GEMS__ACME__COM=ann:«{h8}»\nSONAR_LOGIN=«{h40}»'],
  ['a.ps1', '$p = ConvertTo-SecureString "«opensesame»" -AsPlainText'],
  ['Makefile', 'API_TOKEN ::= «{h32}»'],
])('hides what is in «», and nothing else: %s %#', (file, shape) => {
  const marked = fakes.fill(shape);
  expect(hidden(marked.replace(/[«»]/g, ''), { file })).toBe(marked.replace(/«.*?»/g, '#'));
});

test.each(
  Object.entries({
    'adobe-secret': 'p8e-{a32}',
    'aiven-password': 'AVNS_{a19}',
    'airtable-token': 'pat{a14}.{h64}',
    'bitbucket-token': 'BBDC-{a44}',
    'braintree-token': 'access_token$production${l16}${h32}',
    'brevo-key': 'xkeysib-{h64}-{a16}',
    'clojars-token': 'CLOJARS_{h60}',
    'contentful-token': 'CFPAT-{a43}',
    'dropbox-token': 'sl.{a140}',
    'duffel-token': 'duffel_live_{a43}',
    'dynatrace-token': 'dt0c01.{U24}.{U64}',
    'easypost-key': 'EZAK{a54}',
    'firebase-key': 'AAAA{a7}:APA91b{a134}',
    'flutterwave-key': 'FLWSECK-{h32}-X',
    'frameio-token': 'fio-u-{a64}',
    'google-oauth-token': '1//0{a100}',
    'harness-token': 'pat.{a22}.{h24}.{a20}',
    'hubspot-token': 'pat-eu1-{h8}-{h4}-{h4}-{h4}-{h12}',
    'intra42-secret': 's-s4t2ud-{h64}',
    'langsmith-key': 'lsv2_pt_{h32}_{h10}',
    'mapbox-token': 'sk.eyJ{a60}.{a22}',
    'neon-key': 'napi_{l64}',
    'nvidia-key': 'nvapi-{a64}',
    'openshift-token': 'sha256~{a43}',
    'pinecone-key': 'pcsk_{a6}_{a63}',
    'posthog-key': 'phx_{a47}',
    'prefect-key': 'pnu_{a36}',
    'readme-key': 'rdme_{l70}',
    'resend-key': 're_{a7}{d1}_{a24}',
    'shippo-token': 'shippo_live_{h40}',
    'tavily-key': 'tvly-dev-{a32}',
    'typeform-token': 'tfp_{a44}_{a14}',
  }),
)('%s is known by its form alone', (rule, shape) => {
  expect(redactText(`see ${fakes.fill(shape)} here`, { placeholder: (name) => name }).text).toBe(`see ${rule} here`);
});
