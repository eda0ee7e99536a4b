import { isRecord } from '../support/collections.js';
import { usageError } from '../support/errors.js';

/** Refuses what a newer release stored, since writing it back could drop what we do not know. */
export function assertKnownFormat(stored: unknown, file: string, known: number): void {
  const version = isRecord(stored) ? stored.formatVersion : undefined;
  if (typeof version !== 'number' || version <= known) return;
  throw usageError(
    'newer-format',
    `${file} has format ${version}, and this runtime (${PACKAGE_VERSION}) reads up to format ${known}.`,
    'Pull the workspace to get its newer runtime, or use a newer create-metarepo.',
  );
}
