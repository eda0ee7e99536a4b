import { diff3Merge } from 'node-diff3';

export interface MergeSide {
  label: string;
  text: string;
}

/** A three-way merge by lines. Conflicts are written with git's markers. */
export function mergeText(base: string, ours: MergeSide, theirs: MergeSide): { text: string; conflicted: boolean } {
  const regions = diff3Merge(ours.text.split('\n'), base.split('\n'), theirs.text.split('\n'), { excludeFalseConflicts: true });
  const lines = regions.flatMap(({ ok, conflict }) =>
    conflict ? [`<<<<<<< ${ours.label}`, ...conflict.a, '=======', ...conflict.b, `>>>>>>> ${theirs.label}`] : (ok ?? []),
  );
  return { text: lines.join('\n'), conflicted: regions.some((region) => region.conflict) };
}
