import type { Progress } from '../support/progress.js';
import type { Workspace } from '../workspace/workspace.js';
import type { RepoResult } from './outcome.js';

export interface Updated {
  workspace: Workspace;
  repos: RepoResult[];
  progress?: Progress;
}

/**
 * The default export of `src/<capability>/after-update.ts`, which returns lines to show the user. It
 * also runs from hooks, so it must change no tracked file, and return at once when it has nothing to do.
 */
export type AfterUpdate = (updated: Updated) => Promise<string[]>;

/** The default export of `src/<capability>/status-notes.ts`: lines to show below the table of `status`. As quick. */
export type StatusNotes = (
  workspace: Workspace,
  commits: ReadonlyMap<string, string | null>,
  dirty: ReadonlySet<string>,
) => Promise<string[]>;
