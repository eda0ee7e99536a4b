import type { Draft } from '../files/draft.js';
import { formatYaml } from '../files/yaml.js';
import { groupBy } from '../support/collections.js';
import { MEMORY_FOLDER } from './entry.js';
import { type Estimate, parseFindings } from './findings.js';

/** One file to a work item, so that two retros never conflict. */
const FOLDER = `${MEMORY_FOLDER}/calibration`;
const SIZES = ['all', 'XS', 'S', 'M', 'L', 'XL'];

export interface Calibration {
  /** A story size, or `all`. */
  size: string;
  samples: number;
  /** The median of actual hours over estimated hours. */
  ratio: number;
}

export function recordEstimates(draft: Draft, workId: string, estimates: readonly Estimate[]): void {
  if (estimates.length > 0) draft.writeText(`${FOLDER}/${workId}.yaml`, formatYaml({ formatVersion: 1, estimates }));
}

function summarize(size: string, estimates: readonly Estimate[]): Calibration {
  const ratios = estimates.map((estimate) => estimate.actual_hours / estimate.estimated_hours).sort((a, b) => a - b);
  const median = ((ratios[Math.floor((ratios.length - 1) / 2)] ?? 0) + (ratios[Math.floor(ratios.length / 2)] ?? 0)) / 2;
  return { size, samples: ratios.length, ratio: Number(median.toFixed(2)) };
}

export function readCalibration(draft: Draft): Calibration[] {
  const files = draft.filesBelow(FOLDER).filter((file) => file.endsWith('.yaml'));
  const all = files.flatMap((file) => parseFindings(draft.readText(file) ?? '', file).estimates ?? []);
  if (all.length === 0) return [];
  const sized = groupBy(all, ({ size }) => size).set('all', all);
  return SIZES.flatMap((size) => (sized.has(size) ? [summarize(size, sized.get(size) ?? [])] : []));
}

export function describeCalibration(calibration: readonly Calibration[]): string {
  const figures = calibration.map(({ size, samples, ratio }) => `${size} ${ratio}× (${samples})`);
  return `Actual time over estimate, by size (and number of samples): ${figures.join(', ')}.`;
}
