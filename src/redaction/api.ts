export { type Finding, type FindOptions, findSecrets, type RedactOptions, redactText } from './redact.js';
export type { RedactionSettings } from './rules.js';
