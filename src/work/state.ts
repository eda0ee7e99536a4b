import validate from '../../configs/work/state.schema.json?validator';
import { formatYaml } from '../files/yaml.js';
import { storedYaml } from '../workspace/stored-yaml.js';

export const WORK_FORMAT = 1;

export interface PhaseRecord {
  phase: string;
  started: string;
  ended?: string;
  /** `reported`: an auto gate did not pass. `reopened`: the work went back to an earlier phase. */
  outcome?: 'approved' | 'passed' | 'overridden' | 'reported' | 'reopened' | 'abandoned';
  /** The person who approved it. */
  approver?: string;
  /** Who ended it without an approval. */
  by?: string;
  reason?: string;
  /** The checks that had not passed. */
  unmet?: string[];
}

/** An artifact as it was last approved. It is a draft whenever its content differs. */
export interface Approval {
  phase: string;
  version: number;
  /** Missing once its phase is reopened. */
  hash?: string;
  /** What it held then, so that approving it unchanged makes no new version. */
  previous?: string;
  frozen?: boolean;
  approver?: string;
}

export interface Judgement {
  verdict: 'pass' | 'warn' | 'fail';
  reason: string;
  by: string;
  at: string;
  /** The fingerprint of what was judged. */
  subject: string;
}

export interface RepoRecord {
  /** Its commit when the work started. */
  base?: string;
  /** The branch that the work was last seen on. */
  branch?: string;
  /** For a repo without stories. */
  status?: 'in-progress' | 'done';
  /** A mark for each changed file as it was when the repo was finished, so that a later edit shows. */
  sealed?: string;
}

/** What the CLI keeps about an item, in state.yaml. What people write is in the tracking document. */
export interface WorkState {
  protocol?: string;
  packs: string[];
  /** Folders, from the workspace root, that the work is confined to. */
  scope: string[];
  /** Who has worked on it, as git names them. */
  people: string[];
  repos: Record<string, RepoRecord>;
  phases: PhaseRecord[];
  artifacts: Record<string, Approval>;
  /** By `<phase>/<check>`. */
  judgements: Record<string, Judgement>;
  waves: { repos: string[]; completed: string }[];
  /** Failures between waves that someone chose to go past. */
  overrides: { step: string; unmet: string[]; reason: string; by: string; at: string }[];
  /** For each document that an ingest amends, the lines that people wrote in it. */
  kept: Record<string, string[]>;
}

const parse = storedYaml<Partial<WorkState>>(
  'invalid-work-state',
  validate,
  'Restore it with git. It is not for editing by hand.',
);

export function parseState(text: string, file: string): WorkState {
  const empty = { packs: [], scope: [], people: [], repos: {}, phases: [], artifacts: {}, judgements: {} };
  return { protocol: undefined, ...empty, waves: [], overrides: [], kept: {}, ...parse(text, file) };
}

export function formatState(state: WorkState): string {
  const used = Object.entries(state).filter(([, value]) => typeof value !== 'object' || Object.keys(value).length > 0);
  return `# Kept by \`metarepo work\`. Write in the tracking document instead.\n${formatYaml({ formatVersion: WORK_FORMAT, ...Object.fromEntries(used) })}`;
}

/** Undefined for an item with no protocol, or one that has finished it. */
export function openPhase({ phases }: WorkState): PhaseRecord | undefined {
  const last = phases.at(-1);
  return last?.ended ? undefined : last;
}

export const now = (): string => new Date().toISOString().replace(/\.\d+/, '');

/** The date where the user is. */
export function today(): string {
  return new Date(Date.now() - new Date().getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}
