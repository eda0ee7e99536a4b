// Credentials that are known by where they stand.
import { Marks } from './marks.js';
import { credential, type Match, matchAt } from './rule.js';
import type { Source } from './source.js';
import { hasLetterAndDigit, isSecretValue, isStandIn, looksRandom } from './values.js';

interface Context {
  rule: string;
  /** Where to try. */
  marks: string[];
  /** From the start of the mark. The first group is the secret, and every repeat is bounded. */
  pattern: RegExp;
  accepts?(value: string): boolean;
}

const isBasicLogin = (value: string): boolean => /^[ -~]+:[ -~]+$/.test(Buffer.from(value, 'base64').toString('latin1'));
const isBearer = (value: string): boolean => looksRandom(value) || (value.length >= 12 && hasLetterAndDigit(value));

const URL_MARKS = ['://', ':\\/\\/'];
const CONTEXTS: readonly Context[] = [
  // People leave `@` and `#` unescaped in passwords, so the password runs to the last `@` before the path.
  {
    rule: 'url-credentials',
    marks: URL_MARKS,
    pattern: /:[\\/]{2,4}[^\s:/"'`<>\\]{0,200}:(?!\d{1,5}[/?#,])([^\s/"'`<>\\]{1,512})@(?=[\w[${%(/])/dy,
  },
  {
    rule: 'url-credentials',
    marks: URL_MARKS,
    pattern: /:\/\/[\w.-]{1,100}:(?!\d{1,5}\b)([\w+=-]{0,100}\/[\w+=/-]{1,100})@(?=\w)/dy,
    accepts: looksRandom,
  },
  {
    rule: 'url-credentials',
    marks: URL_MARKS,
    pattern: /:\/\/([\w-]{16,512})(?::(?:x-oauth-basic)?)?@(?=\w)/dy,
    accepts: looksRandom,
  },
  {
    rule: 'url-credentials',
    marks: ['?sig=', '&sig=', ';sig=', 'ignature=', '?code=', '&code='],
    pattern: /.\w+=([\w%+/=-]{20,1024})/dy,
    accepts: looksRandom,
  },
  { rule: 'connection-string', marks: ['@tcp(', '@unix('], pattern: /(?<=\w:([^\s:"'`]{1,200}))@/dy },
  { rule: 'connection-string', marks: ['jdbc:o'], pattern: /jdbc:oracle:\w{1,10}:\w{1,100}\/([^\s"'@]{1,200})@/dy },
  {
    rule: 'authorization-header',
    marks: ['earer ', 'EARER ', 'Token '],
    pattern: /\w+ ([\w.~+/-]{8,8192}={0,2})/dy,
    accepts: isBearer,
  },
  { rule: 'authorization-header', marks: ['Basic '], pattern: /Basic ([A-Za-z0-9+/]{8,1024}={0,2})/dy, accepts: isBasicLogin },
  {
    rule: 'command-password',
    marks: ['curl '],
    pattern: /(?:.|\\\r?\n){0,200}? (?:-u|--user)[ =]{0,2}["']?[\w.@{}$-]{0,100}["']?:["']?([^\s"'`\\]{4,200})/dy,
  },
  {
    rule: 'authorization-header',
    marks: ['ation: Basic '],
    pattern: /ation: Basic ([A-Za-z0-9+/]{8,1024}={0,2})/dy,
    accepts: looksRandom,
  },
  // login('ann', 'x'), BasicAuth("ann", "x") and auth=('ann', 'x').
  {
    rule: 'login-call',
    marks: ['ogin(', 'Auth(', 'auth(', 'auth=(', 'edential(', 'edentials(', 'uthentication(', 'uthenticate('],
    pattern: /[\w=]+\(\s{0,40}["'][\w.@+-]{1,100}["'],\s{0,40}["']([^\s"'\\]{4,200})["']/dy,
    accepts: (value) => isSecretValue(value, 'password'),
  },
  { rule: 'command-password', marks: ['mysql'], pattern: /mysql(?:dump|admin)?(?: .{0,200}?)? -p["']?([^\s"'`\\]{4,200})/dy },
  { rule: 'command-password', marks: ['sshpass', 'docker login'], pattern: /.{7,200}? -p ?["']?([^\s"'`\\]{4,200})/dy },
  {
    rule: 'command-password',
    marks: ['IDENTIFIED ', 'identified '],
    pattern: /\w+ (?:with \w{1,40} )?by '([^\s'"\\]{4,200})'/diy,
  },
  {
    rule: 'password-hash',
    marks: [
      '$2a$',
      '$argo',
      '$apr1',
      '$5$',
      '$2a$',
      '$argo',
      '$apr1',
      '$6$',
      '$2b$',
      '$argo',
      '$apr1',
      '$5$',
      '$2b$',
      '$argo',
      '$apr1',
      '$6$',
      '$2y$',
      '$argo',
      '$apr1',
      '$5$',
      '$2y$',
      '$argo',
      '$apr1',
      '$6$',
    ],
    pattern: /\$(?:2[aby]\$\d\d|argon2i?d?\$v=\d+\$[\w=,]{10,40}|apr1|[56])\$([\w./+$]{22,200})/dy,
  },
];
const MARKS = new Marks(CONTEXTS.flatMap(({ marks }) => marks));

export const CONTEXT_RULES: string[] = [...CONTEXTS.map(({ rule }) => rule), 'kubernetes-secret'];

export function* findInContexts(source: Source): Generator<Match> {
  const { text } = source;
  for (const { index, mark } of MARKS.findIn(source)) {
    for (const { rule, marks, pattern, accepts } of CONTEXTS) {
      const place = marks.includes(mark) && matchAt(pattern, text, index)?.indices?.[1];
      const value = place && text.slice(...place);
      if (place && value && !isStandIn(value) && (accepts?.(value) ?? true)) yield credential(rule, ...place);
    }
  }
}

/** Every value under `data` or `stringData` in a Kubernetes Secret, whatever its name. */
export function* findKubernetesSecrets({ text, syntax }: Source): Generator<Match> {
  if (syntax !== 'yaml' || !text.includes('Secret')) return;
  let offset = 0;
  for (const document of text.split(/^(?=---)/m)) {
    const isSecret = /^kind: ["']?Secret["']?\s*$/m.test(document);
    for (const block of isSecret ? document.matchAll(/^(?:data|stringData):[ \t]*\r?\n((?:[ #].*\r?\n?|\r?\n)*)/dgm) : []) {
      const entries =
        /^ +(?!type:|port:|provider:)[\w.-]+: +(?:"([^"\\\r\n]+)"|'([^'\r\n]+)'|([^\s"'|>&*!{[#]\S*))[ \t]*(?: #.*)?\r?$/dgm;
      for (const entry of (block[1] ?? '').matchAll(entries)) {
        const [start = 0, end = 0] = entry.indices?.slice(1).find(Boolean) ?? [];
        const base = offset + (block.indices?.[1]?.[0] ?? 0);
        if (!isStandIn(text.slice(base + start, base + end))) yield credential('kubernetes-secret', base + start, base + end);
      }
    }
    offset += document.length;
  }
}
