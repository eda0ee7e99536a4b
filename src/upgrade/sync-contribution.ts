import type { Contribute } from '../sync/contribution.js';
import { LAYOUT } from '../workspace/layout.js';
import { readLock } from '../workspace/lock-file.js';
import { unresolvedLine } from './conflicts.js';

/** Fails `sync --check`, `doctor` and the pre-commit hook until the conflicts of the last upgrade are resolved. */
const reportConflicts: Contribute = (draft) => {
  if (!draft.readBytes(LAYOUT.lock)?.includes('"conflicts"')) return {};
  for (const file of readLock(draft).conflicts ?? []) {
    const line = draft.attempt(file, () => unresolvedLine(draft.readText(file) ?? ''));
    if (!line) continue;
    draft.report('error', file, {
      code: 'conflict',
      message: `${file}:${line}: you and the template changed the same lines.`,
      hint: 'Keep what you want between <<<<<<< and >>>>>>>, delete the markers, and run `yarn metarepo sync`.',
    });
  }
  return {};
};

export default reportConflicts;
