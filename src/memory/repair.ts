// Two branches that each add an entry give it the same id, at the same place in the file.

import { isDeepStrictEqual } from 'node:util';
import { conflictOffset, conflictSides } from '../files/conflicts.js';
import type { Draft } from '../files/draft.js';
import type { PlanResult, Problem } from '../files/plan.js';
import { decodeText } from '../files/text.js';
import { parseYaml } from '../files/yaml.js';
import { appendYamlItems, removeYamlItem, setYamlField, writtenYamlItem } from '../files/yaml-edit.js';
import { tryGit } from '../git/run.js';
import { patternProblem } from '../support/line-search.js';
import { oneLine, suggest } from '../support/words.js';
import type { ChangeOptions } from '../sync/change-workspace.js';
import { recordChange } from '../sync/record-change.js';
import type { Registry } from '../workspace/registry.js';
import { KIND_NAMES, KINDS, type MemoryEntry, type MemoryKind } from './entry.js';
import { FIELDS, type MemoryFile, parseMemoryFile, readKind, readMemoryFile, toEntry } from './read.js';
import { reachOf } from './scope.js';
import { deleteAt, nextId, updateAt } from './write.js';

export const FIXED_BY_REPAIR: readonly string[] = ['duplicate-id', 'missing-id', 'merge-conflict'];
const RUN_FIX = 'Run `yarn metarepo memory fix`.';

function problemsOfKind(draft: Draft, registry: Registry, kind: MemoryKind): Problem[] {
  const { file: path, list } = KINDS[kind];
  const problems: Problem[] = [];
  const misnamed = path.replace(/\.yaml$/, '.yml');
  if (draft.exists(misnamed)) {
    const hint = `Move its entries to ${path}.`;
    problems.push({ level: 'warning', path: misnamed, code: 'unread-file', message: `${misnamed} is not read.`, hint });
  }
  const seen = new Set<string>();
  const all = readMemoryFile(draft, kind)[list] ?? [];
  for (const stored of all) {
    const entry = toEntry(kind, stored);
    const report = (level: Problem['level'], code: string, cause: string, hint: string): unknown =>
      problems.push({ level, path, code, message: `${path}: ${entry.id || `"${oneLine(entry.text, 40)}"`} ${cause}.`, hint });
    if (!entry.id) report('warning', 'missing-id', 'has no id', RUN_FIX);
    else if (seen.has(entry.id)) report('error', 'duplicate-id', 'is the id of several entries, as after a merge', RUN_FIX);
    seen.add(entry.id);
    for (const scope of reachOf(registry, entry.appliesTo).unknown)
      report(
        'warning',
        'unknown-scope',
        `applies to "${scope}", which is not in the registry`,
        'Write workspace, group:<name> or repo:<name>.',
      );
    const { supersededBy } = entry;
    if (supersededBy && !all.some(({ id }) => id === supersededBy))
      report(
        'warning',
        'unknown-entry',
        `is superseded by ${supersededBy}, which is gone`,
        'Make it active again, or remove it.',
      );
    const problem = entry.detectionHint && patternProblem(entry.detectionHint);
    if (problem)
      report('warning', 'invalid-hint', `has a hint that is not a regular expression: ${problem}`, 'Correct detection_hint.');
    // Teams may add fields of their own, but one that is nearly ours is a slip.
    for (const field of Object.keys(stored).filter((key) => key.length > 4 && !FIELDS.includes(key))) {
      const hint = suggest(field, FIELDS);
      if (hint.startsWith('Did')) report('warning', 'unknown-field', `has the field "${field}", which is not read`, hint);
    }
  }
  return problems;
}

/** What is wrong with the files, and with the entries of those that can be read. */
export function memoryProblems(draft: Draft, registry: Registry): Problem[] {
  const ofEntries = KIND_NAMES.flatMap(
    (kind) => draft.attempt(KINDS[kind].file, () => problemsOfKind(draft, registry, kind)) ?? [],
  );
  return [...draft.plan().problems, ...ofEntries];
}

/** The file before the two sides parted, while git's index still knows it. */
async function mergeBase(root: string, file: string): Promise<string> {
  const { ok, stdoutBytes } = await tryGit(root, ['cat-file', 'blob', `:1:./${file}`]);
  return ok ? decodeText(stdoutBytes, file).text : '';
}

/** Takes our side of a conflict, and then what their side added, changed and removed. */
async function keepBothSides(draft: Draft, kind: MemoryKind): Promise<boolean> {
  const { file, list } = KINDS[kind];
  const text = draft.readText(file) ?? '';
  if (conflictOffset(text) < 0) return false;
  const [ourText, theirText] = conflictSides(text);
  const [ourLast = 0, theirLast = 0] = [ourText, theirText].map((side) => parseMemoryFile(side, file).last_id);
  const entriesOf = (side: string): object[] => (parseYaml(side, file) as MemoryFile | null)?.[list] ?? [];
  const [ours, theirs, base] = [entriesOf(ourText), entriesOf(theirText), entriesOf(await mergeBase(draft.root, file))];
  const holds = (side: object[], entry: object): boolean => side.some((other) => isDeepStrictEqual(other, entry));
  let merged = ourText;
  for (const [index, entry] of theirs.entries())
    if (!holds(ours, entry) && !holds(base, entry))
      merged = appendYamlItems(merged, file, list, [entry], writtenYamlItem(theirText, file, list, index));
  for (const [index, entry] of [...ours.entries()].reverse())
    if (holds(base, entry) && !holds(theirs, entry)) merged = removeYamlItem(merged, file, list, index);
  return draft.writeText(file, theirLast > ourLast ? setYamlField(merged, file, [], 'last_id', theirLast) : merged);
}

export interface Repair {
  /** Files whose merge conflict was resolved. */
  merged: string[];
  renumbered: { from: string; to: string; text: string }[];
  /** Ids of entries that were there twice, word for word. */
  dropped: string[];
}

function renumber(draft: Draft, kind: MemoryKind, repair: Repair): void {
  let entries = readKind(draft, kind);
  for (let index = 0; index < entries.length; index++) {
    const entry = entries[index] as MemoryEntry;
    const twins = entries.slice(0, index).filter(({ id }) => id === entry.id);
    if (entry.id && twins.length === 0) continue;
    if (twins.some((twin) => isDeepStrictEqual(twin, entry))) {
      deleteAt(draft, kind, index--);
      repair.dropped.push(entry.id);
    } else {
      const id = nextId(draft, kind);
      updateAt(draft, kind, index, { id });
      repair.renumbered.push({ from: entry.id, to: id, text: entry.text });
      const citing = entries.find(({ supersededBy }) => entry.id && supersededBy === entry.id);
      if (citing) {
        draft.report('warning', KINDS[kind].file, {
          code: 'ambiguous-reference',
          message: `${citing.id} is superseded by ${entry.id}, which was also the id of what is now ${id}.`,
          hint: 'Check that its superseded_by names the right one.',
        });
      }
    }
    entries = readKind(draft, kind);
  }
}

/** Resolves merge conflicts by keeping both sides' entries, and gives every entry an id of its own. */
export function fixMemory(options: ChangeOptions = {}): Promise<Repair & PlanResult> {
  return recordChange(options, async (draft) => {
    const repair: Repair = { merged: [], renumbered: [], dropped: [] };
    for (const kind of KIND_NAMES) {
      if (await keepBothSides(draft, kind)) repair.merged.push(KINDS[kind].file);
      renumber(draft, kind, repair);
    }
    return repair;
  });
}
