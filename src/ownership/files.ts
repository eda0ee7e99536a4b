import { conflictOffset } from '../files/conflicts.js';
import { hashOf } from '../files/text.js';
import type { Claims } from './claims.js';

/** Writes a whole generated file, unless that would lose something that a person wrote. */
export function claimFile({ draft, previous, next, force }: Claims, file: string, text: string): void {
  const owned = previous.files[file];
  if (owned) next.files[file] = owned;
  const current = draft.readText(file);
  if (current !== undefined && current !== text && hashOf(current) !== owned) {
    if (!owned) {
      const hint = 'To have it generated, delete or move it and run `yarn metarepo sync`.';
      draft.report('warning', file, { code: 'not-ours', message: `${file} was written by hand, so it was left as it is.`, hint });
      return;
    }
    if (!force && conflictOffset(current) < 0) {
      const hint = 'Move the edit to its source in .ai/ or configs/, then run `yarn metarepo sync --force`.';
      draft.report('error', file, { code: 'edited', message: `${file} is generated, but has been edited.`, hint });
      return;
    }
  }
  if (draft.writeText(file, text, { plainUtf8: true })) next.files[file] = hashOf(text);
}

/** Removes a file that is no longer generated. One that was edited becomes the user's. */
export function releaseFile({ draft, previous }: Claims, file: string): void {
  const current = draft.readText(file);
  if (current === undefined) return;
  if (hashOf(current) === previous.files[file]) {
    draft.delete(file);
    return;
  }
  const message = `${file} is no longer generated. It has been edited, so it was kept.`;
  draft.report('warning', file, { code: 'kept-edited', message, hint: 'Delete it if you do not need it.' });
}
