import type { Draft } from '../files/draft.js';
import { appendYamlItems, removeYamlItem, setYamlField } from '../files/yaml-edit.js';
import { KINDS, type MemoryEntry, type MemoryKind } from './entry.js';
import { readKind, readMemoryFile, type StoredEntry, toStored } from './read.js';

const numberOf = (id: string | undefined): number => Number(/\d{1,9}$/.exec(id ?? '')?.[0] ?? 0);

function highestNumber(draft: Draft, kind: MemoryKind): number {
  const stored = readMemoryFile(draft, kind);
  return (stored[KINDS[kind].list] ?? []).reduce((most, { id }) => Math.max(most, numberOf(id)), stored.last_id ?? 0);
}

const idOf = (kind: MemoryKind, number: number): string => `${KINDS[kind].prefix}-${String(number).padStart(3, '0')}`;

export function nextId(draft: Draft, kind: MemoryKind): string {
  return idOf(kind, highestNumber(draft, kind) + 1);
}

function edit(draft: Draft, kind: MemoryKind, change: (text: string, file: string, list: string) => string): void {
  const { file, list, about } = KINDS[kind];
  const text = draft.readText(file) ?? `# ${about} Edit here or with \`metarepo memory\`.\nformatVersion: 1\n`;
  draft.writeText(file, change(text, file, list));
}

/** Gives the entries the next ids, and adds them at the end of their file. */
export function appendEntries(draft: Draft, kind: MemoryKind, entries: readonly MemoryEntry[]): MemoryEntry[] {
  const highest = highestNumber(draft, kind);
  const added = entries.map((entry, index) => ({ ...entry, id: idOf(kind, highest + 1 + index) }));
  if (added.length > 0) edit(draft, kind, (text, file, list) => appendYamlItems(text, file, list, added.map(toStored)));
  return added;
}

export function appendEntry(draft: Draft, entry: MemoryEntry): MemoryEntry {
  return appendEntries(draft, entry.kind, [entry])[0] as MemoryEntry;
}

export function updateAt(draft: Draft, kind: MemoryKind, index: number, fields: StoredEntry): void {
  for (const [key, value] of Object.entries(fields))
    edit(draft, kind, (text, file, list) => setYamlField(text, file, [list, index], key, value));
}

function indexOf(draft: Draft, entry: MemoryEntry): number {
  return readKind(draft, entry.kind).findIndex(({ id, text }) => id === entry.id && text === entry.text);
}

/** Returns the entry as it now is. */
export function updateEntry(draft: Draft, entry: MemoryEntry, fields: StoredEntry): MemoryEntry {
  const index = indexOf(draft, entry);
  updateAt(draft, entry.kind, index, fields);
  return readKind(draft, entry.kind)[index] ?? entry;
}

export function deleteAt(draft: Draft, kind: MemoryKind, index: number): void {
  const highest = highestNumber(draft, kind);
  edit(draft, kind, (text, file, list) => removeYamlItem(text, file, list, index));
  // Commits and notes cite ids, so one that was used is not given out again.
  if (highestNumber(draft, kind) < highest) edit(draft, kind, (text, file) => setYamlField(text, file, [], 'last_id', highest));
}

export function deleteEntry(draft: Draft, entry: MemoryEntry): void {
  deleteAt(draft, entry.kind, indexOf(draft, entry));
}
