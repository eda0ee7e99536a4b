export const MEMORY_FOLDER = '.ai/memory';

export const KIND_NAMES = ['convention', 'anti-pattern', 'decision'] as const;
export type MemoryKind = (typeof KIND_NAMES)[number];

/** The worst first. */
export const SEVERITIES = ['critical', 'high', 'medium', 'low'] as const;
export type Severity = (typeof SEVERITIES)[number];

export const STATUSES = ['confirmed', 'candidate', 'active', 'superseded'] as const;
export type MemoryStatus = (typeof STATUSES)[number];

interface KindRow {
  file: string;
  /** The top-level key of its list. */
  list: 'conventions' | 'anti_patterns' | 'decisions';
  prefix: string;
  /** The field that holds what an entry says. */
  field: 'rule' | 'description' | 'title';
  /** The status of an entry that is in force, and of one that states none. */
  inForce: MemoryStatus;
  about: string;
}

export const KINDS: Record<MemoryKind, KindRow> = {
  convention: {
    file: `${MEMORY_FOLDER}/conventions.yaml`,
    list: 'conventions',
    prefix: 'conv',
    field: 'rule',
    inForce: 'confirmed',
    about: 'Conventions: how we do things.',
  },
  'anti-pattern': {
    file: `${MEMORY_FOLDER}/anti-patterns.yaml`,
    list: 'anti_patterns',
    prefix: 'ap',
    field: 'description',
    inForce: 'confirmed',
    about: 'Anti-patterns: what has hurt us, and what to do instead.',
  },
  decision: {
    file: `${MEMORY_FOLDER}/decisions.yaml`,
    list: 'decisions',
    prefix: 'dec',
    field: 'title',
    inForce: 'active',
    about: 'Decisions, with their reasons.',
  },
};

/** A convention, anti-pattern or decision. */
export interface MemoryEntry {
  /** Empty for an entry that someone wrote without one. */
  id: string;
  kind: MemoryKind;
  /** Its rule, description or title. */
  text: string;
  status: MemoryStatus;
  /** `workspace`, `group:<name>` or `repo:<name>`. */
  appliesTo: string[];
  /** The agents that are told of it. None means all. */
  roles: string[];
  /** With `gate`, a match of the hint on a new line fails a strict gate. */
  enforcement: 'advisory' | 'gate';
  /** The phases whose gates enforce it. None means all. */
  phases: string[];
  /** A regular expression for a line that breaks it. */
  detectionHint?: string;
  /** Globs, within a repo, of the files that the hint is for. */
  files: string[];
  severity?: Severity;
  fixPattern?: string;
  rationale?: string;
  supersededBy?: string;
  examples: string[];
  /** Where it was seen, as `path:line` from the workspace root. */
  evidence: string[];
  /** The work item that taught it. */
  source?: string;
}

export const isInForce = (entry: MemoryEntry): boolean => entry.status === KINDS[entry.kind].inForce;

/** Texts with one key say the same, whatever their case, spacing, quotes and full stop. */
export function wordingKey(text: string): string {
  return text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[`"'‘’“”]/g, '')
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/[.!]$/, '');
}

declare module '../workspace/config.js' {
  interface WorkspaceConfig {
    memory?: { autoPromote?: boolean; layerTokens?: number; promptTokens?: number };
  }
}
