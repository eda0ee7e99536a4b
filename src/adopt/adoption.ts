import type { Draft } from '../files/draft.js';

export interface ImportedItem {
  kind: 'skill' | 'rule' | 'agent' | 'mcp';
  name: string;
  /** Where it was, and where it is now. */
  from: string;
  to?: string;
  /** `duplicate`: the same was already there. `left`: it stays where it was, for the reason in `detail`. */
  outcome: 'imported' | 'duplicate' | 'left';
  detail?: string;
}

/** One run of `import --agents`. */
export interface Adoption {
  draft: Draft;
  /** The folder that holds the tools' files, and those of its files that people wrote. */
  folder: string;
  files: string[];
  /** Whether that folder is the workspace itself, so that originals give way to generated files. */
  inPlace: boolean;
  items: ImportedItem[];
  /** The tools whose files were taken, and which must go on getting them. */
  tools: Set<string>;
}

/** The first of `name`, `name-tool`, `name-tool-2` and so on that is free or holds the same. */
export function freeName(
  name: string,
  tool: string,
  state: (name: string) => 'free' | 'same' | 'taken',
): { name: string; isSame: boolean } {
  for (let attempt = 0; ; attempt++) {
    const suffix = ['', `-${tool}`][attempt] ?? `-${tool}-${attempt}`;
    const candidate = name.slice(0, 64 - suffix.length).replace(/-$/, '') + suffix;
    const found = state(candidate);
    if (found !== 'taken') return { name: candidate, isSame: found === 'same' };
  }
}
