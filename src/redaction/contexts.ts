// Credentials that are known by where they stand.
import { credential, type Match } from './rule.js';
import type { Source } from './source.js';
import { hasLetterAndDigit, isStandIn, looksRandom } from './values.js';

interface Context {
  rule: string;
  /** The first group is the secret. Each starts with a literal and has bounded repeats, to stay fast and linear. */
  pattern: RegExp;
  accepts?(value: string): boolean;
}

const isBasicLogin = (value: string): boolean => /^[ -~]+:[ -~]+$/.test(Buffer.from(value, 'base64').toString('latin1'));

const CONTEXTS: readonly Context[] = [
  // People leave `@` and `#` unescaped in passwords, so the password runs to the last `@` before the path.
  {
    rule: 'url-credentials',
    pattern: /:(?:\/\/|\\\/\\\/)[^\s:/"'`<>\\]{0,200}:(?!\d{1,5}[/?#,])([^\s/"'`<>\\]{1,512})@(?=[\w[${%])/dg,
  },
  {
    rule: 'url-credentials',
    pattern: /:\/\/[\w.-]{1,100}:(?!\d{1,5}\b)([\w+=-]{0,100}\/[\w+=/-]{1,100})@(?=\w)/dg,
    accepts: looksRandom,
  },
  { rule: 'url-credentials', pattern: /:\/\/([\w-]{16,512})(?::(?:x-oauth-basic)?)?@(?=\w)/dg, accepts: looksRandom },
  {
    rule: 'url-credentials',
    pattern: /[?&;](?:sig|[Ss]ignature|X-Amz-Signature|code)=([\w%+/=-]{20,1024})/dg,
    accepts: looksRandom,
  },
  { rule: 'connection-string', pattern: /@tcp\((?<=\w:([^\s:"'`]{1,200})@tcp\()/dg },
  { rule: 'connection-string', pattern: /jdbc:oracle:\w{1,10}:\w{1,100}\/([^\s"'@]{1,200})@/dg },
  {
    rule: 'authorization-header',
    pattern: /(?:earer|EARER|Token) ([\w.~+/-]{8,8192}={0,2})/dg,
    accepts: (value) => looksRandom(value) || (value.length >= 12 && hasLetterAndDigit(value)),
  },
  { rule: 'authorization-header', pattern: /Basic ([A-Za-z0-9+/]{8,1024}={0,2})/dg, accepts: isBasicLogin },
  { rule: 'command-password', pattern: /curl [^\n]{0,200}?(?:-u|--user) ?["']?[\w.@-]{1,100}:([^\s"'`\\]{4,200})/dg },
  {
    rule: 'command-password',
    pattern:
      /(?:mysql(?:dump|admin)? [^\n]{0,200}?(?<= )-p|sshpass -p ?|docker login [^\n]{0,200}?-p )["']?([^\s"'`\\]{4,200})/dg,
  },
  { rule: 'command-password', pattern: /(?:IDENTIFIED|identified) (?:(?:WITH|with) \w{1,40} )?(?:BY|by) '([^\s'"\\]{4,200})'/dg },
  { rule: 'password-hash', pattern: /\$(?:2[aby]\$\d\d|argon2i?d?\$[\w=,$]{10,40}|apr1|[56])\$([\w./+$]{22,200})/dg },
];

export const CONTEXT_RULES: string[] = [...CONTEXTS.map(({ rule }) => rule), 'kubernetes-secret'];

export function* findInContexts({ text }: Source): Generator<Match> {
  for (const { rule, pattern, accepts } of CONTEXTS) {
    for (const match of text.matchAll(pattern)) {
      const [start, end] = match.indices?.[1] ?? [0, 0];
      const value = text.slice(start, end);
      if (!isStandIn(value) && (accepts?.(value) ?? true)) yield credential(rule, start, end);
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
