import { type AgentAnswers, agentGenerator } from '../../generators/agent.js';
import { type GroupAnswers, groupGenerator } from '../../generators/group.js';
import { type SkillAnswers, skillGenerator } from '../../generators/skill.js';
import { toolGenerator } from '../../generators/tool.js';
import type { PlanResult } from '../files/plan.js';
import { runGenerator } from '../generate/run.js';
import { skillFile } from '../skills/read.js';
import { subagentFile } from '../subagents/read.js';
import { type ChangeOptions, changeWorkspace } from '../sync/change-workspace.js';
import { LAYOUT } from '../workspace/layout.js';

export function addGroup({ name, description, ...options }: GroupAnswers & ChangeOptions): Promise<PlanResult> {
  return changeWorkspace(options, (draft) => runGenerator(draft, groupGenerator, { name, description }));
}

export async function addSkill({
  name,
  description,
  group,
  ...options
}: SkillAnswers & ChangeOptions): Promise<PlanResult & { path: string }> {
  const result = await changeWorkspace(options, (draft) => runGenerator(draft, skillGenerator, { name, description, group }));
  return { path: skillFile(name), ...result };
}

export async function addAgent(options: AgentAnswers & ChangeOptions): Promise<PlanResult & { path: string }> {
  const { name, description, readOnly, role, model, team } = options;
  const answers = { name, description, readOnly, role, model, team };
  const result = await changeWorkspace(options, (draft) => runGenerator(draft, agentGenerator, answers));
  return { path: name ? subagentFile(name) : LAYOUT.config, ...result };
}

export function addTools({ ids, ...options }: { ids: string[] } & ChangeOptions): Promise<PlanResult> {
  return changeWorkspace(options, (draft) => runGenerator(draft, toolGenerator, { ids }));
}
