import { Marks } from './marks.js';
import type { Strength } from './values.js';

/** Any name that could be a secret's holds one of these. */
export const NAME_MARKS: Marks = new Marks('pass pwd secret token key cred auth salt _pw pepper sonar'.split(' '), {
  ignoreCase: true,
});

const QUALIFIER =
  '(api|access|secret|private|priv|signing|sign|encryption|encrypt|crypto|master|license|licence|account|client|auth|app|application|admin|service|shared|session|subscription|consumer|hmac|aes|jwt|deploy|write|webhook)';
/** Words after the telling one that do not change what the value is. */
const SUFFIX =
  /( (\d+|v|prod|production|dev|development|staging|stage|test|qa|live|local|default|value|val|base|b|hex|raw|plain|str|string|data|old|new|hash|confirm|confirmation))+$/;

/** The first row that matches the name's words, in lower case with spaces between. */
const NAMES: [RegExp, Strength | undefined][] = [
  [
    /\b(public|pub|publishable|site|primary|foreign|cache|idempotency|gpg|page|next|continuation|cancellation) (key|token)$|\bpubkey$/,
    undefined,
  ],
  [
    /\b(existing|image pull|tls|has|is|use|show|hide|forgot|reset|change|enter|invalid|require|allow empty) (password|secret)$/,
    'weak',
  ],
  [
    /(password|passwort|passwd|passphrase|passcode|pass phrase|secret|(secret|api) ?key)$|(\b|db|key|store|user|admin|root)(pass|pwd)$| pw$/,
    'password',
  ],
  [new RegExp(`(token|credentials?|creds|\\bauth|\\bsalt|\\bpepper|sonar login|${QUALIFIER} ?key)$`), 'token'],
  [
    /\b(id|ids|name|names|url|uri|path|file|dir|type|ref|arn|label|header|field|sha|digest|checksum|fingerprint|pattern|regex|chars)$/,
    undefined,
  ],
  [/(\b|_)(pass(word|wd)s?|secrets?|tokens?|keys?|credentials?|authorization)\b|keys?$/, 'weak'],
];

const known = new Map<string, Strength | undefined>();

/** Whether `name` is a secret's, such as `DB_PASSWORD` or `stripeApiKey`. */
export function strengthOf(name: string): Strength | undefined {
  if (known.has(name)) return known.get(name);
  const words = (name.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g) ?? []).join(' ').toLowerCase().replace(SUFFIX, '');
  const strength = NAMES.find(([pattern]) => pattern.test(words))?.[1];
  if (known.size > 10_000) known.clear();
  // A copy, since a slice would keep its whole file in memory.
  known.set(Buffer.from(name).toString(), strength);
  return strength;
}
