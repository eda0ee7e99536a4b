export { detectStack } from './detect.js';
export { type AddStacksOptions, addStacks, type RepoStack } from './record.js';
export type { DetectedStack } from './stack.js';
