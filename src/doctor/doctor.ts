import { unique } from '../support/collections.js';
import { errorInfo, MetarepoError } from '../support/errors.js';
import { SILENT } from '../support/progress.js';
import { exclusively } from '../workspace/exclusive.js';
import { requireRoot, type WorkspaceOptions } from '../workspace/root.js';
import { openWorkspace, type Workspace } from '../workspace/workspace.js';
import { type DoctorCheck, type Finding, finding } from './check.js';
import { machineFindings } from './checks/machine.js';

const MODULES = import.meta.glob<{ default: DoctorCheck[] }>('../*/doctor-checks.ts');
const LEVELS = ['error', 'warning', 'not-checked'] as const;

export interface DoctorOptions extends WorkspaceOptions {
  /** Put right what can be, with no loss and no network. */
  fix?: boolean;
  /** Also try each connector's login. */
  connectors?: boolean;
}

export interface ReportedFinding extends Omit<Finding, 'fix'> {
  check: string;
  /** Whether `doctor --fix` deals with it. */
  fixable: boolean;
}

export interface DoctorResult {
  /** Each check that applies here, with its worst finding. */
  checks: { name: string; outcome: 'ok' | Finding['level'] }[];
  findings: ReportedFinding[];
  /** What `fix` put right. */
  fixed: ReportedFinding[];
}

type Examination = Map<string, Finding[]>;

function asFinding(error: unknown, prefix = ''): Finding {
  const { code, message, hint } = errorInfo(error);
  return finding('error', code, prefix + message, hint);
}

/** The basics first, since the other checks build on them. */
async function loadChecks(): Promise<DoctorCheck[]> {
  const isBasic = (file: string): number => Number(/^(\.\.\/doctor|\.)\//.test(file));
  const loaders = Object.entries(MODULES).sort(([a], [b]) => isBasic(b) - isBasic(a));
  return (await Promise.all(loaders.map(async ([, load]) => (await load()).default))).flat();
}

async function examine(root: string, checks: readonly DoctorCheck[], { progress = SILENT }: DoctorOptions): Promise<Examination> {
  const found: Examination = new Map([['Node and git', await machineFindings(root)]]);
  if (found.get('Node and git')?.some(({ code }) => code === 'git-missing')) return found;
  let workspace: Workspace;
  try {
    workspace = openWorkspace({ root });
  } catch (error) {
    if (!(error instanceof MetarepoError) || error.code === 'newer-format') throw error;
    const rest = finding(
      'not-checked',
      'unreadable',
      'Every other check needs the registry and the settings.',
      'Correct them, then run it again.',
    );
    return found.set('registry', [asFinding(error), rest]);
  }
  const results = await Promise.all(
    checks.map(async (check) =>
      Promise.resolve()
        .then(() => check.run(workspace, progress))
        .catch((error) => [asFinding(error)]),
    ),
  );
  const seen = new Set<string>();
  for (const [index, { name }] of checks.entries()) {
    // One broken file can stop several checks, and is still one finding.
    const fresh = results[index]?.filter(({ message }) => !seen.has(message) && seen.add(message));
    if (fresh && (fresh.length > 0 || results[index]?.length === 0)) found.set(name, [...(found.get(name) ?? []), ...fresh]);
  }
  return found;
}

function flatten(examination: Examination): ReportedFinding[] {
  return [...examination].flatMap(([check, findings]) =>
    findings
      .toSorted((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level))
      .map(({ fix, ...rest }) => ({ check, ...rest, fixable: !!fix })),
  );
}

/** Runs each fix once. Returns why those that failed did. */
function applyFixes(root: string, examination: Examination, options: DoctorOptions): Promise<Finding[]> {
  return exclusively(root, options, async () => {
    const failures: Finding[] = [];
    for (const fix of unique([...examination.values()].flat().flatMap((found) => found.fix ?? []))) {
      await fix(openWorkspace({ root })).catch((error) => failures.push(asFinding(error, 'A fix failed: ')));
    }
    return failures;
  });
}

/** Checks the workspace, its clones and its docs. Without `fix` it changes nothing. */
export async function doctor(options: DoctorOptions = {}): Promise<DoctorResult> {
  const root = requireRoot(options);
  const checks = (await loadChecks()).filter((check) => options.connectors || !check.reachesServices);
  let examination = await examine(root, checks, options);
  const fixable = options.fix ? flatten(examination).filter((found) => found.fixable) : [];
  if (fixable.length > 0) {
    const failures = await applyFixes(root, examination, options);
    examination = await examine(root, checks, options);
    if (failures.length > 0) examination.set('fixes', failures);
  }
  const findings = flatten(examination);
  const outcomeOf = (own: Finding[]): Finding['level'] | undefined =>
    LEVELS.find((level) => own.some((found) => found.level === level));
  const remains = (old: ReportedFinding): boolean =>
    findings.some(({ check, code, path }) => check === old.check && code === old.code && path === old.path);
  return {
    checks: [...examination].map(([name, own]) => ({ name, outcome: outcomeOf(own) ?? 'ok' })),
    findings,
    fixed: fixable.filter((old) => !remains(old)),
  };
}
