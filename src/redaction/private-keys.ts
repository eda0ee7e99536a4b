import { Marks } from './marks.js';
import { credential, type Match, matchAt } from './rule.js';
import type { Source } from './source.js';

/** The last alternative is a PEM header that was itself encoded, as kubeconfig files hold it. */
const HEADER = /BEGIN [A-Z0-9 ]{0,30}PRIVATE KEY|BEGIN OpenVPN Static key|Private-Lines: \d+|LS0tLS1CRUdJTi[\w+/=]{40,65536}/y;
const MARKS = new Marks(['BEGIN ', 'Private-Lines', 'LS0tLS1CRUdJTi']);
/** An escape to step over, or a run of base64 in which JSON may have escaped `/`, `+` and `=`. */
const PIECE = /((?:[A-Za-z0-9+/=]|\\\/|\\u00(?:2[bB]|3[dD])){1,4096})|\\+[nrt]|&#\w{1,4};|[^A-Za-z0-9+/=]/y;
const FOOTER_NEXT = /(?:[^A-Za-z0-9]|\\[nr]|\b\w{1,20}(?=[.(]| \+=)){0,80}?(?:--\s?END |Private-MAC)/y;
/** Room for armour headers, or for the code between the lines of a key that is built from strings. */
const LONGEST_GAP = 240;

const isKeyLine = (run: string): boolean => run.length >= 48 || (run.length >= 20 && /[a-z]/i.test(run) && /[\d+/]/.test(run));

/** Each line is hidden by itself, so the quotes, indents and line numbers around a key stay as they are. */
function keyLines(text: string, from: number): Match[] {
  const lines: Match[] = [];
  for (let offset = from; offset < text.length && offset - (lines.at(-1)?.end ?? from) < LONGEST_GAP; ) {
    const [piece = ' ', run] = matchAt(PIECE, text, offset) ?? [];
    const [start, end] = [offset, offset + piece.length];
    offset = end;
    if (!run) continue;
    if ((run === 'END' || run === 'BEGIN') && /--\s?$/.test(text.slice(start - 3, start))) break;
    const last = lines.at(-1);
    const isTail = last && run.length > 2 && /\w/.test(run) && !/[.(]/.test(text.charAt(end));
    if (!isKeyLine(run) && !(isTail && (run.endsWith('=') || matchAt(FOOTER_NEXT, text, end)))) continue;
    if (last && /^(\\+[nr]| )*$/.test(text.slice(last.end, start))) last.end = end;
    else lines.push({ ...credential('private-key', start, end), continues: lines.length > 0 });
  }
  return lines;
}

export function* findPrivateKeys(source: Source): Generator<Match> {
  const { text } = source;
  let next = 0;
  for (const { index } of MARKS.findIn(source)) {
    const header = index >= next && matchAt(HEADER, text, index);
    if (!header) continue;
    next = header.index + header[0].length;
    if (header[0].startsWith('LS0t')) {
      if (Buffer.from(header[0], 'base64').includes('PRIVATE KEY')) yield credential('private-key', header.index, next);
      continue;
    }
    const lines = keyLines(text, next);
    next = lines.at(-1)?.end ?? next;
    yield* lines;
  }
}

/** The members of a JSON Web Key that its public half lacks. */
const PRIVATE_MEMBER = /\b(?:d|p|q|dp|dq|qi|k)\\?["']?: ?\\?["']([\w-]{22,4096})\\?["']/dg;

export function* findJsonWebKeys({ text }: Source): Generator<Match> {
  for (const { indices } of text.includes('kty') ? text.matchAll(PRIVATE_MEMBER) : []) {
    if (indices?.[1]) yield credential('private-key', ...indices[1]);
  }
}
