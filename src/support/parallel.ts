import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';

/** Enough short local processes at once to keep every core busy. */
export const LOCAL_JOBS: number = Math.min(16, availableParallelism() * 2 + 2);

/** Maps with at most `jobs` calls under way, keeping the order. */
export function mapParallel<Item, Result>(
  items: readonly Item[],
  jobs: number,
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  return pLimit(jobs).map(items, (item) => work(item));
}
