// Puts one repo's whole bridge on its site.
import { joinPath } from '../files/paths.js';
import type { Skill } from '../skills/read.js';
import { renderWrapper } from '../skills/wrapper.js';
import { subagentPlaces, writeSubagents } from '../subagents/write.js';
import { unique } from '../support/collections.js';
import { writeToolSettings } from '../sync/tool-files.js';
import { skillFolders } from '../tools/chosen.js';
import { writeReadGuards } from '../tools/read-guard.js';
import type { Tool } from '../tools/tool.js';
import { LAYOUT } from '../workspace/layout.js';
import type { OuterContext } from './outer-context.js';
import { deliverLayers, opencodeConfig, RECIPE_ENTRIES } from './recipes.js';
import type { Site } from './site.js';

const SKILL_INDEX: Skill = {
  name: 'workspace-skills',
  description: "Lists the workspace's skills. Use it at the start of any task, to find and follow the skill for that task.",
  file: `${LAYOUT.skills}/README.md`,
  fields: {},
};

/** The names at the top of a repo under which a bridge for these tools may write. */
export function bridgeEntries(tools: readonly Tool[]): string[] {
  const paths = tools.flatMap(({ skills = [], agents = [], settings = [], mcp, bridge, readHook }) => [
    ...skills,
    ...agents.map(({ folder }) => folder),
    ...[...settings, mcp, bridge, readHook].flatMap((place) => (typeof place === 'object' ? place.file : [])),
  ]);
  return unique([...RECIPE_ENTRIES, ...paths.map((file) => file.split('/')[0] ?? file)]);
}

function offerSkills(site: Site, outer: OuterContext): void {
  const skills = outer.hasSkillIndex ? [SKILL_INDEX] : outer.skills();
  for (const folder of skillFolders(outer.tools)) {
    site.watchFolder(folder);
    for (const skill of skills)
      site.skill(joinPath(folder, skill.name, 'SKILL.md'), renderWrapper(skill, outer.repo.path, folder).text);
  }
}

/** A tool's settings as they apply inside a repo, where its recipe has already set some. */
function inRepo(site: Site, tool: Tool): Tool {
  const { bridge, mcp } = tool;
  if (bridge === 'claude') return { ...tool, mcp: undefined };
  if (bridge === 'gemini') return { ...tool, settings: [] };
  return bridge === 'opencode' && mcp ? { ...tool, settings: [], mcp: { ...mcp, file: opencodeConfig(site) ?? mcp.file } } : tool;
}

/** Returns the ids of the tools that get the outer layers. */
export function furnish(site: Site, outer: OuterContext): string[] {
  const { tools, toRoot, servers, broken } = outer;
  // What is the same in every repo comes first, so that those edits are remembered.
  for (const tool of tools) writeToolSettings(site, inRepo(site, tool), servers);
  for (const tool of tools) writeReadGuards(site, tool, outer.guardRead);
  const reached = tools.filter((tool) => deliverLayers(site, outer, tool));
  offerSkills(site, outer);
  const places = subagentPlaces(tools);
  for (const { folder } of places) site.watchFolder(folder);
  writeSubagents(site, places, outer.subagents(), toRoot);
  site.keepFiles((file) => broken.some((name) => file.includes(`/${name}/`) || file.includes(`/${name}.`)));
  return reached.map(({ id }) => id);
}
