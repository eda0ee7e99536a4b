import path from 'node:path';
import { yamlPlace } from '../files/yaml-checked.js';
import { recordEstimates } from '../memory/calibration.js';
import { type Finding, type Findings, type Learned, parseFindings, recordFinding } from '../memory/findings.js';
import { offerOrWiden, type Widening } from '../memory/manage.js';
import { patternProblem } from '../support/line-search.js';
import { hasPlaceholder, placeProblem } from './gate/documents.js';
import type { Found } from './gate/verdict.js';
import { ITEM_FILES } from './layout.js';
import type { Work } from './open.js';
import { writtenStories } from './stories/story.js';

function read({ draft, item }: Work): Findings & { placeOf(index: number): string } {
  const file = `${item.folder}/${ITEM_FILES.findings}`;
  const text = draft.readText(file) ?? '';
  return { ...parseFindings(text, file), placeOf: (index) => yamlPlace(text, file, ['findings', index]) };
}

/** Why a finding cannot become memory at all. */
function flawOf({ kind, text, rationale, detection_hint: hint }: Finding): string | undefined {
  if (!text.trim() || hasPlaceholder(text)) return 'has no text of its own';
  if (kind === 'decision' && !rationale?.trim()) return 'is a decision with no rationale';
  return hint && patternProblem(hint) ? `has a hint that is not a regular expression: ${patternProblem(hint)}` : undefined;
}

export function checkFindings(work: Work): Found {
  const { findings = [], placeOf } = read(work);
  const faults = findings.flatMap((finding, index) => {
    const { kind, evidence = [] } = finding;
    const missing = evidence.map((place) => placeProblem(work, place) && `cites ${place}, which ${placeProblem(work, place)}`);
    const causes = [flawOf(finding), kind !== 'decision' && evidence.length === 0 && 'has no evidence', ...missing];
    return causes.flatMap((cause) => (cause ? `${placeOf(index)}: this finding ${cause}.` : []));
  });
  return { faults };
}

export interface Lessons extends Widening {
  learned: Learned[];
  /** How many estimates were added to the calibration. */
  estimates: number;
}

/** An auto gate lets faults through, so only evidence that exists counts, and a finding with none is left out. */
export function applyFindings(work: Work): Lessons {
  const { workspace, draft, item } = work;
  const { findings = [], estimates = [] } = read(work);
  const learned = findings.flatMap((finding) => {
    const evidence = (finding.evidence ?? [])
      .map((place) => path.posix.normalize(place))
      .filter((place) => !placeProblem(work, place));
    const isUsable = !flawOf(finding) && (evidence.length > 0 || finding.kind === 'decision');
    return isUsable ? recordFinding(draft, workspace, { ...finding, evidence }, item.id) : [];
  });
  const timed = writtenStories(work).flatMap(({ id, size, estimateHours, actualHours }) =>
    estimateHours && actualHours && !estimates.some(({ task }) => task === id)
      ? { task: id, size, estimated_hours: estimateHours, actual_hours: actualHours }
      : [],
  );
  recordEstimates(draft, item.id, [...timed, ...estimates]);
  return { learned, estimates: timed.length + estimates.length, ...offerOrWiden(draft, workspace) };
}
