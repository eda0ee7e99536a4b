const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');
const crlf = (text: string) => text.replaceAll('\n', '\r\n');

/** The ways that people's editors save a text file, for `test.each`. */
export const SAVED_FORMS: [string, (text: string) => Buffer][] = [
  ['a BOM and CRLF', (text) => Buffer.from(`\ufeff${crlf(text)}`)],
  ['UTF-16 LE', (text) => utf16(crlf(text))],
  ['UTF-16 BE', (text) => utf16(text).swap16()],
];
