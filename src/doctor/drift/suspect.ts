import { plural, someOf } from '../../support/words.js';
import { type Finding, finding } from '../check.js';
import type { Places } from './places.js';

/** A finding that stands unless `target`, the path that it misses, turns out not to be needed. */
export interface Suspect extends Finding {
  target?: string;
}

/** Something named at `where` that lies in a repo that is not cloned. */
export const unseen = (where: string): Suspect => finding('not-checked', 'not-cloned', where, '');

/** Drops what git or the settings ignore, and folds all that could not be looked at into one finding. */
export async function confirm(
  suspects: readonly Suspect[],
  places: Places,
  isIgnored: (file: string) => boolean,
): Promise<Finding[]> {
  const ignored = await places.ignoredAmong(suspects.flatMap(({ target }) => target || []));
  const standing = suspects.filter(({ target }) => !target || !(ignored.has(target) || isIgnored(target)));
  const findings = standing.filter(({ level }) => level !== 'not-checked').map(({ target: _target, ...found }) => found);
  const skipped = standing.filter(({ level }) => level === 'not-checked').map(({ message }) => message);
  if (skipped.length === 0) return findings;
  const message = `${plural(skipped.length, 'reference')} may lead into repos that are not cloned: ${someOf(skipped, 3)}.`;
  return [...findings, finding('not-checked', 'not-cloned', message, 'To check those too, run `yarn setup --all`.')];
}
