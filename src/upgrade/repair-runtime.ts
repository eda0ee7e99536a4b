import type { Draft } from '../files/draft.js';
import { failure } from '../support/errors.js';
import { someOf } from '../support/words.js';
import { readLock } from '../workspace/lock-file.js';
import { fromPackage, runningRuntime } from '../workspace/runtime.js';
import type { FileSet } from '../workspace/template-copy.js';
import { readOldRuntime } from './old-runtime.js';

/** The workspace's runtime as it was installed, with damage made good from the running bundle or from git. */
export async function intactRuntime(draft: Draft): Promise<FileSet> {
  const { files, damaged } = await readOldRuntime(draft, { running: runningRuntime(), mendsChanged: true });
  if (damaged.length === 0) return files;
  const hint = `Run \`${fromPackage(readLock(draft).templateVersion)} upgrade --restore\`.`;
  throw failure('damaged-runtime', `The runtime is damaged, and git has no good copy of ${someOf(damaged, 3)}.`, hint);
}
