export { type ImportFileResult, type ImportOptions, importClones, importManifest } from './import.js';
export { type FoundRepo, type ImportResult, importRepos } from './register.js';
