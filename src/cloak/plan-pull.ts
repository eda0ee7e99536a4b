import type { Change } from '../files/plan.js';
import { hashOf } from '../files/text.js';
import { failure } from '../support/errors.js';
import { plural, someOf } from '../support/words.js';
import type { CloakedFile } from './cloak-files.js';
import type { Cloaker } from './cloaker.js';
import { changeOf, fileReader } from './folder.js';
import type { MapEntry } from './map.js';

export interface PulledFile {
  path: string;
  cloakedPath: string;
  /** `kept` is a cloaked file that was edited or deleted, and is left as it is. */
  outcome: 'added' | 'updated' | 'unchanged' | 'removed' | 'kept';
  detail?: string;
}

export interface PullPlan {
  files: PulledFile[];
  changes: Change[];
  /** The map's entries afterwards. */
  entries: MapEntry[];
}

/** Lays freshly cloaked files over the cloaked folder, around every edit. A deleted file comes back only if it is `named`. */
export function planPull(
  dest: string,
  before: readonly MapEntry[],
  fresh: ReadonlyMap<string, CloakedFile>,
  named: ReadonlySet<string>,
): PullPlan {
  const plan: PullPlan = { files: [], changes: [], entries: [] };
  const read = fileReader(dest);
  const entries = new Map(before.map((entry) => [entry.path, entry]));
  for (const path of [...new Set([...entries.keys(), ...fresh.keys()])].sort()) {
    const old = entries.get(path);
    const next = fresh.get(path);
    const cloakedPath = next?.entry.cloakedPath ?? old?.cloakedPath ?? '';
    const keep = (detail: string): void => {
      plan.files.push({ path, cloakedPath: old?.cloakedPath ?? cloakedPath, outcome: 'kept', detail });
      if (old) plan.entries.push(old);
    };
    const current = old && read(old.cloakedPath);
    const isMoved = old?.cloakedPath !== cloakedPath;
    const target = isMoved || !current ? read(cloakedPath) : current;
    // A pull that was killed may have written it already.
    const isThere = !!next && !!target.bytes?.equals(next.bytes);
    const isUnedited = !!current?.bytes && hashOf(current.bytes) === old?.cloakedHash;
    if (current && current.kind !== 'missing' && !isUnedited && (isMoved || !isThere)) keep('edited in the cloaked folder');
    else if (current?.kind === 'missing' && next && !isThere && !named.has(path))
      keep('deleted in the cloaked folder; name it to get it back');
    else if (isMoved && !isThere && target.kind !== 'missing') keep('something else has its name in the cloaked folder');
    else {
      if (old && isUnedited && (isMoved || !next)) plan.changes.push(changeOf(old.cloakedPath, current?.bytes, undefined));
      if (next && !isThere) plan.changes.push(changeOf(cloakedPath, target.bytes, next.bytes, next.mode));
      if (next) plan.entries.push(next.entry);
      const outcome = !next ? 'removed' : !old ? 'added' : isThere && !isMoved ? 'unchanged' : 'updated';
      plan.files.push({ path, cloakedPath, outcome });
    }
  }
  return plan;
}

/** The final scan, of the folder as it will be. It runs before anything is written. */
export function assertNoKeyword(dest: string, present: readonly string[], changes: readonly Change[], cloaker: Cloaker): void {
  const read = fileReader(dest);
  const planned = new Map(changes.map(({ path, after }) => [path, after]));
  const places = [...new Set([...present, ...planned.keys()])].sort().flatMap((file) => {
    const bytes = planned.has(file) ? planned.get(file) : read(file).bytes;
    const line = bytes && cloaker.findKeyword(file, bytes);
    return line === undefined ? [] : [line ? `${file}:${line}` : file];
  });
  if (places.length === 0) return;
  throw failure(
    'keyword-survives',
    `A keyword would be left in ${plural(places.length, 'file')}: ${someOf(places, 10)}.`,
    'Nothing was written. Push edited files first. If the replacement and the text beside it spell a keyword, choose another.',
  );
}
