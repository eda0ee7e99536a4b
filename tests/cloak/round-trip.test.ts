import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Cloaker, realText } from '../../src/cloak/cloaker.js';
import { addReplacements } from '../../src/cloak/keywords.js';
import { newMap } from '../../src/cloak/map.js';
import { Restorer } from '../../src/cloak/restore.js';
import { decodeContent, encodeContent } from '../../src/redaction/content.js';
import { token } from './support.js';

const RUNS = { seed: Number(process.env.FUZZ_SEED ?? 8), numRuns: Number(process.env.FUZZ_RUNS ?? 300) };
const PAIRS = ['XCorp=Acme', 'XCorpPay=AcmePay', 'CorpNet=Blue Sky', 'Société=Firm'];

function open(real: string, pairs = PAIRS, file = 'a.ts') {
  const map = { ...newMap(''), replacements: addReplacements([], pairs) };
  const cloaker = new Cloaker(map, Buffer.alloc(32));
  const base = { ...cloaker.cloak(real, cloaker.scanner.scan(real, file)), encoding: 'utf-8' as const };
  map.files.push({ path: file, cloakedPath: file, realHash: '', cloakedHash: '', base });
  const restore = (edited: string) => new Restorer(map).restore(file, edited, base);
  return { cloaker, cloaked: base.text, restore, back: (edited: string) => realText(restore(edited)) };
}

// Mixed spellings, keywords that overlap, replacements that occur by themselves, and secrets.
const word = fc.constantFrom(
  ...'XCorp Xcorp xcorp XCORP x-corp X_CORP xCoRp XCorpPay xcorp-pay XCorpNet corp_net SOCIÉTÉ socie\u0301te\u0301'.split(' '),
  ...'Acme acme ACME AcmePay Pay BlueSky blue-sky Firm Service é 😀 99900 REDACTED_SECRET_0123456789ab'.split(' '),
  token,
  'ann@xcorp.com',
  'Blue Sky',
);
const glue = fc.constantFrom('', ' ', '_', '-', '.', '"', '(', '\\n', '\t');
const phrase = fc.array(fc.tuple(word, glue), { maxLength: 6 }).map((parts) => parts.flat().join(''));
const lineEnd = fc.constantFrom('\n', '\r\n');

test('cloaking hides every keyword and secret, and an unedited text comes back exactly', () => {
  const property = fc.property(fc.array(fc.oneof(phrase, lineEnd, fc.string({ unit: 'binary' }))), (parts) => {
    const real = parts.join('');
    const { cloaked, back } = open(real);
    expect(cloaked).not.toMatch(/xcorp|corp_?net|société|ghp_/i);
    expect(back(cloaked)).toBe(real);
  });
  fc.assert(property, RUNS);
});

test('whatever is inserted, deleted, moved, indented or extended, untouched text comes back byte for byte', () => {
  const edit = fc.constantFrom('keep', 'keep', 'delete', 'insert', 'append', 'prepend', 'indent', 'move');
  const property = fc.property(fc.array(fc.record({ text: phrase, end: lineEnd, edit }), { maxLength: 25 }), (lines) => {
    // The number makes each line differ from the rest. Of two that are alike when cloaked, nobody can say which was deleted.
    const real = lines.map(({ text, end }, index) => `n${index}; ${text};${end}`);
    const apply = (side: string[]) => {
      const edited = side.map((line, index) => {
        const forms = {
          keep: line,
          insert: `added();\n${line}`,
          append: line.replace(/(?=\r?\n)/, ' more();'),
          prepend: `more(); ${line}`,
          indent: `\t${line}`,
        };
        return forms[lines[index].edit] ?? '';
      });
      return [...side.filter((_, index) => lines[index].edit === 'move'), ...edited].join('');
    };
    const { cloaked, restore } = open(real.join(''));
    const restored = restore(apply(cloaked.match(/.*\r?\n/g) ?? []));
    expect(realText(restored)).toBe(apply(real));
    expect(restored.unknown).toEqual([]);
  });
  fc.assert(property, RUNS);
});

test('lines that are alike when cloaked each keep their own spelling while others are edited in place', () => {
  const line = fc.record({
    text: fc.constantFrom('Acme', 'XCorp', 'Xcorp', 'f(Acme, XCorp)', 'f(XCorp, Acme)', '}'),
    isEdited: fc.boolean(),
  });
  const property = fc.property(fc.array(line, { maxLength: 20 }), (lines) => {
    const apply = (side: string[]) => side.map((text, index) => (lines[index].isEdited ? `${text} // edited` : text)).join('\n');
    const real = lines.map(({ text }) => text);
    const { cloaked, back } = open(real.join('\n'));
    fc.pre(lines.length > 0);
    expect(back(apply(cloaked.split('\n')))).toBe(apply(real));
  });
  fc.assert(property, RUNS);
});

test('a deletion among lines that are alike is restored exactly, or is reported as undecided', () => {
  const lines = fc.array(fc.constantFrom('Acme', 'XCorp', 'Xcorp', 'f(XCorp)', 'g()', '}'), { minLength: 1, maxLength: 12 });
  const property = fc.property(lines, fc.nat(11), fc.nat(3), (real, start, count) => {
    const { cloaked, restore } = open(real.join('\n'));
    const restored = restore(cloaked.split('\n').toSpliced(start, count).join('\n'));
    if (!restored.undecided) expect(realText(restored)).toBe(real.toSpliced(start, count).join('\n'));
  });
  fc.assert(property, RUNS);
  expect(open('Acme\nbetween\nXCorp\n').restore('between\nAcme\n').undecided).toBeUndefined();
});

test('deleting any one line is restored exactly, however alike its neighbours', () => {
  const word = fc.constantFrom('Acme', 'ACme', 'XCorp', 'Xcorp', 'X Corp', 'xcorp', 'x-corp');
  const lines = fc.array(fc.array(word, { minLength: 1, maxLength: 2 }), { minLength: 1, maxLength: 12 });
  const property = fc.property(lines, fc.nat(11), (words, index) => {
    const real = words.map((line) => line.join(', '));
    const { cloaked, restore } = open(real.join('\n'));
    const restored = restore(cloaked.split('\n').toSpliced(index, 1).join('\n'));
    expect([restored.undecided, realText(restored)]).toEqual([undefined, real.toSpliced(index, 1).join('\n')]);
  });
  fc.assert(property, RUNS);
});

test('any bytes that are read as text are written back the same', () => {
  const mark = fc.constantFrom('', 'efbbbf', 'fffe', 'feff', 'fffe0000', '0000feff');
  const body = fc.oneof(
    fc.uint8Array(),
    fc.string({ unit: 'binary' }).map((text) => Buffer.from(text, 'utf16le')),
  );
  const property = fc.property(mark, body, (start, rest) => {
    const bytes = Buffer.concat([Buffer.from(start, 'hex'), rest]);
    const content = decodeContent(bytes);
    fc.pre(content !== undefined);
    expect(encodeContent(content)).toEqual(bytes);
  });
  fc.assert(property, RUNS);
});

test.each([
  [
    'XCorp=Acme',
    'XCorpService xcorpClient XCORP_KEY x-corp X_CORP xCorp libxcorp tax-corp',
    'AcmeService acmeClient ACME_KEY acme ACME acme libacme tax-corp',
  ],
  [
    'BigBank=Acme Inc',
    'BigBankApi bigBank BIG_BANK big-bank Big Bank Big%20Bank bigbank Big&nbsp;Bank Big\u00a0Bank BIG__BANK',
    'AcmeIncApi acmeInc ACME_INC acme-inc Acme Inc Acme%20Inc acmeinc Acme&nbsp;Inc Acme\u00a0Inc ACME__INC',
  ],
  ['xcorp.com=acme.org', 'www.xcorp.com XCORP_COM', 'www.acme.org ACME_ORG'],
  ['AT&T=Telco', 'AT&T at&t', 'TELCO telco'],
  ['Müller=Smith', 'MÜLLER müllerId Mu\u0308ller', 'SMITH smithId Smith'],
  ['株式会社=Acme', 'この株式会社は', 'このAcmeは'],
])('%s keeps the case style', (pair, real, cloaked) => {
  expect(open(real, [pair]).cloaked).toBe(cloaked);
});

test.each([
  [
    'a known name keeps its spelling',
    'XcorpService XCorpClient',
    'new AcmeService(AcmeClient, AcmeServiceV2)',
    'new XcorpService(XCorpClient, XcorpServiceV2)',
  ],
  ['a name that was never cloaked stays', 'AcmeWidget XCorpClient', 'use(AcmeWidget, AcmeOther)', 'use(AcmeWidget, XCorpOther)'],
  [
    'a hyphen goes into a string, and never into a name',
    '"x-corp" "@x-corp/ui"',
    'let acme = "@acme/api" + `${acme}`',
    'let xcorp = "@x-corp/api" + `${xcorp}`',
  ],
  ['part of another word is no replacement', 'XCorp', 'placmented', 'placmented'],
])('in new text, %s', (_, real, added, expected) => {
  const { cloaked, back } = open(`${real}\n`, ['XCorp=Acme']);
  expect(back(`${cloaked}${added}\n`)).toBe(`${real}\n${expected}\n`);
});

test('a new word that could be either is reported', () => {
  const { cloaked, restore } = open('Acme sued XCorp\n');
  expect(restore(`${cloaked}\nAcme won\n`).guessed).toEqual([3]);
});

test('a file that was rewritten past the limit of the diff keeps its untouched lines', () => {
  const lines = Array.from({ length: 3000 }, (_, index) => `${['Acme', 'Xcorp', 'XCorp'][index % 3]} ${index}\n`);
  const { cloaked, back } = open(lines.join(''));
  expect(
    back(
      cloaked
        .split(/(?<=\n)/)
        .reverse()
        .join(''),
    ),
  ).toBe(lines.toReversed().join(''));
});
