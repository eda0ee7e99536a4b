export { type IntelOptions, type IntelResult, intel, type LearntRepo, type TicketResult } from './intel.js';
