// Tells a secret from the other things that stand where one could: references, labels, types and examples.

/** How much a name promises. After `password` nearly anything is one; after `key`, only something random. */
export type Strength = 'password' | 'token' | 'weak';

const REFERENCE =
  /\$\{|\$\(|\{\{|#\{|<%|\{%|%\(|^\$[A-Z_]+(\d*|[A-Z\d]*_[A-Z\d_]+)$|^\$[a-z_][A-Za-z_.:]*$|^\$\d$|^%[\w.]+%$|^(%[sdvq]\W*)+$|%[\d.]+[sdf]|^\{[\w.[\]'"()]*\}$|^<[^<>]*>$|^\[[\w -]*\]$|^@[\w.]+@$|^__\w+__$|^(ENC[[(]|vault:|op:\/\/|arn:|ref\+|env:|file:|classpath:|projects\/)|REDACTED_/;
const STAND_IN =
  /^(true|false|null|nil|none|undefined|yes|no|on|off|string|str|text|number|int|integer|bool|boolean|object|any|bytes|required|optional|hidden|empty|default|enabled?|disabled?|inherit|include|omit|same-origin|read|write|always|never|auto|todo|tbd|redacted|value|bearer|basic|(new|current|my|the)?[-_ ]?(pass(word|wd)?|pwd|secret|token))$|^(your|insert|enter|replace)[-_ ]|[-_ ]here$|^change[-_ ]?(me|this|it)$|^placeholder$|^(?<same>.)\k<same>*$|x{6}|\*{3}|\.{3}$/i;
const LOCATION =
  /^(\.{0,2}\/|~\/|[A-Za-z]:\\)[\w./\\ @-]*$|^[a-z][a-z+]*:\/\/|^[\w./-]+\.(json|ya?ml|txt|pem|key|crt|[jt]sx?|py|go|html?|md|png|svg)$/;
const VERSION = /^[~^<>=v ]*\d+\.[\dx*]+(\.[\dx*]+)?([-+ ].*)?$/;
const SENTENCE_WORD =
  /\b(the|an?|is|are|to|of|for|your|you|not|must|be|or|and|in|with|this|no|if|pass(word)?s?|secrets?|tokens?|keys?)\b/i;

export function isStandIn(value: string): boolean {
  return REFERENCE.test(value) || STAND_IN.test(value);
}

/** Names are made of words, so they change between letters, digits and capitals far less often than random text. */
export function looksRandom(value: string): boolean {
  if (value.length < 12 || /\s/.test(value)) return false;
  if (/^[0-9a-f-]{16,}$/i.test(value)) return /\d/.test(value) && /[a-f]/i.test(value);
  const pieces = value.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g) ?? [];
  const characters = pieces.reduce((sum, piece) => sum + piece.length, 0);
  const unbroken = value.split(/[^A-Za-z0-9]/).some((part) => part.length >= 12 && /\d[a-z]+\d+[a-z]/i.test(part));
  return (
    unbroken || (pieces.length >= 5 && characters / pieces.length < 2.9 && /[A-Za-z]\d|\d[A-Za-z]|([a-z][A-Z].*){4}/.test(value))
  );
}

/** What generators such as Django's and WordPress's make. By chance it may hold a space, or what looks like a reference. */
function isNoise(value: string): boolean {
  if (
    value.length < 24 ||
    /^\^|\\|[$#]\{(\w+\}|[\w.]{4})|\{\{ ?\.?\w+|: |, \w{3}/.test(value.length < 40 ? value : value.replace(/[:,] /g, ''))
  )
    return false;
  const inWords = (value.match(/[a-z]{4,}|[A-Z]{5,}/g) ?? []).join('').length;
  return (
    new Set(value.match(/[^\w\s]/g)).size >= 4 &&
    hasLetterAndDigit(value) &&
    inWords < value.length * 0.45 &&
    new Set(value).size >= 18
  );
}

export const hasLetterAndDigit = (value: string): boolean => /\d/.test(value) && /\p{L}/u.test(value);

/** `DB_PASSWORD`, `auth.password.label` and `resetToken` name a secret, and are not one. */
function namesASecret(value: string): boolean {
  // What people choose in a hurry, such as `rootpassword`.
  if (/^(?!new|old|current|confirm|reset|forgot|change)[a-z]{2,}password$/.test(value)) return false;
  if (/^[A-Z]+\d?(_[A-Z]+\d?)+$/.test(value)) return true;
  return (
    /^[A-Za-z_./:#-]+$/.test(value) && /(pass(word|wd)|token|credential|api.?key)s?:?$|[./:](password|secret|token)/i.test(value)
  );
}

export function isSecretValue(value: string, strength: Strength): boolean {
  const sample = value.slice(0, 256);
  if (isNoise(sample) && (strength !== 'weak' || value.length >= 48)) return true;
  if (value.length < 4 || value !== value.trim()) return false;
  if (isStandIn(sample) || VERSION.test(sample) || sample.includes('-----BEGIN')) return false;
  if (LOCATION.test(sample)) return /^\/[A-Za-z0-9/]{19,}$/.test(sample) && looksRandom(sample);
  if (strength === 'weak') return value.length >= 16 && looksRandom(sample) && !/^sha\d+-|^ssh-|[(){}<>]/.test(sample);
  if (looksRandom(sample)) return true;
  if (namesASecret(sample)) return false;
  if (strength === 'token')
    return value.length >= 8 && !/\s/.test(sample) && (hasLetterAndDigit(sample) || /^[a-z]{20,}$/i.test(sample));
  if (!/\s/.test(sample)) return /[A-Za-z0-9]/.test(sample);
  return (
    !SENTENCE_WORD.test(sample) &&
    (/^[a-z]+( [a-z]+)+$/.test(sample) || (hasLetterAndDigit(sample) && /^[\w!@#$%&*? -]+$/.test(sample)))
  );
}
