export { type Graph, type GraphOptions, type GraphResult, graph } from '../graph/graph.js';
export type { Call, Endpoint, RepoFacts, Shape } from './facts.js';
export { type FindOptions as FindInMapOptions, type FindResult, findInMap } from './find.js';
export { checkMap, type Freshness, type FreshnessResult } from './freshness.js';
export { type MapOptions, type MapResult, map } from './map.js';
