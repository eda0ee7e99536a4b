import type { Draft } from '../files/draft.js';
import type { Ledger } from '../workspace/lock-file.js';

/** The state of one round of writing: what we owned before, and what we have claimed so far. */
export interface Claims {
  draft: Draft;
  previous: Ledger;
  next: Ledger;
  /** Overwrite generated files and values that someone edited. */
  force: boolean;
}
