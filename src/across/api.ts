export { type ExecOptions, exec, type RepoRun, type RunResult } from './exec.js';
export { type FocusOptions, type FocusResult, focus } from './focus.js';
export type { GitBatchOptions, GitBatchResult } from './git/batch.js';
export { gitCheckout } from './git/checkout.js';
export { gitAdd, gitCommit } from './git/commit.js';
export { gitPull, gitPush, gitSync } from './git/exchange.js';
export { type GrepOptions, type GrepResult, grep } from './grep.js';
export { listTasks, type RunTaskOptions, runTask } from './tasks.js';
