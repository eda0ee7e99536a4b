export { type ExecOptions, exec, type RepoRun, type RunResult } from './exec.js';
export { listTasks, type RunTaskOptions, runTask } from './tasks.js';
