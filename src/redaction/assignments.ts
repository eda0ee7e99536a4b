// Values that are given to a secret's name, in code, configuration and command lines.
import { listedValues } from './lists.js';
import { credential, type Match, matchAt, runStart, type Span } from './rule.js';
import { NAME_MARKS, strengthOf } from './secret-names.js';
import type { Source, Syntax } from './source.js';
import { hasLetterAndDigit, isSecretValue, looksRandom, type Strength } from './values.js';

interface Link {
  /** What stands between the name and the value. */
  pattern: RegExp;
  /** What must stand before the name. */
  after?: RegExp;
  /** Whether the value may come without quotes. */
  bare?: boolean;
  /** The form is common for other things, so a plain word does not count. */
  doubtful?: boolean;
  syntax?: Syntax;
}

/** The first row that gives a value decides. */
const LINKS: Link[] = [
  // name: DB_PASSWORD, then value: x. Also <add key="Password" value="x"/>.
  {
    pattern: /["']?,?\s{1,80}["']?value["']? ?[:=] ?/iy,
    after: /\b(name|key)["']? ?[:=] ?["']?$/i,
    bare: true,
  },
  // ${DB_PASSWORD:-x}, and Spring's ${db.password:x}.
  { pattern: /:[-=]?/y, after: /\$\{$/, bare: true },
  // password: |, with the value on the next line.
  { pattern: /: [|>][-+]?\r?\n {1,80}/y, bare: true, syntax: 'yaml' },
  // password: string = "x", and var password string = "x".
  { pattern: /(?:\??: ?| )[&\w.<>[\]|' ]{1,40}? = |\[\d*\] ?= ?/y },
  // password = "x", "password": "x" and config["password"] = "x".
  {
    pattern:
      /(?:\\{0,3}["'`])?\]?[ \t]{0,40}(?::{1,3}=|\?=|=>|<-|[:=](?![:=]))[ \t]{0,40}(?:\r?\n[ \t]{1,80}(?=["'].{4,400}["'][,;]?\r?\n))?/y,
    bare: true,
  },
  // env.PASSWORD || "x", and password === "x".
  { pattern: /["']?[\])]? ?(?:\|\||\?\?|\?:|or) ?/y },
  { pattern: /["']?[\])]? ?[!=]==? ?/y, doubtful: true },
  // getenv("PASSWORD", "x"), and setPassword("x").
  { pattern: /["'],\s{0,40}(?:default ?= ?)?/y, after: /(env|environ\.get|ENV\.fetch|define|Property|setdefault)\( ?["']$/i },
  { pattern: /["'], {0,40}/y, after: /\( ?["']$/, doubtful: true },
  { pattern: /\(/y, doubtful: true },
  // ENV PASSWORD x, --password x, and the directives of redis.conf and the like.
  { pattern: /[ \t]{1,40}(?![-=<|>])/y, after: /(^|\n)(ENV|ARG) $/, bare: true },
  { pattern: /[ \t]{1,40}(?![-=<|>])|["'], ?/y, after: /(--|\s-)$/, bare: true, doubtful: true },
  { pattern: /[ \t]{1,40}/y, after: /(^|\n)[ \t]*$/, bare: true, doubtful: true, syntax: 'config' },
  // #define PASSWORD "x", and SQL's PASSWORD 'x'.
  { pattern: /[ \t]{1,40}/y, after: /(define|with|encrypted|login) $/i },
  { pattern: /[ \t]{1,40}/y, doubtful: true },
];

const NAME_REST = /[\w-]{0,80}(?:\.(?:value|prod|dev|\d+)\b)?/y;
/** Most uses of a name are followed by none of the links, and this says so at once. */
const MAY_LINK = /[\s"'`\\\][:=?()<>|!]/y;
const OPENING =
  /(?:(?:[bruLN@]|u8|\[\]byte\(|Some\(|String::from\(|Buffer\.from\(|SecretStr\()(?=["']))?("""|'''|\\{0,3}["']|`)/y;
const ELEMENT_TEXT =
  /(?:<\/key>\s{0,80}<string| [^<>\n]{0,200})?>(?:\r?\n[ \t]{0,80})?(?:<!\[CDATA\[)?([^<>\r\n]{1,4096}?)(?:\]\]>)?(?:\r?\n[ \t]{0,80})?<\//dy;
const BLOCK_LINE = /\r?(\n +)(\S+)(?=\r?\n|$)/y;
const YAML_PROPERTIES = /(?:(?:&[\w-]{1,80}|!!\w{1,20}) )*/y;
const BARE = {
  line: /[^\s"'`](?:[^\s]|[ \t](?![ \t#;])){0,4095}/y,
  word: /[^\s"'`\\;&<>{}]{1,4096}/y,
  inConnectionString: /[^\s"'`\\;<{}]{1,4096}/y,
  name: /[\w!@%+-]{1,4096}(?=["'`;&\s\\])/y,
  item: /[^\s"'`\\;&<>,(){}[\]]{1,4096}/y,
};
const EXPRESSION =
  /^[A-Za-z_$@][\w$]*((\.|::|->|\?\.)[A-Za-z_$][\w$]*)*[([]|^[A-Za-z_$]+\d*((\.|::|->)[A-Za-z_$]+\d*)+[,;!)]*$|^[A-Za-z_]+[,;)]+$/;
const TRANSLATIONS = /(^|\/)(locales?|i18n|l10n|lang|translations?|messages)[/_.]/i;

function quotedValue(source: Source, opening: RegExpExecArray): Span | undefined {
  const { text } = source;
  const quote = opening[1] ?? '';
  // A Go struct tag.
  if (quote === '`' && /^\w+:"/.test(text.slice(opening.index + 1, opening.index + 30))) return undefined;
  const start = opening.index + opening[0].length;
  let end = start;
  for (; !text.startsWith(quote, end) || (quote === "'" && text[end + 1] === "'"); end++) {
    if (end >= text.length || end - start > 4096 || text[end] === '\n') return undefined;
    if ((text[end] === '\\' && !text.startsWith(`${quote}\n`, end + 1)) || text.startsWith(quote, end)) end++;
    else if (quote.length > 1 && quote[0] === '\\' && text[end] === quote.at(-1)) return undefined;
  }
  if (/\w/.test(text.charAt(end + quote.length)) && source.syntax === 'code') return undefined;
  // In `"password: " + name + "!"` the quote closes a string, and what follows it is code.
  const { quote: open, isSure } = source.around(opening.index);
  const isUnsure = !isSure && /[+,);:}\].?|&=]/.test(text.charAt(start));
  if (isUnsure || (open === quote && !/\w/.test(text.charAt(start)))) return undefined;
  // Inside another string, the value cannot run past that string's end.
  if (isSure && open && open !== quote && quote.length === 1 && text.slice(start, end).includes(open)) return undefined;
  return { start, end };
}

/** Where a value without quotes ends depends on what it stands in. Undefined where such a word would be a name. */
function bareValue(source: Source, name: Span, from: number, strength: Strength): Span | undefined {
  const { text, syntax } = source;
  const lead = source.before(name.start, 100);
  const { quote, inComment, isSure } = source.around(from);
  const link = text.slice(name.end, from);
  const start = syntax === 'yaml' ? from + (matchAt(YAML_PROPERTIES, text, from)?.[0].length ?? 0) : from;
  const read = (pattern: RegExp): string => matchAt(pattern, text, start)?.[0].trimEnd() ?? '';
  const spanOf = (value: string): Span => ({ start, end: start + value.length });
  const isSetting = syntax === 'yaml' || syntax === 'config';
  const startsLine = /(^\ufeff?|[\r\n])[ \t]*(#+ ?|- )?(export |ENV |ARG |set |name: )?["']?$/.test(lead);

  if (syntax === 'code' && !isSure) {
    // This may be code after all, where only a name or a number can safely take another's place.
    const word = read(BARE.name);
    return link === '=' && (looksRandom(word) || (hasLetterAndDigit(word) && word.length >= 8)) ? spanOf(word) : undefined;
  }
  if (syntax === 'code' && !quote && !inComment) {
    const digits =
      /^[1-9]\d{3,}$/.test(read(BARE.item)) &&
      strength === 'password' &&
      /pass.|pwd|secret/i.test(text.slice(name.start, name.end));
    // A line of a multi-line string, such as an embedded .env file.
    const embedded = link === '=' && /\n[A-Z_\d]+=$/.test(source.before(from, 100)) && looksRandom(read(BARE.item));
    return digits || embedded ? spanOf(read(BARE.item)) : undefined;
  }
  if (isSetting && startsLine && !quote && !inComment) {
    if (syntax === 'yaml' && /^[*!|>[{]/.test(text.charAt(start))) return undefined;
    const isShell = link === '=' && !/\.(properties|ini)$/.test(source.file);
    const line = isShell ? read(BARE.line).replace(/\s.*|;$/, '') : read(BARE.line).replace(/ \\$/, '');
    // A comma at the end belongs to a YAML mapping in braces.
    const value = syntax === 'yaml' && /,$| [}\]]$|, \w+: /.test(line) ? read(BARE.item) : line;
    return /^[\w.]+\(.*\)|:$/.test(value) ? undefined : spanOf(value);
  }
  const isItem =
    syntax === 'code' ? link !== '=' : syntax === 'yaml' && !quote && /[{[]/.test(lead.slice(lead.lastIndexOf('\n') + 1));
  const value = read(isItem ? BARE.item : /; ?$/.test(lead) ? BARE.inConnectionString : BARE.word).replace(/[.,:)\]]+$/, '');
  if (EXPRESSION.test(read(BARE.word)) && !/[;?&]$|\$\{$/.test(lead)) return undefined;
  const isParameter = (link === '=' && /([;?&]|; |--|-D)$/.test(lead)) || lead.endsWith('${');
  const isVariable = link === '=' && /^[A-Z_\d]+$/.test(text.slice(name.start, name.end));
  const isCertain = isParameter || isVariable || (syntax === 'yaml' && !quote && /[{,] ?$/.test(lead));
  return isCertain || hasLetterAndDigit(value) || looksRandom(value) ? spanOf(value) : undefined;
}

function assignedValue(source: Source, name: Span, strength: Strength): Span | undefined {
  const { text } = source;
  const lead = source.before(name.start, 40);
  const secret = (span: Span | undefined, doubtful = false): Span | undefined => {
    const value = span ? text.slice(span.start, span.end) : '';
    const isPlain = !looksRandom(value) && !(hasLetterAndDigit(value) && value.length >= 6 && !/\s/.test(value));
    if (isPlain && (doubtful || TRANSLATIONS.test(source.file))) return undefined;
    return isSecretValue(value, strength) ? span : undefined;
  };
  if (/<(\w+:|key>)?$/.test(lead)) {
    const inner = matchAt(ELEMENT_TEXT, text, name.end)?.indices?.[1];
    return inner && secret({ start: inner[0], end: inner[1] });
  }
  // The two sides of `isShown ? "password" : "text"`.
  if (/\? ?["']?$/.test(lead) && /^["']? ?:/.test(text.slice(name.end, name.end + 3))) return undefined;
  // The shell's ${PASSWORD:?message} and ${PASSWORD:+other} hold no default.
  if (lead.endsWith('${') && /^:[?+]/.test(text.slice(name.end, name.end + 2))) return undefined;
  for (const { pattern, after, bare, doubtful, syntax } of LINKS) {
    const link = (!syntax || syntax === source.syntax) && matchAt(pattern, text, name.end);
    if (!link || (after && !after.test(lead))) continue;
    const from = name.end + link[0].length;
    const opening = matchAt(OPENING, text, from);
    const span = opening ? quotedValue(source, opening) : bare && bareValue(source, name, from, strength);
    if (span) return secret(span, doubtful);
  }
  return undefined;
}

export function* findAssignments(source: Source): Generator<Match> {
  const { text } = source;
  let next = 0;
  for (const mark of NAME_MARKS.findIn(source)) {
    if (mark.index < next) continue;
    const end = mark.index + (matchAt(NAME_REST, text, mark.index)?.[0].length ?? 0);
    next = end;
    if (!matchAt(MAY_LINK, text, end)) continue;
    const dashed = runStart(text, mark.index, /[\w.-]/, 80);
    const start = dashed + (/^(-D(?=[a-z])|-+)/.exec(text.slice(dashed, mark.index + 1))?.[0].length ?? 0);
    const strength = strengthOf(text.slice(start, end));
    if (!strength) continue;
    const value = assignedValue(source, { start, end }, strength);
    if (!value) {
      for (const item of listedValues(source, { start, end }, strength)) {
        next = item.end;
        yield credential('secret-assignment', item.start, item.end);
      }
      continue;
    }
    next = value.end;
    yield credential('secret-assignment', value.start, value.end);
    // The other lines of a YAML block.
    const indent = source.syntax === 'yaml' && /[|>][-+]?\r?(\n +)$/.exec(source.before(value.start, 90))?.[1];
    for (
      let line = indent && matchAt(BLOCK_LINE, text, next);
      line && line[1] === indent;
      line = matchAt(BLOCK_LINE, text, next)
    ) {
      next += line[0].length;
      yield { ...credential('secret-assignment', next - (line[2]?.length ?? 0), next), continues: true };
    }
  }
}
