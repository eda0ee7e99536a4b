// Approval is not here: it takes a person at a terminal.
export { type DoneResult, finishWork } from './done.js';
export { type Review, reviewWork } from './gate/review.js';
export type { CheckResult } from './gate/verdict.js';
export { decideWork, logWork } from './journal.js';
export { listWork, type WorkSummary } from './list.js';
export { type Briefing, resumeWork, type WorkStatus, workStatus } from './overview.js';
export { workPrompt } from './prompt.js';
export { advanceWork, judgeWork, reopenWork } from './protocols/advance.js';
export { type StartOptions, type StartResult, startWork } from './start.js';
export { beginStory, finishStory } from './stories/progress.js';
export { solveWork } from './stories/write.js';
