import type { Draft } from '../files/draft.js';
import { parseJson, valueAt } from '../files/json.js';
import { teamFolders } from '../layers/team-folders.js';
import type { Owner } from '../ownership/owner.js';
import { renderWrapper } from '../skills/wrapper.js';
import { generatedFile, subagentPlaces, writeSubagents } from '../subagents/write.js';
import { skillFolders } from '../tools/chosen.js';
import { launcherLine } from '../tools/launcher.js';
import { renderMcpServer } from '../tools/mcp-formats.js';
import { assertShareable, type McpServer } from '../tools/mcp-server.js';
import { writeReadGuards } from '../tools/read-guard.js';
import type { Tool } from '../tools/tool.js';
import { LAYOUT } from '../workspace/layout.js';
import type { SyncContext } from './context.js';
import type { AgentHook } from './contribution.js';

/** Where keys and list items go: the workspace's owner, or a bridge. */
export type SettingsWriter = Pick<Owner, 'key' | 'item'>;

function writeWrappers({ workspace, tools, skills, owner }: SyncContext): void {
  const folders = skillFolders(tools);
  const teams = teamFolders(workspace);
  for (const skill of skills.valid) {
    const { group } = skill;
    for (const base of group ? teams.filter((team) => team.groups.includes(group)).map((team) => team.folder) : ['']) {
      for (const { file, text } of folders.map((folder) => renderWrapper(skill, base, folder))) owner.file(file, text);
    }
  }
  if (skills.broken.length > 0) owner.keepFiles((file) => skills.broken.some((name) => file.endsWith(`/${name}/SKILL.md`)));
}

export function mcpServersOf({ workspace, extras }: Pick<SyncContext, 'workspace' | 'extras'>): Record<string, McpServer> {
  for (const [name, server] of Object.entries(workspace.config.mcpServers ?? {})) assertShareable(name, server);
  return { ...extras.mcpServers, ...workspace.config.mcpServers };
}

/** A tool's own settings and MCP servers. Returns the servers that its format cannot express. */
export function writeToolSettings(writer: SettingsWriter, tool: Tool, servers: Record<string, McpServer>): string[] {
  const { settings = [], mcp } = tool;
  for (const { file, key, value } of settings) writer.key(file, key, value);
  if (!mcp) return [];
  return Object.entries(servers).flatMap(([name, server]) => {
    const entry = renderMcpServer(name, server, mcp.format);
    if (entry) writer.key(mcp.file, [...mcp.key, name], entry);
    return entry ? [] : [name];
  });
}

/** A user's one rule for every file, such as "read": "allow", has no room for ours and is left as it is. */
function denyReads(draft: Draft, owner: Owner, { readRules }: Tool, files: readonly string[]): void {
  if (!readRules) return;
  const { file, key } = readRules;
  const settings = draft.attempt(file, () => parseJson(draft.readText(file) || '{}', file));
  if (key.some((_, depth) => typeof valueAt(settings, key.slice(0, depth + 1)) === 'string')) return;
  for (const denied of files) owner.key(file, [...key, `*${denied}`], 'deny');
}

export function writeAgentHooks(writer: SettingsWriter, file: string, hooks: readonly AgentHook[]): void {
  for (const { event, args } of hooks)
    writer.item(file, ['hooks', event], { hooks: [{ type: 'command', command: launcherLine(args) }] });
}

export function writeToolFiles(context: SyncContext): void {
  const { draft, tools, owner, extras, subagents } = context;
  writeWrappers(context);
  const places = subagentPlaces(tools);
  writeSubagents(owner, places, subagents.valid);
  const unreadable = places.flatMap((place) => subagents.broken.map((name) => generatedFile(place, name)));
  owner.keepFiles((file) => unreadable.includes(file));
  const servers = mcpServersOf(context);
  for (const tool of tools) {
    for (const name of writeToolSettings(owner, tool, servers)) {
      draft.report('warning', LAYOUT.config, {
        code: 'mcp-not-expressible',
        message: `${tool.name} does not get the MCP server "${name}": its settings cannot express that transport or use of variables.`,
        hint: 'Add it to your own settings of that tool, or declare it as a command that runs a stdio proxy.',
      });
    }
    denyReads(draft, owner, tool, extras.denyRead);
    writeReadGuards(owner, tool, extras.guardRead);
    if (!tool.claudeSettings) continue;
    for (const file of extras.denyRead) owner.item(tool.claudeSettings, ['permissions', 'deny'], `Read(/${file})`);
    writeAgentHooks(owner, tool.claudeSettings, extras.agentHooks);
  }
}
