import { type ErrorInfo, failure, usageError } from '../../support/errors.js';
import { someOf } from '../../support/words.js';
import { requireReason } from '../journal.js';
import type { CheckKind } from '../protocols/checklist.js';
import type { GateMode } from '../protocols/protocol.js';

export type Status = 'PASS' | 'WARN' | 'FAIL' | 'PENDING';

/** What a check found. With none of these, it passed. */
export interface Found {
  faults?: string[];
  /** Worth knowing, but never a failure. */
  warnings?: string[];
  /** Why nobody can say yet. */
  pending?: string;
  /** What passed. */
  note?: string;
}

export interface CheckResult {
  id: string;
  kind: CheckKind;
  title: string;
  blocking: boolean;
  status: Status;
  details: string[];
  /** For an artifact, its file. */
  path?: string;
}

export interface Verdict {
  verdict: Status;
  /** Nothing that blocks has failed or is pending. */
  passed: boolean;
  checks: CheckResult[];
}

const MOST_DETAILS = 50;

export function resultOf(
  check: Omit<CheckResult, 'status' | 'details'>,
  { faults = [], warnings = [], pending, note }: Found,
): CheckResult {
  const status =
    faults.length > 0 ? (check.blocking ? 'FAIL' : 'WARN') : pending ? 'PENDING' : warnings.length > 0 ? 'WARN' : 'PASS';
  const details = [...faults, pending, ...warnings, status === 'PASS' && note].filter((line) => typeof line === 'string');
  const more = details.length > MOST_DETAILS ? [`and ${details.length - MOST_DETAILS} more`] : [];
  return { ...check, status, details: [...details.slice(0, MOST_DETAILS), ...more] };
}

export function verdictOf(checks: CheckResult[]): Verdict {
  const blocks = (status: Status): boolean => checks.some((check) => check.blocking && check.status === status);
  const verdict = blocks('FAIL')
    ? 'FAIL'
    : blocks('PENDING')
      ? 'PENDING'
      : checks.some(({ status }) => status !== 'PASS')
        ? 'WARN'
        : 'PASS';
  return { verdict, passed: verdict === 'PASS' || verdict === 'WARN', checks };
}

const idsWith = (checks: readonly CheckResult[], ...statuses: Status[]): string[] =>
  checks.filter(({ blocking, status }) => blocking && statuses.includes(status)).map(({ id }) => id);

export const unmetIn = (checks: readonly CheckResult[]): string[] => idsWith(checks, 'FAIL', 'PENDING');

export interface Override {
  /** Go past the failure of a flexible gate. Needs `reason`. */
  override?: boolean;
  reason?: string;
}

/** The rules of the modes. It refuses a bad override at once, before any slow check runs. Undefined means "stay". */
export function decide(
  mode: GateMode,
  { override, reason }: Override,
): (verdict: Verdict) => 'passed' | 'overridden' | 'reported' | undefined {
  if (override && mode === 'strict')
    throw failure(
      'no-override',
      'This gate is strict, so it cannot be overridden.',
      'Fix what fails. Then a person approves it.',
    );
  if (override) requireReason(reason, 'An override');
  else if (reason !== undefined) throw usageError('usage', '--reason is for an override.', 'Add --override, or leave it out.');
  return ({ passed }) =>
    passed ? 'passed' : mode === 'auto' || mode === 'none' ? 'reported' : override ? 'overridden' : undefined;
}

/** `command` is the one that can override it. */
export function gateFailure(
  what: string,
  command: string,
  { id, gate, checks }: Verdict & { id: string; gate: GateMode },
): ErrorInfo {
  const [failed, pending] = [idsWith(checks, 'FAIL'), idsWith(checks, 'PENDING')];
  const message = [failed.length > 0 && `failed: ${someOf(failed)}`, pending.length > 0 && `pending: ${someOf(pending)}`]
    .filter(Boolean)
    .join('; ');
  const judge = `A reviewer records a verdict with \`yarn metarepo work judge ${id} ${pending[0]} pass|warn|fail --reason "<why>"\`.`;
  const override = gate === 'flexible' ? ` To go on regardless, use \`work ${command}\` with --override --reason "<why>".` : '';
  return {
    code: failed.length > 0 ? 'gate-failed' : 'gate-pending',
    message: `${what} did not pass (${message}).`,
    hint: failed.length > 0 ? `Fix what is listed, and run this again.${override}` : judge,
  };
}
