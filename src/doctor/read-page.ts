import path from 'node:path';
import { lstatIfExists, readTextIfExists } from '../files/disk.js';
import { unlessBroken } from '../support/errors.js';

const LARGEST_BYTES = 2 ** 20;

/** The text of a regular file. Undefined for a link, a binary or a file too large to be written by hand. */
export function readPage(root: string, file: string): string | undefined {
  const stats = lstatIfExists(path.join(root, file));
  if (!stats?.isFile() || stats.size > LARGEST_BYTES) return undefined;
  return unlessBroken(() => readTextIfExists(path.join(root, file)));
}
