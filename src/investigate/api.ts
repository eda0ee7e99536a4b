export type { Usage } from '../model/store.js';
export { type NoteMatch, type SearchNotesOptions, searchNotes } from '../notes/search.js';
export { addPrompt } from '../prompts/add.js';
export { type InvestigatedRepo, type InvestigateOptions, type InvestigateResult, investigate } from './investigate.js';
export { type ScheduleOptions, type ScheduleResult, scheduleInvestigation } from './queue/schedule.js';
export { runWorker, type WorkerOptions } from './queue/worker.js';
