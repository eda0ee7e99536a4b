import { removeBlock } from '../files/blocks.js';
import type { Draft } from '../files/draft.js';
import { mergeText } from '../files/merge.js';
import { parentOf } from '../files/paths.js';
import { decodeText } from '../files/text.js';
import { type IgnoreRule, ignoreRules } from '../git/ignored.js';
import { unique } from '../support/collections.js';
import { failure, unlessBroken } from '../support/errors.js';
import { type Ledger, readLock, writeLock } from '../workspace/lock-file.js';
import { isScript } from '../workspace/stamp.js';
import type { FileSet } from '../workspace/template-copy.js';
import { OUR_SIDE, unresolvedLine } from './conflicts.js';
import { mergeSettings, SETTINGS_FILES } from './merge-settings.js';

export interface FileOutcome {
  path: string;
  /** `updated`: it had no edits. `merged`: it had, and they stay. `kept`: it was left as it is. `absent`: the team deleted it. */
  outcome: 'added' | 'updated' | 'merged' | 'conflict' | 'removed' | 'kept' | 'absent' | 'restored';
  detail?: string;
}

export interface MergeInput {
  /** The shipped files as they were last stamped, and as they are now. */
  before: FileSet;
  after: FileSet;
  /** Whether to bring back a file that the team deleted. */
  restores?(file: string): boolean;
}

interface Rules extends MergeInput {
  kept: Set<string>;
  ignored: ReadonlyMap<string, IgnoreRule>;
  owned: Ledger;
}

type Verdict = Omit<FileOutcome, 'path'> | undefined;
const keep = (detail: string): Verdict => ({ outcome: 'kept', detail });

/** Undefined for what is not text. */
function textOf(bytes: Buffer | undefined): string | undefined {
  return bytes && unlessBroken(() => decodeText(bytes, '').text);
}

/** Keeps the file's encoding, and its copies such as CLAUDE.md in step. */
function rewrite(draft: Draft, file: string, text: string, { mirrors }: Ledger): void {
  const copies = mirrors.filter(
    (copy) =>
      parentOf(copy) === parentOf(file) && !draft.obstacle(copy) && textOf(draft.readBytes(copy)) === draft.readText(file),
  );
  for (const target of [file, ...copies]) draft.writeText(target, text);
}

function mergeExisting(draft: Draft, file: string, current: Buffer, { before, after, kept, ignored, owned }: Rules): Verdict {
  const [was, wanted] = [before.get(file), after.get(file)];
  const [base, whole, theirs] = [was, current, wanted].map(textOf);
  // Generated blocks are no edit, and the sync that follows puts them back.
  const own = whole && (owned.blocks[file] ?? []).reduce((text, id) => removeBlock(text, file, id), whole);
  const holds = (bytes: Buffer | undefined, text: string | undefined): boolean =>
    !!bytes && (current.equals(bytes) || (text !== undefined && own?.trimEnd() === text.trimEnd()));

  if (holds(wanted, theirs)) return void kept.delete(file);
  if (holds(was, base)) {
    kept.delete(file);
    if (!wanted) draft.delete(file);
    else if (theirs === undefined || whole === undefined) draft.writeBytes(file, wanted);
    else rewrite(draft, file, theirs, owned);
    return { outcome: wanted ? 'updated' : 'removed' };
  }
  if (!wanted) return kept.delete(file) ? undefined : keep('it is no longer shipped, but has your edits');
  if (!was || kept.has(file)) {
    kept.add(file);
    return keep('it is your own file');
  }
  if (ignored.has(file)) return keep('git ignores it, so a merge could not be undone');
  if (base === undefined || theirs === undefined || whole === undefined || own === undefined)
    return keep('both sides changed it, and it is not text');
  if (unresolvedLine(whole)) {
    throw failure(
      'conflict',
      `${file} still has a conflict from the last upgrade.`,
      'Resolve it, then upgrade. Nothing was changed.',
    );
  }
  // A block with text after it must stay where it is.
  const ours = whole.startsWith(own.trimEnd()) ? own : whole;
  const { text, conflicted } = mergeText(base, { label: OUR_SIDE, text: ours }, { label: 'template', text: theirs });
  rewrite(draft, file, text, owned);
  return { outcome: conflicted ? 'conflict' : 'merged' };
}

function mergeFile(draft: Draft, file: string, rules: Rules): Verdict {
  const [was, wanted] = [rules.before.get(file), rules.after.get(file)];
  const isSame = !!was && !!wanted?.equals(was);
  if (draft.obstacle(file)) return isSame || !wanted ? undefined : keep(`${draft.obstacle(file)} is a link or in the way`);
  const current = draft.readBytes(file);
  if (!current) {
    if (!wanted) return void rules.kept.delete(file);
    if (was && !rules.restores?.(file)) return isSame ? undefined : { outcome: 'absent', detail: 'you deleted it' };
    draft.writeBytes(file, wanted, { executable: isScript(wanted) });
    rules.kept.delete(file);
    return { outcome: was ? 'restored' : 'added' };
  }
  if (isSame) return undefined;
  if (SETTINGS_FILES.includes(file)) return mergeSettings(draft, file, was, wanted) ? { outcome: 'merged' } : undefined;
  return mergeExisting(draft, file, current, rules);
}

/** Brings what changed between two versions of the shipped files into the team's copies, and loses no edit. */
export async function mergeShipped(draft: Draft, input: MergeInput): Promise<FileOutcome[]> {
  const files = unique([...input.before.keys(), ...input.after.keys()]).sort();
  const present = [...input.before.keys()].filter((file) => !draft.obstacle(file) && draft.exists(file));
  const ignored = await ignoreRules(draft.root, present);
  const lock = readLock(draft);
  const rules = {
    ...input,
    kept: new Set(lock.kept),
    ignored,
    owned: lock.owned,
  };
  const outcomes = files.flatMap((path): FileOutcome[] => {
    const verdict = mergeFile(draft, path, rules);
    return verdict ? [{ path, ...verdict }] : [];
  });
  const suspects = unique([
    ...(lock.conflicts ?? []),
    ...outcomes.flatMap(({ path, outcome }) => (outcome === 'conflict' ? path : [])),
  ]);
  const conflicts = suspects.filter((file) => unresolvedLine(textOf(draft.readBytes(file)) ?? ''));
  writeLock(draft, { ...lock, kept: [...rules.kept], conflicts: conflicts.length > 0 ? conflicts : undefined });
  return outcomes;
}
