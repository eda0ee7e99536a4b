import { Draft } from '../files/draft.js';
import type { Problem } from '../files/plan.js';
import { usageError } from '../support/errors.js';
import { suggest } from '../support/words.js';
import type { WorkspaceOptions } from '../workspace/root.js';
import { hasSelectors, selectRepos } from '../workspace/selection.js';
import { openWorkspace } from '../workspace/workspace.js';
import { type Calibration, readCalibration } from './calibration.js';
import { KIND_NAMES, type MemoryEntry, type MemoryKind, type MemoryStatus } from './entry.js';
import { readMemory } from './read.js';
import { memoryProblems } from './repair.js';
import { appliesToAny, isForRole, type Offer, workspaceOffers } from './scope.js';

export interface MemorySummary {
  conventions: { confirmed: number; candidate: number };
  antiPatterns: { confirmed: number; candidate: number };
  decisions: { active: number; superseded: number };
  offers: Offer[];
  calibration: Calibration[];
  problems: Problem[];
}

export function summarizeMemory(options: WorkspaceOptions = {}): MemorySummary {
  const workspace = openWorkspace(options);
  const draft = new Draft(workspace.root);
  const entries = readMemory(draft);
  const count = (kind: MemoryKind, status: MemoryStatus): number =>
    entries.filter((entry) => entry.kind === kind && entry.status === status).length;
  return {
    conventions: { confirmed: count('convention', 'confirmed'), candidate: count('convention', 'candidate') },
    antiPatterns: { confirmed: count('anti-pattern', 'confirmed'), candidate: count('anti-pattern', 'candidate') },
    decisions: { active: count('decision', 'active'), superseded: count('decision', 'superseded') },
    offers: workspaceOffers(workspace, entries),
    calibration: readCalibration(draft),
    problems: memoryProblems(draft, workspace),
  };
}

export interface ListMemoryOptions extends WorkspaceOptions {
  /** A kind, or its plural. */
  kind?: string;
  status?: MemoryStatus;
  /** Only what holds for these, which includes what holds for the workspace. */
  repo?: string[];
  group?: string[];
  role?: string;
}

export function listMemory(options: ListMemoryOptions = {}): { entries: MemoryEntry[]; problems: Problem[] } {
  const { status, role } = options;
  const workspace = openWorkspace(options);
  const kind = KIND_NAMES.find((name) => [name, `${name}s`].includes(options.kind ?? ''));
  if (options.kind && !kind)
    throw usageError('usage', `There is no kind of memory "${options.kind}".`, suggest(options.kind, KIND_NAMES));
  const repos = hasSelectors(options) ? selectRepos(workspace, options).repos : undefined;
  const draft = new Draft(workspace.root);
  const entries = readMemory(draft).filter(
    (entry) =>
      (!kind || entry.kind === kind) &&
      (!status || entry.status === status) &&
      (!role || isForRole(entry.roles, role)) &&
      (!repos || appliesToAny(workspace, entry.appliesTo, repos)),
  );
  return { entries, problems: memoryProblems(draft, workspace).map((problem) => ({ ...problem, level: 'warning' })) };
}
