import validate from '../../../configs/work/checklist.schema.json?validator';
import type { Draft } from '../../files/draft.js';
import { pathProblem } from '../../files/paths.js';
import { yamlPlace } from '../../files/yaml-checked.js';
import { usageError } from '../../support/errors.js';
import { patternProblem } from '../../support/line-search.js';
import { storedYaml } from '../../workspace/stored-yaml.js';
import { CHECKLISTS_FOLDER } from '../layout.js';
import type { Conditional } from './protocol.js';
import { Shelf } from './shipped.js';

const CHECK_KINDS = ['command', 'task', 'artifact', 'glob', 'grep', 'judgement', 'builtin'] as const;
export type CheckKind = (typeof CHECK_KINDS)[number];

/** One item of a checklist. It has exactly one of the kinds as a field. */
export interface CheckSpec extends Conditional, Partial<Record<CheckKind, string>> {
  id: string;
  title?: string;
  /** Default: true. */
  blocking?: boolean;
  /** Only in these phases. An item of a pack needs this. */
  phases?: string[];
  /** Where a command runs, or where a glob looks. */
  in?: 'changes' | 'repos' | 'workspace' | 'item';
  expect?: 'present' | 'absent';
  /** For a grep, globs of the files to search. For the citation checks, the documents to read. */
  files?: string[];
  sections?: string[];
  /** What a judgement is about. It lapses when that changes. */
  about?: 'outputs' | 'changes';
  timeout?: number;
}

export interface Checklist {
  description?: string;
  applies_to?: string | string[];
  roles?: string | string[];
  items?: CheckSpec[];
}

export const CHECKLISTS: Shelf = new Shelf(CHECKLISTS_FOLDER, /\.ya?ml$/, 'checklist');
const parse = storedYaml<Checklist>('invalid-checklist', validate);

export const kindOf = (spec: CheckSpec): CheckKind => CHECK_KINDS.find((kind) => spec[kind]) as CheckKind;

function problemOf(spec: CheckSpec, earlier: readonly CheckSpec[]): string | undefined {
  if (CHECK_KINDS.filter((kind) => spec[kind]).length !== 1) return `needs exactly one of: ${CHECK_KINDS.join(', ')}`;
  if (earlier.some(({ id }) => id === spec.id)) return 'has the id of an earlier one';
  if (spec.task && (spec.in === 'workspace' || spec.in === 'item')) return 'is a task, so it runs in "changes" or "repos"';
  const [pattern, path] = [
    spec.grep && patternProblem(spec.grep),
    spec.artifact && pathProblem(spec.artifact.replace(/^\//, '')),
  ];
  return pattern ? `has a pattern that is not a regular expression: ${pattern}` : path && `has a path that ${path}`;
}

export function parseChecklist(text: string, file: string): Checklist {
  const checklist = parse(text, file);
  for (const [index, spec] of (checklist.items ?? []).entries()) {
    const problem = problemOf(spec, checklist.items?.slice(0, index) ?? []);
    if (!problem) continue;
    const message = `${yamlPlace(text, file, ['items', index])}: the item "${spec.id}" ${problem}.`;
    throw usageError('invalid-checklist', message, `Correct it in ${file}.`);
  }
  return checklist;
}

export function readChecklist(draft: Draft, name: string | undefined): CheckSpec[] {
  if (name === undefined) return [];
  const { text, file } = CHECKLISTS.read(draft, name);
  return parseChecklist(text, file).items ?? [];
}
