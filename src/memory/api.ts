export type { MemoryEntry, MemoryKind } from './entry.js';
export { exportMemory, importMemory } from './exchange.js';
export { type AddMemoryOptions, addMemory, promoteMemory, removeMemory, supersedeMemory } from './manage.js';
export { listMemory, type MemorySummary, summarizeMemory } from './overview.js';
export { fixMemory } from './repair.js';
