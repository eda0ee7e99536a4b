import validate from '../../configs/lock.schema.json?validator';
import { conflictOffset, conflictSides } from '../files/conflicts.js';
import type { Draft } from '../files/draft.js';
import { formatJson, jsonLineOf, parseJson } from '../files/json.js';
import { assertValid, describeKeyPath } from '../files/schema.js';
import { isRecord, unique } from '../support/collections.js';
import { compareText } from '../support/words.js';
import { assertKnownFormat } from './format-version.js';
import { LAYOUT } from './layout.js';

const LOCK_FORMAT = 1;

/** What sync wrote and so may change or remove. Every record is keyed by file. */
export interface Ledger {
  /** Whole files, with the hash of their text. */
  files: Record<string, string>;
  /** The ids of marked blocks. */
  blocks: Record<string, string[]>;
  /** For a file that we made to hold a block, the hash of the text around it. */
  scaffolds: Record<string, string>;
  /** JSON and TOML keys, as JSON pointers, with the hash of their value. */
  keys: Record<string, Record<string, string>>;
  /** The hashes of our items in JSON lists, by the list's pointer. */
  items: Record<string, Record<string, string[]>>;
  /** Copies of an AGENTS.md. They have no hash, so that edits on two branches do not conflict here. */
  mirrors: string[];
}

export interface LockFile {
  formatVersion: number;
  templateVersion: string;
  /** What the templates were filled in with. */
  answers: { name: string; description: string };
  /** An organisation's own template, laid over ours. */
  template?: { source: string; commit?: string };
  /** The shipped files and folders that were stamped, which `upgrade` keeps current. */
  stamped: string[];
  /** Files that were there before we would have stamped them. */
  kept: string[];
  /** Files in which the last `upgrade` left conflict markers. */
  conflicts?: string[];
  /** Where `add skill --from` took each skill from, by its name. */
  skills?: Record<string, SkillOrigin>;
  owned: Ledger;
}

export interface SkillOrigin {
  source: string;
  /** The skill's folder in the source. */
  path: string;
  commit?: string;
  /** Of the files as they were written, to tell whether the team has edited them. */
  hash: string;
}

/** Whether a file belongs to a skill that was taken from elsewhere. */
export function isForeignSkillFile({ skills = {} }: LockFile, file: string): boolean {
  return file.startsWith(`${LAYOUT.skills}/`) && Object.hasOwn(skills, file.split('/')[2] ?? '');
}

export function emptyLedger(): Ledger {
  return { files: {}, blocks: {}, scaffolds: {}, keys: {}, items: {}, mirrors: [] };
}

function union(ours: unknown, theirs: unknown): unknown {
  if (Array.isArray(ours) && Array.isArray(theirs)) return unique([...ours, ...theirs]);
  if (!isRecord(ours) || !isRecord(theirs)) return ours ?? theirs;
  return Object.fromEntries(Object.keys({ ...ours, ...theirs }).map((key) => [key, union(ours[key], theirs[key])]));
}

/** A merge conflict in the lock needs no hand work: we own what either side owned, and sync rewrites the file. */
export function readLock(draft: Draft): LockFile {
  const text = draft.readText(LAYOUT.lock) ?? '{}';
  const sides = conflictOffset(text) < 0 ? [text] : conflictSides(text);
  const written = sides.map((side) => parseJson(side.replace(/(["\]}])\n(?=\s*")/g, '$1,\n'), LAYOUT.lock)).reduce(union);
  assertKnownFormat(written, LAYOUT.lock, LOCK_FORMAT);
  assertValid<Partial<LockFile>>(validate, written, {
    code: 'invalid-lock',
    locate: (keyPath) => `${LAYOUT.lock}:${jsonLineOf(text, keyPath)}: ${describeKeyPath(keyPath)}`,
    hint: `Restore it with \`git restore ${LAYOUT.lock}\`.`,
  });
  const defaults = { templateVersion: PACKAGE_VERSION, answers: { name: 'workspace', description: '' }, stamped: [], kept: [] };
  return { formatVersion: LOCK_FORMAT, ...defaults, ...written, owned: { ...emptyLedger(), ...written.owned } };
}

function sorted(value: unknown): unknown {
  if (Array.isArray(value)) return value.toSorted(compareText);
  if (!isRecord(value)) return value;
  return Object.fromEntries(
    Object.keys(value)
      .sort()
      .map((key) => [key, sorted(value[key])]),
  );
}

export function writeLock(draft: Draft, lock: LockFile): void {
  const { formatVersion, templateVersion, answers, template, ...lists } = lock;
  const present = Object.entries(lists.skills ?? {}).filter(([name]) => draft.exists(`${LAYOUT.skills}/${name}/SKILL.md`));
  lists.skills = present.length > 0 ? Object.fromEntries(present) : undefined;
  draft.writeText(LAYOUT.lock, formatJson({ formatVersion, templateVersion, answers, template, ...(sorted(lists) as object) }));
}
