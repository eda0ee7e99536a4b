import path from 'node:path';
import { readTextIfExists } from '../files/disk.js';
import type { Draft } from '../files/draft.js';
import { usageError } from '../support/errors.js';
import { LAYOUT } from '../workspace/layout.js';
import { parseRegistry } from '../workspace/registry.js';

/** Starts the registry from the file that `create --from` names, exactly as it was written. */
export async function startRegistryFrom(draft: Draft, from: string, cwd: string): Promise<void> {
  const text = readTextIfExists(path.resolve(cwd, from), from);
  if (text === undefined) throw usageError('missing-file', `${from} does not exist.`, 'Give --from the path of a registry.');
  parseRegistry(text, from);
  const existing = draft.readText(LAYOUT.registry);
  if (existing !== undefined && existing !== text) {
    throw usageError('exists', `That folder already has a ${LAYOUT.registry}.`, 'Leave out --from to use it.');
  }
  draft.writeText(LAYOUT.registry, text);
}
