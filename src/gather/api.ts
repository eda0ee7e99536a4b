export { type GatheredRepo, type GatherOptions, type GatherResult, gather } from './gather.js';
