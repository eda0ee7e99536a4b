import { type CommitFile, inBatches, readCommitFiles, type StoredCommit } from '../git/commit-files.js';
import { LARGEST_SECRET_FILE_BYTES, secretsIn } from './inspect.js';
import { KnownValues } from './known-values.js';
import type { Scanner } from './scanner.js';
import { isSecretFile } from './secret-files.js';

/** The values in a commit's `.env` and the like, which its other files may repeat where no rule would find them. */
export async function secretsOfCommit(
  scanner: Scanner,
  stored: StoredCommit,
  files: readonly CommitFile[],
): Promise<KnownValues> {
  const known = new KnownValues();
  const wanted = files.filter(({ path, size }) => size > 0 && size <= LARGEST_SECRET_FILE_BYTES && isSecretFile(path));
  for (const batch of inBatches(wanted, 4 * LARGEST_SECRET_FILE_BYTES)) {
    for (const [{ path }, bytes] of await readCommitFiles(stored, batch))
      for (const value of secretsIn(scanner, path, bytes)) known.add(value);
  }
  return known;
}
