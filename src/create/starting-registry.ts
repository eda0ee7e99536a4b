import path from 'node:path';
import { readTextIfExists } from '../files/disk.js';
import type { Draft } from '../files/draft.js';
import type { BroughtIn } from '../import/bring-in.js';
import { groupBy } from '../support/collections.js';
import { errorInfo, usageError } from '../support/errors.js';
import { someOf } from '../support/words.js';
import { LAYOUT } from '../workspace/layout.js';
import { parseRegistry } from '../workspace/registry.js';

function copyRegistry(draft: Draft, from: string, cwd: string): void {
  const text = readTextIfExists(path.resolve(cwd, from), from) ?? '';
  parseRegistry(text, from);
  const existing = draft.readText(LAYOUT.registry);
  if (existing !== undefined && existing !== text) {
    throw usageError('exists', `That folder already has a ${LAYOUT.registry}.`, 'Leave out --from to use it.');
  }
  draft.writeText(LAYOUT.registry, text);
}

function reportLosses(draft: Draft, from: string, { repos, notCarried }: BroughtIn): void {
  const skipped = repos.filter(({ outcome }) => outcome === 'skipped');
  for (const [detail, affected] of groupBy(skipped, (repo) => repo.detail)) {
    const message = `Left out ${someOf(affected.map((repo) => repo.path))}: ${detail}.`;
    draft.report('warning', from, { code: 'not-imported', message, hint: '' });
  }
  for (const { what, of } of notCarried) {
    const message = `Not carried over: ${what}${of.length > 0 ? ` (${someOf(of)})` : ''}.`;
    draft.report('warning', from, { code: 'not-carried', message, hint: '' });
  }
}

/**
 * Reads the file that `create --from` names. A registry is taken at once, exactly as it was written. Any
 * other manifest is imported by the function that is returned, once the draft is a workspace.
 */
export async function startRegistryFrom(draft: Draft, from: string, cwd: string): Promise<(() => Promise<void>) | undefined> {
  const [{ readManifest }, { bringIn }] = await Promise.all([import('../import/import.js'), import('../import/bring-in.js')]);
  const read = await readManifest(draft.root, from, cwd).catch((error) => {
    // The registry's own reader says best what is wrong with one.
    if (errorInfo(error).code !== 'unknown-format' || !/\.jsonc?$/i.test(from)) throw error;
  });
  if (read && read.format !== 'registry')
    return async () => reportLosses(draft, from, await bringIn(draft, read.manifest, read.layout));
  copyRegistry(draft, from, cwd);
  return undefined;
}
