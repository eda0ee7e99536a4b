import type { Draft } from '../files/draft.js';
import { groupBy, unique } from '../support/collections.js';
import type { Contribution } from '../sync/contribution.js';
import type { Workspace } from '../workspace/workspace.js';
import { memoryLines } from './brief.js';
import { KIND_NAMES, KINDS, MEMORY_FOLDER, type MemoryEntry } from './entry.js';
import { readKind } from './read.js';
import { isForRole, reachOf } from './scope.js';

const LAYER_TOKENS = 500;

/** Each entry goes in the widest layer that it holds for, so an agent gets it once. */
export function memoryInLayers(draft: Draft, workspace: Workspace): Contribution {
  const budget = workspace.config.memory?.layerTokens ?? LAYER_TOKENS;
  const unreadable: string[] = [];
  const entries = KIND_NAMES.flatMap((kind) => {
    const read = draft.attempt(KINDS[kind].file, () => readKind(draft, kind));
    if (!read) unreadable.push(`\`${KINDS[kind].file}\` has an error, so its entries are missing here. Read the file itself.`);
    return read ?? [];
  });
  const reached = entries
    .filter((entry) => isForRole(entry.roles, undefined))
    .map((entry) => ({ entry, ...reachOf(workspace, entry.appliesTo) }));
  const narrow = reached.filter(({ isWorkspace }) => !isWorkspace);
  const notesBy = (placed: [string, MemoryEntry][], notes: (lines: string[]) => string[]): Record<string, string[]> =>
    Object.fromEntries(
      [...groupBy(placed, ([key]) => key)].map(([key, here]) => [
        key,
        notes(memoryLines(unique(here.map(([, entry]) => entry)), budget)),
      ]),
    );
  const section = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? [`## ${title}\n\n${lines.map((line) => `- ${line}`).join('\n')}`] : [];
  const everywhere = reached.filter(({ isWorkspace }) => isWorkspace).map(({ entry }) => entry);
  return {
    rootNotes: section('Team memory', [...memoryLines(everywhere, budget), ...unreadable]),
    groupNotes: notesBy(
      narrow.flatMap(({ entry, groups }) => groups.map(({ name }): [string, MemoryEntry] => [name, entry])),
      (lines) => section('Memory of this team', lines),
    ),
    repoNotes: notesBy(
      narrow.flatMap(({ entry, groups, repos }) =>
        repos
          .filter((repo) => !groups.some(({ name }) => name === repo.group))
          .map(({ path }): [string, MemoryEntry] => [path, entry]),
      ),
      (lines) => lines,
    ),
    descriptions: {
      [MEMORY_FOLDER]: 'What the team has learned: conventions, anti-patterns and decisions.',
      ...Object.fromEntries(KIND_NAMES.map((kind) => [KINDS[kind].file, KINDS[kind].about])),
    },
  };
}
