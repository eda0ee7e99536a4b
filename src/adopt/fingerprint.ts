import { hashOf } from '../files/text.js';
import type { FileSet } from '../workspace/template-copy.js';

/** The same for the same files, whatever line ends git gave them. */
export function fingerprint(files: FileSet): string {
  const each = [...files].map(([file, bytes]) => `${file} ${hashOf(bytes.toString('latin1').replaceAll('\r\n', '\n'))}`);
  return hashOf(each.sort().join('\n'));
}
