// Carrying what a team has learned to another workspace.

import path from 'node:path';
import { lstatIfExists, readTextIfExists, writeFileAtomic } from '../files/disk.js';
import { Draft } from '../files/draft.js';
import type { PlanResult } from '../files/plan.js';
import { formatYaml } from '../files/yaml.js';
import { failure, usageError } from '../support/errors.js';
import { escapeRegExp } from '../support/words.js';
import type { ChangeOptions } from '../sync/change-workspace.js';
import { recordChange } from '../sync/record-change.js';
import type { WorkspaceOptions } from '../workspace/root.js';
import { openWorkspace, type Workspace } from '../workspace/workspace.js';
import { KINDS, type MemoryEntry, wordingKey } from './entry.js';
import { parseMemoryFile, readKind, toEntry, toStored } from './read.js';
import { scopesOf } from './scope.js';
import { appendEntries } from './write.js';

const PORTABLE = ['convention', 'anti-pattern'] as const;
const OF_THIS_PROJECT = { id: '', appliesTo: [], evidence: [], phases: [], source: undefined } satisfies Partial<MemoryEntry>;

/** Finds the workspace's name, and a repo's name, path or URL, as a word of its own. */
function projectReference({ config, repos }: Workspace): (text: string) => string | undefined {
  const names = [config.name, ...repos.flatMap((repo) => [repo.git, repo.path, repo.name])].filter(
    (name) => name !== 'workspace',
  );
  const pattern = new RegExp(
    `(?<![\\p{L}\\p{N}])(${[...names.map(escapeRegExp), 'active-work/', '(?:conv|ap|dec)-\\d+'].join('|')})(?:(?<=/)|(?![\\p{L}\\p{N}]))`,
    'iu',
  );
  return (text) => pattern.exec(text)?.[1];
}

export interface MemoryExport {
  yaml: string;
  exported: number;
  /** Entries left out because their own words name this project. */
  withheld: { id: string; mentions: string }[];
  /** The file that was written, if one was asked for. */
  path?: string;
}

/** Conventions and anti-patterns, without ids, scopes, evidence or anything else that names this project. */
export function exportMemory(options: WorkspaceOptions & { out?: string; force?: boolean } = {}): MemoryExport {
  const workspace = openWorkspace(options);
  const draft = new Draft(workspace.root);
  const mentionIn = projectReference(workspace);
  const withheld: MemoryExport['withheld'] = [];
  const portable = (entry: MemoryEntry): object[] => {
    const mentions = mentionIn([entry.text, entry.fixPattern, entry.detectionHint, entry.rationale, ...entry.files].join('\n'));
    if (mentions) withheld.push({ id: entry.id, mentions });
    const examples = entry.examples.filter(
      (example) => !mentionIn(example) && !/^[\w.@-]+(\/[\w.@-]+)*\.\w+:\d+|^[\w.@-]+(\/[\w.@-]+)+\.\w+$/.test(example),
    );
    const roles = entry.roles.filter((role) => !mentionIn(role));
    return mentions ? [] : [toStored({ ...entry, ...OF_THIS_PROJECT, examples, roles })];
  };
  const lists = PORTABLE.map((kind) => [KINDS[kind].list, readKind(draft, kind).flatMap(portable)] as const);
  const yaml = formatYaml({ formatVersion: 1, ...Object.fromEntries(lists) });
  const target = options.out === undefined ? undefined : path.resolve(options.cwd ?? '', options.out);
  if (target && lstatIfExists(target) && !options.force)
    throw failure('path-taken', `${options.out} exists.`, 'Choose another name, or add --force to replace it.');
  if (target) writeFileAtomic(target, yaml);
  return { yaml, exported: lists.flatMap(([, entries]) => entries).length, withheld, path: target };
}

export interface MemoryImport extends PlanResult {
  added: MemoryEntry[];
  skipped: { text: string; reason: 'duplicate' | 'decision' }[];
}

/** Entries arrive as advisory candidates: another team's rule binds nobody here until it is promoted. */
export function importMemory(
  options: ChangeOptions & { file: string; repo?: string[]; group?: string[] },
): Promise<MemoryImport> {
  return recordChange(options, (draft, workspace) => {
    const text = readTextIfExists(path.resolve(options.cwd ?? '', options.file), options.file);
    if (text === undefined)
      throw usageError('no-file', `There is no file ${options.file}.`, 'Give a file that `memory export` wrote.');
    const incoming = parseMemoryFile(text, options.file);
    const local = { appliesTo: scopesOf(workspace, options), status: 'candidate', enforcement: 'advisory' } as const;
    const skipped: MemoryImport['skipped'] = (incoming.decisions ?? []).map(({ title = '' }) => ({
      text: title,
      reason: 'decision',
    }));
    const added = PORTABLE.flatMap((kind) => {
      const known = new Set(readKind(draft, kind).map((entry) => wordingKey(entry.text)));
      const fresh = (incoming[KINDS[kind].list] ?? []).flatMap((stored): MemoryEntry[] => {
        const entry = { ...toEntry(kind, stored), ...OF_THIS_PROJECT, ...local };
        const isKnown = known.has(wordingKey(entry.text));
        if (isKnown) skipped.push({ text: entry.text, reason: 'duplicate' });
        known.add(wordingKey(entry.text));
        return isKnown ? [] : [entry];
      });
      return appendEntries(draft, kind, fresh);
    });
    return { added, skipped };
  });
}
