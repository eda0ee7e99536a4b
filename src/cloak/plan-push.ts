import { mergeText } from '../files/merge.js';
import { collisionKey } from '../files/paths.js';
import { hashOf } from '../files/text.js';
import { type Content, decodeContent, encodeContent } from '../redaction/content.js';
import { groupBy, unique } from '../support/collections.js';
import { someOf } from '../support/words.js';
import { findOrigin, linesOf } from './align.js';
import { realText } from './cloaker.js';
import type { FilePair, Session } from './compare.js';
import type { MapEntry } from './map.js';
import { adoptPlaceholders } from './recover.js';
import type { Restored } from './restore.js';

/** `unchanged` is an edit that the real file has already. `kept` is a deletion that was not confirmed. */
export type PushOutcome = 'created' | 'updated' | 'merged' | 'deleted' | 'unchanged' | 'kept' | 'conflict' | 'refused';

export interface PushStep {
  pair: FilePair;
  outcome: PushOutcome;
  detail?: string;
  /** What the real file is to hold, if it is written. */
  after?: Buffer;
  /** The map's entry once this is done. */
  entry?: MapEntry;
  restored?: Restored;
  /** Whether it removes content that the cloaked side never had, or all of a file. */
  destroys?: boolean;
}

export interface PushPolicy {
  force: boolean;
  conflictMarkers: boolean;
  /** Set when there is no map. A real file that changed after `since` may hold work that the push would undo. */
  withoutMap?: { since: number };
}

type Base = MapEntry['base'];

/** A legacy encoding cannot be detected, only remembered. */
function decodeLike(bytes: Buffer, base: Base): Content | undefined {
  const content = decodeContent(bytes);
  return content?.encoding === 'utf-8' && base?.encoding === 'latin1'
    ? { text: bytes.toString('latin1'), encoding: 'latin1' }
    : content;
}

/** The real form of a cloaked file, or why it has none. */
function uncloak(
  session: Session,
  pair: FilePair,
  bytes: Buffer,
  origin: Base,
  policy: PushPolicy,
): Pick<PushStep, 'after' | 'entry' | 'restored'> | string {
  const entryFor = (real: Buffer, base: Base): MapEntry => ({
    path: pair.path,
    cloakedPath: pair.cloakedPath,
    realHash: hashOf(real),
    cloakedHash: hashOf(bytes),
    base,
  });
  const content = decodeLike(
    bytes,
    pair.entry?.base ?? (origin?.encoding === 'latin1' && bytes.every((byte) => byte < 128) ? origin : undefined),
  );
  if (!content)
    return pair.entry?.base?.swaps.length
      ? 'it is no longer text, so its names cannot be put back'
      : { after: bytes, entry: entryFor(bytes, undefined) };
  const { encoding } = content;
  const text = policy.withoutMap && origin ? adoptPlaceholders(content.text, origin.text) : content.text;
  const restored = session.restorer.restore(pair.path, text, origin);
  if (restored.unknown.length > 0)
    return `a placeholder cannot be restored, on line ${someOf(unique(restored.unknown).map(String))}`;
  const real = realText(restored);
  const after = encodeContent({ text: real, encoding });
  if (encoding === 'latin1' && after.toString('latin1') !== real)
    return 'its encoding cannot hold the real text; save it as UTF-8';
  return { after, restored, entry: entryFor(after, { text, swaps: restored.swaps, encoding }) };
}

/** Undefined when a side is not text, or the sides cannot share one encoding. */
function merge(base: Base, ours: Base, real: Buffer): { bytes: Buffer; conflicted: boolean } | undefined {
  const theirs = decodeLike(real, base);
  if (!ours || !theirs) return undefined;
  const { text, conflicted } = mergeText(
    base ? realText(base) : '',
    { label: 'real', text: theirs.text },
    { label: 'cloaked', text: realText(ours) },
  );
  const encoding = theirs.encoding === base?.encoding ? ours.encoding : theirs.encoding;
  const bytes = encodeContent({ text, encoding });
  return encoding === 'latin1' && bytes.toString('latin1') !== text ? undefined : { bytes, conflicted };
}

function planDeletion(pair: FilePair, { force }: PushPolicy): PushStep {
  if (pair.realChange === 'deleted') return { pair, outcome: 'unchanged' };
  if (pair.realChange === 'unchanged' || force) return { pair, outcome: 'deleted', destroys: true };
  return { pair, outcome: 'conflict', detail: 'it was deleted in the cloaked folder, and changed in the real one' };
}

function planStep(session: Session, pair: FilePair, origin: Base, policy: PushPolicy): PushStep {
  const { entry, cloaked, real, realChange, refusal } = pair;
  if (refusal) return { pair, outcome: 'refused', detail: refusal };
  if (!cloaked.bytes) return planDeletion(pair, policy);
  const ours = uncloak(session, pair, cloaked.bytes, origin, policy);
  if (typeof ours === 'string') return { pair, outcome: 'refused', detail: ours };
  if (ours.after && real.bytes?.equals(ours.after))
    return { pair, outcome: 'unchanged', entry: ours.entry, restored: ours.restored };
  const taken: PushStep = { pair, outcome: real.bytes ? 'updated' : 'created', ...ours };
  const conflict = (detail: string): PushStep =>
    policy.force ? { ...taken, destroys: !!real.bytes } : { pair, outcome: 'conflict', detail };
  if (policy.withoutMap && real.kind === 'file' && real.modifiedMs >= policy.withoutMap.since + 1)
    return conflict('the real file may have changed since the pull, and without the map nothing can be merged');
  const undecided = ours.restored?.undecided;
  if (undecided && !policy.force)
    return conflict(`real lines at ${undecided} differ only in what was cloaked, so nothing says which of them was deleted`);
  if (realChange === 'unchanged') return { ...taken, destroys: !!(policy.withoutMap || undecided) && !!real.bytes };
  if (!real.bytes) return conflict('it was edited in the cloaked folder, and deleted in the real one');
  if (!entry) return conflict('the real folder already has a file of this name');
  const merged = entry.base && merge(entry.base, ours.entry?.base, real.bytes);
  if (!merged) return conflict('it changed on both sides, and cannot be merged as text');
  if (merged.conflicted && policy.conflictMarkers)
    return { ...taken, outcome: 'conflict', after: merged.bytes, detail: 'conflict markers were written into it' };
  if (merged.conflicted) return conflict('the same lines changed on both sides');
  return merged.bytes.equals(real.bytes)
    ? { ...taken, outcome: 'unchanged', after: undefined }
    : { ...taken, outcome: 'merged', after: merged.bytes };
}

/** What to do with each file that changed in the cloaked folder. */
export function planPush(session: Session, pairs: readonly FilePair[], policy: PushPolicy): PushStep[] {
  const changed = pairs.filter(({ cloakedChange }) => cloakedChange !== 'unchanged');
  const deleted = changed.filter(({ cloakedChange }) => cloakedChange === 'deleted');
  const gone = new Map(deleted.flatMap(({ entry }) => (entry?.base ? [[entry.base, linesOf(entry.base.text)] as const] : [])));
  const byHash = new Map(session.map.files.map((entry) => [entry.cloakedHash, entry.base]));
  for (const { entry } of deleted) if (entry) byHash.set(entry.cloakedHash, entry.base);
  /** A renamed or copied file is restored from the record of the one it was. */
  const originOf = ({ entry, cloaked: { bytes } }: FilePair): Base =>
    entry || !bytes ? entry?.base : (byHash.get(hashOf(bytes)) ?? findOrigin(decodeContent(bytes)?.text ?? '', gone));

  const holders = groupBy([...session.map.files, ...changed.filter(({ entry }) => !entry)], ({ path }) => collisionKey(path));
  const isGone = new Set(deleted.map(({ cloakedPath }) => cloakedPath));
  return changed.map((pair) => {
    const rivals = pair.entry ? [] : (holders.get(collisionKey(pair.path)) ?? []).filter((other) => other !== pair);
    const rival = rivals.find(({ path, cloakedPath }) => path === pair.path || !isGone.has(cloakedPath));
    const isInTheWay = ({ path }: FilePair): boolean => path.startsWith(`${pair.path}/`) || pair.path.startsWith(`${path}/`);
    if (pair.refusal && pair.real.kind === 'blocked' && deleted.some(isInTheWay))
      return { pair, outcome: 'refused', detail: 'what is in its way must be deleted first; then push again' };
    const refusal = pair.refusal ?? (rival && `it would have the same real name as ${rival.cloakedPath}`);
    return planStep(session, { ...pair, refusal }, originOf(pair), policy);
  });
}
