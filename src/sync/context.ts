import type { Draft } from '../files/draft.js';
import type { Owner } from '../ownership/owner.js';
import type { Skills } from '../skills/read.js';
import type { Subagents } from '../subagents/subagent.js';
import type { Tool } from '../tools/tool.js';
import type { Workspace } from '../workspace/workspace.js';
import type { Contribution } from './contribution.js';

/** What each step of a sync works from. */
export interface SyncContext {
  draft: Draft;
  workspace: Workspace;
  tools: Tool[];
  skills: Skills;
  subagents: Subagents;
  extras: Required<Contribution>;
  owner: Owner;
}
