import type { PlanResult } from '../files/plan.js';
import type { ErrorInfo } from '../support/errors.js';
import type { ModelSettings } from './settings.js';
import type { Usage } from './store.js';

export interface Estimate {
  calls: number;
  inputTokens: number;
  /** If every answer were as long as is allowed. */
  mostOutputTokens: number;
}

/** What `investigate` and `intel` both return. */
export interface ModelRunResult extends PlanResult {
  model: string;
  usage: Usage;
  /** In a dry run, the calls that a real one would make. */
  estimate?: Estimate;
  /** Why the run ended early. The code `budget` is no failure. */
  stopped?: ErrorInfo;
}

/** `sizes` holds the estimated tokens of each call. */
export function estimateOf(sizes: readonly number[], { outputTokens }: ModelSettings): Estimate {
  return {
    calls: sizes.length,
    inputTokens: sizes.reduce((sum, size) => sum + size, 0),
    mostOutputTokens: sizes.length * outputTokens,
  };
}
