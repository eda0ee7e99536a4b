// What a retro or an ingest found becomes memory, by the weight of its evidence.

import validate from '../../configs/work/findings.schema.json?validator';
import { repoHolding } from '../across/pathspecs.js';
import type { Draft } from '../files/draft.js';
import { unique } from '../support/collections.js';
import { storedYaml } from '../workspace/stored-yaml.js';
import type { Workspace } from '../workspace/workspace.js';
import { isInForce, KINDS, type MemoryEntry, type MemoryKind, type MemoryStatus } from './entry.js';
import { extendScope, findSame } from './manage.js';
import { type StoredEntry, toEntry } from './read.js';
import { repoScope } from './scope.js';
import { appendEntry, updateEntry } from './write.js';

const FILES_TO_CONFIRM = 3;

export interface Finding extends Pick<StoredEntry, 'severity' | 'rationale' | 'fix_pattern' | 'detection_hint'> {
  kind: MemoryKind;
  text: string;
  /** `path` or `path:line`, from the workspace root. */
  evidence?: string[];
}

export interface Estimate {
  task: string;
  size?: string;
  estimated_hours: number;
  actual_hours: number;
}

export interface Findings {
  findings?: Finding[];
  estimates?: Estimate[];
}

export const parseFindings: (text: string, file: string) => Findings = storedYaml(
  'invalid-findings',
  validate,
  'Follow .ai/protocols/templates/findings.yaml. Put text that holds ": " in quotes.',
);

export interface Learned {
  id: string;
  text: string;
  status: MemoryStatus;
  /** How many files it has been seen in, by this work and earlier work. */
  files: number;
}

const filesOf = (evidence: readonly string[]): string[] => unique(evidence.map((place) => place.replace(/:\d+(-\d+)?$/, '')));

function scopesOfEvidence(workspace: Workspace, evidence: readonly string[]): string[] {
  const repos = evidence.flatMap((place) => repoHolding(workspace, place) ?? []);
  return unique(repos.map((repo) => repoScope(workspace, repo)));
}

function strengthen(draft: Draft, known: MemoryEntry, seen: string[], scopes: string[]): MemoryEntry {
  const evidence = unique([...known.evidence, ...seen]);
  const isProved = !isInForce(known) && filesOf(evidence).length >= FILES_TO_CONFIRM;
  return updateEntry(draft, extendScope(draft, known, scopes), {
    ...(evidence.length > known.evidence.length && { evidence }),
    ...(isProved && { status: 'confirmed' }),
  });
}

/** Evidence adds up from one retro to the next. The caller has checked that it exists. */
export function recordFinding(draft: Draft, workspace: Workspace, { kind, text, ...details }: Finding, source: string): Learned {
  const evidence = unique(details.evidence ?? []);
  const scopes = scopesOfEvidence(workspace, evidence);
  const known = findSame(draft, { kind, text });
  const status = kind === 'decision' || filesOf(evidence).length >= FILES_TO_CONFIRM ? undefined : 'candidate';
  const entry = known
    ? strengthen(draft, known, evidence, scopes)
    : appendEntry(draft, toEntry(kind, { ...details, [KINDS[kind].field]: text, applies_to: scopes, evidence, source, status }));
  return { id: entry.id, text: entry.text, status: entry.status, files: filesOf(entry.evidence).length };
}
