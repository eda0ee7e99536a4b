import { isInForce, type MemoryEntry } from '../../memory/entry.js';
import { readMemory } from '../../memory/read.js';
import { appliesToAny } from '../../memory/scope.js';
import { patternProblem, searchLines } from '../../support/line-search.js';
import { oneLine } from '../../support/words.js';
import { type Inspection, matcher } from './inspection.js';
import type { Found } from './verdict.js';

/** Scans the changed files with memory's detection hints. Only a new line can fail, so old debt blocks nobody. */
export async function checkHints(inspection: Inspection): Promise<Found> {
  const { workspace, draft, phase } = inspection.step;
  const entries = readMemory(draft).filter((entry) => entry.detectionHint && isInForce(entry));
  const changes = entries.length > 0 ? await inspection.changes() : [];
  const isEnforced = ({ enforcement, phases }: MemoryEntry): boolean =>
    phase.gate === 'strict' && enforcement === 'gate' && (phases.length === 0 || phases.includes(phase.id));
  const [faults, warnings]: [string[], string[]] = [[], []];
  for (const entry of entries) {
    const { id, text, fixPattern, detectionHint: hint = '' } = entry;
    const repos = new Set(inspection.repos().filter((repo) => appliesToAny(workspace, entry.appliesTo, [repo])));
    const isAbout = matcher(entry.files, { anyDepth: true });
    const files = new Map(changes.filter(({ repo, file }) => repos.has(repo) && isAbout(file)).map((file) => [file.path, file]));
    if (files.size === 0) continue;
    const problem = patternProblem(hint);
    const matches = problem ? undefined : searchLines(hint, [...files.values()]);
    const severe = isEnforced(entry) ? faults : warnings;
    if (!matches)
      severe.push(
        `The hint of ${id} ${problem ? `is not a regular expression (${problem})` : 'was too slow and was stopped'}, so nothing was checked with it.`,
      );
    const advice = `${id}: ${oneLine(text, 100)}${fixPattern ? ` (instead: ${oneLine(fixPattern, 100)})` : ''}`;
    for (const { path, line } of matches ?? []) {
      if (files.get(path)?.isAdded(line)) severe.push(`${path}:${line}: ${advice}`);
      else warnings.push(`${path}:${line}: ${advice} [not new]`);
    }
  }
  return { faults, warnings };
}
