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

/** Programs, and the flag after which each takes a password. */
const PASSWORD_FLAGS: readonly [commands: string[], flag: string][] = [
  [['redis-cli'], '-a'],
  [['mongosh', 'mongodump', 'mongorestore', 'az login', 'oc login', 'podman login', 'registry login'], '-p'],
  [['mongo'], '-u \\S{1,100} -p'],
  [['sqlcmd'], '-P'],
  [['ldapsearch', 'ldapadd', 'ldapmodify'], '-w'],
  [['htpasswd'], '-[a-zA-Z]{0,4}b[a-zA-Z]{0,4} \\S{1,200} [\\w.@]{1,100}'],
];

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
    accepts: (value) => looksRandom(value) || hasLetterAndDigit(value),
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
  // A key given as the user, with no password.
  {
    rule: 'command-password',
    marks: ['curl '],
    pattern: /(?:.|\\\r?\n){0,200}? (?:-u|--user)[ =]{0,2}["']?([^\s:"'`\\]{12,200}):(?![^\s"'])/dy,
    accepts: looksRandom,
  },
  // In a header that is named, any scheme counts.
  {
    rule: 'authorization-header',
    marks: ['uthorization'],
    pattern: /\w+["'\]]{0,2} ?[:=,] ?["']?(?:Basic|token|[Aa]pi-?[Kk]ey|SSWS|Splunk|Bot|GenieKey) ([\w.~+/-]{8,8192}={0,2})/dy,
    accepts: (value) => isBearer(value) || value.endsWith('='),
  },
  {
    rule: 'authorization-header',
    marks: ['ookie'],
    pattern:
      /ookie["'\]]{0,2} ?[:=,] ?["']?(?:[\w.-]{1,80}=[^\s;"']{0,400}; ?){0,20}?[\w.-]{0,40}(?:sess|sid|auth|token)[\w.-]{0,40}=([\w%.+/=-]{16,4096})/diy,
    accepts: looksRandom,
  },
  // login('ann', 'x'), BasicAuth("ann", "x") and auth=('ann', 'x').
  {
    rule: 'login-call',
    marks: ['ogin(', 'Auth(', 'auth(', 'auth=(', 'edential(', 'edentials(', 'uthentication(', 'uthenticate('],
    pattern: /[\w=]+\(\s{0,40}["'][\w.@+-]{1,100}["'],\s{0,40}["']([^\s"'\\]{4,200})["']/dy,
    accepts: (value) => isSecretValue(value, 'password'),
  },
  // getConnection(url, "ann", "x") and mysqli_connect("db", "ann", "x").
  {
    rule: 'login-call',
    marks: ['getConnection(', 'mysql_connect(', 'mysqli_connect(', 'new mysqli(', 'new PDO('],
    pattern: /[\w ]+\((?:\s{0,40}(?:"[^"\n]{0,400}"|'[^'\n]{0,400}'|[\w$.]{1,80}),){2}\s{0,40}["']([^\s"'\\]{4,200})["']/dy,
    accepts: (value) => isSecretValue(value, 'password'),
  },
  { rule: 'login-call', marks: ['Fernet('], pattern: /\w+\(b?["']([\w-]{43}=)["']/dy },
  { rule: 'command-password', marks: ['mysql'], pattern: /mysql(?:dump|admin)?(?: .{0,200}?)? -p["']?([^\s"'`\\]{4,200})/dy },
  { rule: 'command-password', marks: ['sshpass', 'docker login'], pattern: /.{7,200}? -p ?["']?([^\s"'`\\]{4,200})/dy },
  ...PASSWORD_FLAGS.map(([commands, flag]) => ({
    rule: 'command-password',
    marks: commands.map((command) => `${command} `),
    pattern: new RegExp(`[^\\n|;&]{0,200}? ${flag} ["']?([^\\s"'\`\\\\-][^\\s"'\`\\\\]{3,200})`, 'dy'),
    accepts: (value: string) => !/^[\d:.]+$/.test(value) && isSecretValue(value, 'password'),
  })),
  // echo x | docker login --password-stdin
  {
    rule: 'command-password',
    marks: ['echo '],
    pattern: /echo (?:-n )?["']?([^\s"'`\\]{4,200})["']? ?\|[^\n|]{1,200}--password-stdin/dy,
  },
  { rule: 'command-password', marks: ['-SecureString '], pattern: /(?<=ConvertTo)\S+ (?:-String )?["']([^\s"'`]{4,200})["']/dy },
  // Bundler's login for a private gem server: BUNDLE_GEMS__EXAMPLE__COM=ann:x.
  {
    rule: 'connection-string',
    marks: ['BUNDLE_'],
    pattern: /BUNDLE_[A-Z\d]{1,63}(?:_{2,3}[A-Z\d]{1,63}){1,6} ?[:=] ?["']?[\w.%-]{1,100}:([\w.%+=-]{4,200})/dy,
  },
  {
    rule: 'command-password',
    marks: ['IDENTIFIED ', 'identified '],
    pattern: /\w+ (?:with \w{1,40} )?by '([^\s'"\\]{4,200})'/diy,
  },
  {
    rule: 'password-hash',
    marks: ['$2a$', '$2b$', '$2y$', '$argon', '$apr1$', '$1$', '$5$', '$6$', '$y$'],
    pattern: /\$(?:2[aby]\$\d\d|argon2i?d?\$v=\d+\$[\w=,]{10,40}|apr1|[156](?:\$rounds=\d{1,9})?|y)\$([\w./+$]{22,200})/dy,
  },
  // Django's and Werkzeug's.
  {
    rule: 'password-hash',
    marks: ['pbkdf2', 'scrypt:'],
    pattern: /[a-z]+[\w:]{1,30}\$(?:\d{1,9}\$)?(\w{8,64}\$[\w+/]{27,200}={0,2})/dy,
  },
];
const MARKS = new Marks(CONTEXTS.flatMap(({ marks }) => marks));

export const CONTEXT_RULES: string[] = CONTEXTS.map(({ rule }) => rule);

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
