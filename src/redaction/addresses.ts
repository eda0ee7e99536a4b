// Email addresses, internal host names and private IP addresses.
import { escapeRegExp } from '../support/words.js';
import { Marks } from './marks.js';
import { type Match, matchAt, runStart } from './rule.js';
import type { Source } from './source.js';

const EMAIL_DOMAIN = /(?:[\p{sc=Latin}\d-]{1,63}\.){1,8}(?:[a-z]{2,24}|[A-Z]{2,24}|Com|Org|Net)(?![\w(-])/uy;
const NOT_A_PERSON =
  /^(git|hg|no-?reply)@|[@.](example\.(com|org|net)|openssh\.com|libssh\.org)$|\.(example|test|invalid|localhost)$/i;
const FILE_ENDING =
  /\.(png|jpe?g|gif|svg|webp|avif|ico|[cm]?[jt]sx?|json|s?css|html?|ya?ml|txt|md|patch|tgz|gz|zip|service|socket|timer)$/i;

export function* findEmails(source: Source): Generator<Match> {
  const { text } = source;
  for (let at = text.indexOf('@'); at >= 0; at = text.indexOf('@', at + 1)) {
    const domain = /[\p{sc=Latin}\d_+-]/u.test(text.charAt(at - 1)) && matchAt(EMAIL_DOMAIN, text, at + 1)?.[0];
    if (!domain) continue;
    const from = runStart(text, at, /[\p{sc=Latin}\d._+-]/u, 64);
    const start = from + (/^[.+-]*/.exec(text.slice(from, at))?.[0].length ?? 0);
    const end = at + 1 + domain.length;
    const address = text.slice(start, end);
    // What ends the password of a URL is no address, and neither is Python's `a@b.T` or Kotlin's `this@a.b`.
    const isLogin = text[start - 1] === '$' || /:\/\/[^\s/"']*:[^\s/"']*$/.test(source.before(start, 200));
    const isCode =
      (/^(this|super|return)@/.test(address) || !/\.(com|org|net|edu|gov|io|[a-z]{2})$/i.test(domain)) && !source.isText(at);
    if (start === at || isLogin || isCode || NOT_A_PERSON.test(address) || FILE_ENDING.test(domain)) continue;
    yield { rule: 'email', category: 'email', start, end };
  }
}

const LABELS = 'internal intranet intra corp local localdomain lan private home.arpa consul'.split(' ');
/** A host under one of these is a customer's own database, cache or queue. */
const HOSTED = [
  ...['rds', 'cache', 'es', 'docdb', 'redshift', 'elb'].map((service) => `.${service}.amazonaws.com`),
  ...['database', 'redis.cache', 'servicebus'].map((service) => `.${service}.windows.net`),
  ...['.database.azure.com', '.documents.azure.com', '.vault.azure.net', '.mongodb.net', '.ts.net'],
];
const LABEL_MARKS = new Marks([...HOSTED, ...LABELS.map((label) => `.${label}`), '//internal', '//intranet', '//corp'], {
  ignoreCase: true,
});
const LEADING_LABEL = /\/\/(\w+[.-][a-z\d.-]{1,200}[a-z])/y;
const HOST_REST = /(?:\.[a-z\d-]{1,63}){0,6}/iy;
const PUBLIC_ENDING = /\.(com|net|org|io|dev|cloud|co|ai|app|tech|edu|gov|uk|de|fr|nl|eu|us|ca|au|jp|in|ch|se)$/i;
const WELL_KNOWN =
  /(^|\.)(docker|containers|minikube|google)\.internal$|^(kubernetes\.default\.)?(svc\.)?cluster\.local$|^localhost\.|(^|\.)example\.(com|org|net)$/i;
const PACKAGE_OR_OBJECT = /^(com|org|net|io|java|javax|jdk|sun|android|kotlin|scala|google|this|self|env|\w*config|settings)\./i;

const internal = (rule: string, start: number, end: number): Match => ({ rule, category: 'internal', start, end });

function hostStart(text: string, offset: number): number {
  const from = runStart(text, offset, /[\w.-]/, 200);
  const skipped = text[from - 1] === '%' ? /^(2F|40|3D|20)/i : /^[.-]*/;
  return from + (skipped.exec(text.slice(from, offset))?.[0].length ?? 0);
}

/** `options.internal` and `rc.local` are spelled like hosts, so a host must also stand like one. */
function standsLikeHost(source: Source, start: number, end: number): boolean {
  const host = source.text.slice(start, end);
  const [lead, trail] = [source.before(start, 40), source.text.slice(end, end + 6)];
  if (/(:\/\/|:\\\/\\\/|\w@|\\\\|%2F)$/i.test(lead)) return true;
  if (PACKAGE_OR_OBJECT.test(host) || /^[(\w]/.test(trail) || /[a-z][A-Z]/.test(host) || !source.isText(start)) return false;
  if (/(\$\{|\{\{ ?|[\w.]\/|\b(import|from|package|require\() ?["']?)$/.test(lead)) return false;
  if (/^:\d\d/.test(trail) || /(host|server|addr|endpoint|domain|url|broker|proxy|ssh|ping)\w*["']?[ :=]+["']?$/i.test(lead))
    return true;
  if (/\.(local|private|consul)$/i.test(host)) return /\.(svc|cluster|corp|service|ad)\.|\d\./i.test(host);
  return /[-\d]|\..*\./.test(host) || !/\.internal$/i.test(host) || source.syntax !== 'code' || /["']$/.test(lead);
}

export function* findInternalHosts(source: Source): Generator<Match> {
  const { text } = source;
  let end = 0;
  for (const { index, mark } of LABEL_MARKS.findIn(source)) {
    const labelEnd = index + mark.length;
    if (mark.startsWith('//')) {
      const host = /[.-]/.test(text.charAt(labelEnd)) && matchAt(LEADING_LABEL, text, index)?.[1];
      if (host && PUBLIC_ENDING.test(host) && !WELL_KNOWN.test(host))
        yield internal('internal-host', index + 2, index + 2 + host.length);
      continue;
    }
    if (index < end || /[\w-]/.test(text.charAt(labelEnd))) continue;
    const rest = matchAt(HOST_REST, text, labelEnd)?.[0] ?? '';
    const start = hostStart(text, index);
    end = labelEnd;
    if (HOSTED.includes(mark)) {
      if (start < index && source.isText(start)) yield internal('internal-host', start, end);
      continue;
    }
    // In the middle of a name, as in db.corp.acme.com, the label counts only before a real domain.
    if (rest && !(PUBLIC_ENDING.test(rest) && rest.lastIndexOf('.') > 0)) continue;
    end += rest.length;
    if (start < index && !WELL_KNOWN.test(text.slice(start, end)) && standsLikeHost(source, start, end))
      yield internal('internal-host', start, end);
  }
}

/** Finds the team's own domains, and every host under them. */
export function domainDetector(domains: readonly string[]): (source: Source) => Generator<Match> {
  const names = domains.map((domain) => escapeRegExp(domain.replace(/^\*?\./, '')));
  const pattern = new RegExp(`(?:${names.join('|')})(?![a-z\\d])`, 'gi');
  return function* ({ text }) {
    for (const { index, 0: domain } of text.matchAll(pattern)) {
      if (!/(?<!\\|%\w)[a-z\d]$/i.test(text.slice(Math.max(0, index - 3), index)))
        yield internal('internal-host', hostStart(text, index), index + domain.length);
    }
  };
}

const PRIVATE_IPV4 =
  /1(?:0\.\d{1,3}|72\.(?:1[6-9]|2\d|3[01])|92\.168|00\.(?:6[4-9]|[7-9]\d|1[01]\d|12[0-7]))\.\d{1,3}\.\d{1,3}(?!\w|\.\d)/g;
const PRIVATE_IPV6 = /[fF][dD][\da-fA-F]{2}:(?:[\da-fA-F]{0,4}:){1,6}[\da-fA-F]{1,4}(?![\w:])/g;
/** The names of the private ranges themselves are the same in every company. */
const WHOLE_RANGE = /^(10\.0\.0\.0|172\.16\.0\.0|192\.168\.0\.0|100\.64\.0\.0)$/;

export function* findPrivateAddresses(source: Source): Generator<Match> {
  const { text, file } = source;
  for (const pattern of file.endsWith('.svg') ? [] : [PRIVATE_IPV4, PRIVATE_IPV6]) {
    for (const { index, 0: address } of text.matchAll(pattern)) {
      const isPart = /(?<!\\|%\w)[A-Za-z\d.]$|version\W{1,4}$|\w==$| d="[^"]*$/i.test(source.before(index, 200));
      const isValid =
        pattern === PRIVATE_IPV6 ? /::|(:.*){7}/.test(address) : address.split('.').every((part) => Number(part) < 256);
      if (isValid && !isPart && !WHOLE_RANGE.test(address)) yield internal('private-address', index, index + address.length);
    }
  }
}
