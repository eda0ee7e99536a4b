export { type AddedSkill, type AddSkillsFromOptions, type AddSkillsFromResult, addSkillsFrom } from './add-skills-from.js';
export type { ImportedItem } from './adoption.js';
export { type ImportAgentsOptions, type ImportAgentsResult, importAgents } from './import-agents.js';
