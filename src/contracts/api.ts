export { type AffectedOptions, type AffectedResult, affected } from './affected.js';
export type { ContractChange } from './changes.js';
export { type CheckOptions, type CheckResult, checkContracts } from './check.js';
export { type DiffResult, diffContracts } from './diff.js';
export type { ContractItem } from './report.js';
