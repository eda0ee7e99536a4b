export type { FileOutcome } from './merge-shipped.js';
export { type UpgradeOptions, type UpgradeResult, upgrade } from './upgrade.js';
