// The package's exports: the same functions that the CLI and the MCP server call. They return data and print nothing.

export * from './across/api.js';
export type { RepoResult } from './clones/outcome.js';
export { type SetupOptions, type SetupResult, setup } from './clones/setup.js';
export { type ListResult, list, type RepoStatus, type StatusResult, status } from './clones/status.js';
export { type UpdateOptions, type UpdateResult, update } from './clones/update.js';
export { type CreateOptions, type CreateResult, create } from './create/create.js';
export type { ChangeSummary, PlanResult, Problem } from './files/plan.js';
export * from './import/api.js';
export { addGroup, addSkill, addTools } from './manage/add.js';
export { type AddRepoOptions, type AddRepoResult, addRepo } from './manage/add-repo.js';
export { removeGroup, removeSkill, removeTools } from './manage/remove.js';
export { type RemoveRepoOptions, type RemoveRepoResult, removeRepo } from './manage/remove-repo.js';
export { type ErrorInfo, MetarepoError } from './support/errors.js';
export type { Progress } from './support/progress.js';
export { type SyncOptions, type SyncResult, sync } from './sync/sync.js';
export * from './trees/api.js';
export type { WorkspaceConfig } from './workspace/config.js';
export type { Group, RegistryEntry, Repo } from './workspace/registry.js';
export type { WorkspaceOptions } from './workspace/root.js';
export { type Selection, type SelectionFlags, selectRepos } from './workspace/selection.js';
export { openWorkspace, type Workspace } from './workspace/workspace.js';
