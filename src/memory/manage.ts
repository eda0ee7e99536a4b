import type { Draft } from '../files/draft.js';
import type { PlanResult } from '../files/plan.js';
import { unique } from '../support/collections.js';
import { usageError } from '../support/errors.js';
import { patternProblem } from '../support/line-search.js';
import { suggest } from '../support/words.js';
import type { ChangeOptions } from '../sync/change-workspace.js';
import { recordChange } from '../sync/record-change.js';
import type { Workspace } from '../workspace/workspace.js';
import { isInForce, KIND_NAMES, KINDS, type MemoryEntry, type MemoryKind, type Severity, wordingKey } from './entry.js';
import { readKind, readMemory, requireEntry, toEntry } from './read.js';
import { type Offer, scopesOf, workspaceOffers } from './scope.js';
import { appendEntry, deleteEntry, updateEntry } from './write.js';

export interface AddMemoryOptions extends ChangeOptions {
  kind: MemoryKind;
  text: string;
  repo?: string[];
  group?: string[];
  role?: string[];
  rationale?: string;
  severity?: Severity;
  fix?: string;
  hint?: string;
  files?: string[];
  enforcement?: MemoryEntry['enforcement'];
  phase?: string[];
  example?: string[];
  candidate?: boolean;
}

export interface MemoryChange extends PlanResult {
  id: string;
  entry: MemoryEntry;
}

export interface Widening {
  /** Conventions that could now hold for the whole workspace. */
  offers: Offer[];
  /** Those that now do, because `memory.autoPromote` is on. */
  widened: Offer[];
}

/** Makes a convention the workspace's. Copies of it for single repos would only repeat it, so they are folded in. */
function widen(draft: Draft, entry: MemoryEntry): MemoryEntry {
  const isCopy = (other: MemoryEntry): boolean => other.id !== entry.id && wordingKey(other.text) === wordingKey(entry.text);
  const copies = readKind(draft, entry.kind).filter((other) => isCopy(other) && !other.detectionHint);
  for (const copy of copies) deleteEntry(draft, copy);
  const folded = (['evidence', 'examples'] as const)
    .filter((field) => copies.some((copy) => copy[field].length > 0))
    .map((field) => [field, unique([entry, ...copies].flatMap((one) => one[field]))]);
  return updateEntry(draft, entry, { applies_to: 'workspace', ...Object.fromEntries(folded) });
}

export function offerOrWiden(draft: Draft, workspace: Workspace): Widening {
  const offers = workspaceOffers(workspace, readKind(draft, 'convention'));
  if (!workspace.config.memory?.autoPromote) return { offers, widened: [] };
  for (const { id } of offers) widen(draft, requireEntry(readKind(draft, 'convention'), id));
  return { offers: [], widened: offers };
}

export function findSame(draft: Draft, { kind, text }: Pick<MemoryEntry, 'kind' | 'text'>): MemoryEntry | undefined {
  return readKind(draft, kind).find((entry) => entry.status !== 'superseded' && wordingKey(entry.text) === wordingKey(text));
}

const covers = ({ appliesTo }: MemoryEntry, scopes: readonly string[]): boolean =>
  appliesTo.includes('workspace') || scopes.every((scope) => appliesTo.includes(scope));

/** Extends an entry to more scopes. */
export function extendScope(draft: Draft, entry: MemoryEntry, scopes: readonly string[]): MemoryEntry {
  if (covers(entry, scopes)) return entry;
  return updateEntry(draft, entry, {
    applies_to: scopes.includes('workspace') ? 'workspace' : unique([...entry.appliesTo, ...scopes]),
  });
}

function assertAddable({ kind, text, rationale, hint, enforcement, phase = [] }: AddMemoryOptions): void {
  if (!KIND_NAMES.includes(kind)) throw usageError('usage', `There is no kind of memory "${kind}".`, suggest(kind, KIND_NAMES));
  if (!text.trim()) throw usageError('usage', `The ${kind} has no text.`, 'Say it in one sentence, in quotes.');
  if (kind === 'decision' && !rationale?.trim())
    throw usageError('usage', 'A decision needs --rationale.', 'Say why, so that others can tell when it no longer holds.');
  const problem = hint && patternProblem(hint);
  if (problem)
    throw usageError('usage', `--hint is not a regular expression: ${problem}.`, 'Put \\ before ( [ and other symbols.');
  if (enforcement === 'gate' && !hint)
    throw usageError('usage', 'A gate can only enforce what it can detect.', 'Add --hint with a regular expression.');
  if (phase.length > 0 && enforcement !== 'gate')
    throw usageError('usage', '--phase says where it is enforced.', 'Add --enforcement gate.');
}

function newEntry(workspace: Workspace, options: AddMemoryOptions): MemoryEntry {
  const { kind, candidate } = options;
  return toEntry(kind, {
    [KINDS[kind].field]: options.text,
    status: candidate && kind !== 'decision' ? 'candidate' : undefined,
    applies_to: scopesOf(workspace, options),
    roles: options.role,
    rationale: options.rationale,
    severity: options.severity,
    fix_pattern: options.fix,
    detection_hint: options.hint,
    files: options.files,
    enforcement: options.enforcement,
    phases: options.phase,
    examples: options.example,
  });
}

/** What was said again may bring details that the entry lacks or had otherwise. */
function restate(draft: Draft, same: MemoryEntry, wanted: MemoryEntry, options: AddMemoryOptions): MemoryEntry {
  const { severity, fix, hint, files, enforcement, phase, role, example = [], rationale } = options;
  const examples = example.length > 0 ? unique([...same.examples, ...example]) : undefined;
  const status = isInForce(wanted) && !isInForce(same) ? wanted.status : undefined;
  const fields = { severity, fix_pattern: fix, detection_hint: hint, files, enforcement, phases: phase, roles: role, rationale };
  const given = Object.entries({ ...fields, examples, status }).filter(([, value]) => value?.length);
  return updateEntry(draft, extendScope(draft, same, wanted.appliesTo), Object.fromEntries(given));
}

/** Adds an entry. One that says the same is updated instead, and extended to the new scope. */
export async function addMemory(options: AddMemoryOptions): Promise<MemoryChange & Widening & { outcome: 'added' | 'merged' }> {
  assertAddable(options);
  return recordChange(options, (draft, workspace) => {
    const wanted = newEntry(workspace, options);
    const same = findSame(draft, wanted);
    if (same && isInForce(same) && !isInForce(wanted) && !covers(same, wanted.appliesTo)) {
      const message = `${same.id} says that already and is confirmed, so it cannot be a candidate elsewhere.`;
      throw usageError('usage', message, 'Leave out --candidate to extend it.');
    }
    const entry = same ? restate(draft, same, wanted, options) : appendEntry(draft, wanted);
    const widening = offerOrWiden(draft, workspace);
    return { id: entry.id, outcome: same ? 'merged' : 'added', entry: findSame(draft, entry) ?? entry, ...widening } as const;
  });
}

export function removeMemory(options: ChangeOptions & { id: string }): Promise<MemoryChange> {
  return recordChange(options, (draft) => {
    const entry = requireEntry(readMemory(draft), options.id);
    deleteEntry(draft, entry);
    return { id: entry.id, entry };
  });
}

/** Confirms a candidate. With `workspace`, it also makes the entry hold everywhere. */
export function promoteMemory(options: ChangeOptions & { id: string; workspace?: boolean }): Promise<MemoryChange & Widening> {
  return recordChange(options, (draft, workspace) => {
    let entry = requireEntry(readMemory(draft), options.id);
    if (entry.kind === 'decision')
      throw usageError(
        'usage',
        `${entry.id} is a decision, and decisions have no candidates.`,
        'Use `memory supersede` to replace it.',
      );
    if (!isInForce(entry)) entry = updateEntry(draft, entry, { status: 'confirmed' });
    if (options.workspace) entry = widen(draft, entry);
    const widening = offerOrWiden(draft, workspace);
    return { id: entry.id, entry: findSame(draft, entry) ?? entry, ...widening };
  });
}

export interface SupersedeOptions extends ChangeOptions {
  id: string;
  /** The new decision, with `rationale`; or `by`, the id of one that exists. */
  text?: string;
  rationale?: string;
  by?: string;
}

/** Replaces a decision, and keeps the old one on record. */
export function supersedeMemory(options: SupersedeOptions): Promise<MemoryChange & { superseded: string }> {
  return recordChange(options, (draft) => {
    const { text, rationale, by } = options;
    const activeDecision = (id: string): MemoryEntry => {
      const found = requireEntry(readMemory(draft), id);
      if (found.kind !== 'decision') throw usageError('usage', `${id} is not a decision.`, 'Edit it, or use `memory remove`.');
      if (isInForce(found)) return found;
      throw usageError('usage', `${id} is already superseded.`, `Use ${found.supersededBy ?? 'the decision that replaced it'}.`);
    };
    const old = activeDecision(options.id);
    if ((text === undefined) === (by === undefined) || by === old.id)
      throw usageError(
        'usage',
        `Say what replaces ${old.id}.`,
        'Give the new decision with --rationale, or --by <id> of another.',
      );
    if (text !== undefined) assertAddable({ kind: 'decision', text, rationale });
    const fresh = toEntry('decision', { title: text, rationale, applies_to: old.appliesTo, roles: old.roles });
    const entry = by === undefined ? appendEntry(draft, fresh) : activeDecision(by);
    updateEntry(draft, old, { status: 'superseded', superseded_by: entry.id });
    return { id: entry.id, entry, superseded: old.id };
  });
}
