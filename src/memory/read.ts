import validate from '../../configs/work/memory.schema.json?validator';
import type { Draft } from '../files/draft.js';
import { assertNoConflict } from '../files/yaml-checked.js';
import { usageError } from '../support/errors.js';
import { suggest } from '../support/words.js';
import { storedYaml } from '../workspace/stored-yaml.js';
import { KIND_NAMES, KINDS, type MemoryEntry, type MemoryKind, type MemoryStatus, type Severity } from './entry.js';

const TEXT_FIELDS = [
  'id',
  'rule',
  'description',
  'title',
  'rationale',
  'fix_pattern',
  'detection_hint',
  'superseded_by',
  'source',
] as const;
const LIST_FIELDS = ['applies_to', 'roles', 'files', 'phases', 'examples', 'evidence'] as const;
export const FIELDS: readonly string[] = [...TEXT_FIELDS, ...LIST_FIELDS, 'status', 'severity', 'enforcement'];
type TextField = (typeof TEXT_FIELDS)[number];
type ListField = (typeof LIST_FIELDS)[number];

/** An entry as the YAML spells it. Unknown fields are kept. */
export type StoredEntry = Partial<Record<TextField, string> & Record<ListField, string | string[]>> & {
  status?: MemoryStatus;
  severity?: Severity;
  enforcement?: MemoryEntry['enforcement'];
};

export type MemoryFile = { last_id?: number } & Partial<Record<(typeof KINDS)[MemoryKind]['list'], StoredEntry[]>>;

export const parseMemoryFile: (text: string, file: string) => MemoryFile = storedYaml(
  'invalid-memory',
  validate,
  'Entries are a list below `conventions:`, `anti_patterns:` or `decisions:`. Put text such as 404 in quotes.',
);

export const asList = (value: string | string[] | undefined): string[] => [value ?? []].flat();

export function toEntry(kind: MemoryKind, stored: StoredEntry): MemoryEntry {
  const scopes = asList(stored.applies_to);
  return {
    id: stored.id ?? '',
    kind,
    text: (stored[KINDS[kind].field] ?? '').trim(),
    status: stored.status ?? KINDS[kind].inForce,
    appliesTo: scopes.length > 0 ? scopes : ['workspace'],
    roles: asList(stored.roles),
    enforcement: stored.enforcement ?? 'advisory',
    phases: asList(stored.phases),
    detectionHint: stored.detection_hint || undefined,
    files: asList(stored.files),
    severity: kind === 'anti-pattern' ? (stored.severity ?? 'medium') : undefined,
    fixPattern: stored.fix_pattern,
    rationale: stored.rationale,
    supersededBy: stored.superseded_by,
    examples: asList(stored.examples),
    evidence: asList(stored.evidence),
    source: stored.source,
  };
}

export function toStored(entry: MemoryEntry): StoredEntry {
  const some = (list: string[]): string[] | undefined => (list.length > 0 ? list : undefined);
  return {
    id: entry.id || undefined,
    [KINDS[entry.kind].field]: entry.text,
    rationale: entry.rationale,
    severity: entry.severity,
    fix_pattern: entry.fixPattern,
    detection_hint: entry.detectionHint,
    files: some(entry.files),
    applies_to: entry.appliesTo.length > 1 ? entry.appliesTo : entry.appliesTo[0],
    roles: some(entry.roles),
    enforcement: entry.kind === 'decision' ? undefined : entry.enforcement,
    phases: some(entry.phases),
    examples: some(entry.examples),
    evidence: some(entry.evidence),
    source: entry.source,
    status: entry.status,
  };
}

/** A command reads a file several times between edits, and parsing is most of its work. */
const lastParsed = new Map<string, [text: string, stored: MemoryFile]>();

export function readMemoryFile(draft: Draft, kind: MemoryKind): MemoryFile {
  const { file, list } = KINDS[kind];
  const text = draft.readText(file);
  if (text === undefined) return {};
  const [known, parsed] = lastParsed.get(file) ?? [];
  if (parsed && known === text) return parsed;
  assertNoConflict(text, file, 'Run `yarn metarepo memory fix`, which keeps the entries of both sides.');
  const stored = parseMemoryFile(text, file);
  const stray = KIND_NAMES.map((other) => KINDS[other]).find((other) => other.list !== list && stored[other.list]);
  if (stray)
    throw usageError('invalid-memory', `${file} holds "${stray.list}", which is not read there.`, `Move it to ${stray.file}.`);
  lastParsed.set(file, [text, stored]);
  return stored;
}

/** In the order of the file. */
export function readKind(draft: Draft, kind: MemoryKind): MemoryEntry[] {
  return (readMemoryFile(draft, kind)[KINDS[kind].list] ?? []).map((stored) => toEntry(kind, stored));
}

export function readMemory(draft: Draft): MemoryEntry[] {
  return KIND_NAMES.flatMap((kind) => readKind(draft, kind));
}

export function requireEntry(entries: readonly MemoryEntry[], id: string): MemoryEntry {
  const [entry, twin] = entries.filter((candidate) => candidate.id === id);
  if (twin) throw usageError('duplicate-id', `Several entries have the id ${id}.`, 'Run `yarn metarepo memory fix` first.');
  if (entry) return entry;
  const ids = entries.map((candidate) => candidate.id);
  throw usageError('unknown-entry', `There is no memory entry "${id}".`, suggest(id, ids));
}
