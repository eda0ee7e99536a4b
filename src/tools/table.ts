import type { Tool } from './tool.js';

const AGENTS_SKILLS = '.agents/skills';
const CLAUDE_SKILLS = '.claude/skills';
const CLAUDE_AGENTS = { folder: '.claude/agents', format: 'claude' } as const;

/** Every agent tool we know. `measured` rows are proved against the real client; the rest follow vendors' docs. */
export const BUILT_IN_TOOLS: Record<string, Omit<Tool, 'id'>> = {
  claude: {
    name: 'Claude Code',
    measured: true,
    instructions: 'CLAUDE.md',
    skills: [CLAUDE_SKILLS],
    agents: [CLAUDE_AGENTS],
    mcp: { file: '.mcp.json', key: ['mcpServers'], format: 'claude' },
    claudeSettings: '.claude/settings.json',
    bridge: 'claude',
  },
  codex: {
    name: 'Codex',
    measured: true,
    skills: [AGENTS_SKILLS, '.codex/skills'],
    agents: [{ folder: '.codex/agents', format: 'codex', extension: '.toml' }],
    mcp: { file: '.codex/config.toml', key: ['mcp_servers'], format: 'codex' },
    settings: [
      // Without this Codex lists skills by name alone.
      { file: '.codex/config.toml', key: ['features', 'omit_skill_descriptions'], value: false },
      // On a busy machine its first turn would otherwise go out before a server's tools are there.
      { file: '.codex/config.toml', key: ['mcp_optional_startup_grace_ms'], value: 10_000 },
    ],
    // A permission profile could deny the file too, but to the connector scripts as well.
    readHook: { file: '.codex/hooks.json', event: 'PreToolUse', matcher: 'Bash' },
    instructionLimitBytes: 32_768,
    bridge: 'codex',
  },
  gemini: {
    name: 'Gemini CLI',
    measured: true,
    skills: [AGENTS_SKILLS, '.gemini/skills'],
    agents: [{ folder: '.gemini/agents', format: 'gemini' }],
    mcp: { file: '.gemini/settings.json', key: ['mcpServers'], format: 'gemini' },
    settings: [{ file: '.gemini/settings.json', key: ['context', 'fileName'], value: ['AGENTS.md', 'GEMINI.md'] }],
    ignoreFile: '.geminiignore',
    readHook: {
      file: '.gemini/settings.json',
      event: 'BeforeTool',
      matcher: 'read_file|read_many_files|grep_search|run_shell_command',
    },
    bridge: 'gemini',
  },
  opencode: {
    name: 'opencode',
    measured: true,
    skills: [AGENTS_SKILLS, CLAUDE_SKILLS, '.opencode/skills'],
    agents: [{ folder: '.opencode/agents', format: 'opencode' }],
    mcp: { file: 'opencode.json', key: ['mcp'], format: 'opencode' },
    // Otherwise opencode adds this itself, and so leaves an uncommitted change wherever it is started.
    settings: [{ file: 'opencode.json', key: ['$schema'], value: 'https://opencode.ai/config.json' }],
    readRules: { file: 'opencode.json', key: ['permission', 'read'] },
    bridge: 'opencode',
  },
  copilot: {
    name: 'GitHub Copilot',
    measured: true,
    skills: [AGENTS_SKILLS, CLAUDE_SKILLS, '.github/skills'],
    agents: [{ folder: '.github/agents', format: 'copilot', extension: '.agent.md' }, CLAUDE_AGENTS],
    mcp: { file: '.mcp.json', key: ['mcpServers'], format: 'claude' },
    readHook: {
      file: '.github/hooks/metarepo.json',
      event: 'preToolUse',
      matcher: 'view|grep|rg|bash|powershell',
      format: 'copilot',
    },
    bridge: { file: '.github/instructions/workspace.instructions.md', frontmatter: { applyTo: '**' } },
  },
  cursor: {
    name: 'Cursor',
    skills: [AGENTS_SKILLS, CLAUDE_SKILLS, '.cursor/skills'],
    agents: [{ folder: '.cursor/agents', format: 'cursor' }],
    mcp: { file: '.cursor/mcp.json', key: ['mcpServers'], format: 'editor' },
    ignoreFile: '.cursorignore',
    bridge: { file: '.cursor/rules/workspace.mdc', frontmatter: { alwaysApply: true } },
  },
  kiro: {
    name: 'Kiro',
    skills: ['.kiro/skills'],
    agents: [{ folder: '.kiro/agents', format: 'plain' }],
    mcp: { file: '.kiro/settings/mcp.json', key: ['mcpServers'], format: 'plain' },
    bridge: { file: '.kiro/steering/workspace.md', frontmatter: { inclusion: 'always' } },
  },
  windsurf: {
    name: 'Windsurf (Devin Desktop)',
    skills: [AGENTS_SKILLS, '.windsurf/skills', '.devin/skills'],
    agents: [{ folder: '.devin/agents', format: 'plain', extension: '/AGENT.md' }],
    mcp: { file: '.devin/mcp_config.json', key: ['mcpServers'], format: 'editor' },
    ignoreFile: '.devinignore',
    bridge: { file: '.devin/rules/workspace.md', frontmatter: { trigger: 'always_on' } },
  },
  cline: {
    name: 'Cline',
    skills: ['.cline/skills', CLAUDE_SKILLS],
    agents: [{ folder: '.cline/agents', format: 'plain', extension: '.yaml' }],
    ignoreFile: '.clineignore',
    bridge: { file: '.clinerules/workspace.md' },
  },
  roo: {
    name: 'Roo Code',
    skills: ['.roo/skills'],
    agents: [{ folder: '.roomodes', format: 'roo' }],
    mcp: { file: '.roo/mcp.json', key: ['mcpServers'], format: 'roo' },
    ignoreFile: '.rooignore',
    bridge: { file: '.roo/rules/workspace.md' },
  },
  amp: {
    name: 'Amp',
    skills: [AGENTS_SKILLS],
    mcp: { file: '.amp/settings.json', key: ['amp.mcpServers'], format: 'plain' },
  },
  junie: {
    name: 'Junie',
    skills: ['.junie/skills'],
    agents: [{ folder: '.junie/agents', format: 'plain' }],
    mcp: { file: '.junie/mcp/mcp.json', key: ['mcpServers'], format: 'literal' },
    ignoreFile: '.aiignore',
  },
  zed: {
    name: 'Zed',
    skills: [AGENTS_SKILLS],
    mcp: { file: '.zed/settings.json', key: ['context_servers'], format: 'literal' },
  },
  antigravity: {
    name: 'Antigravity',
    skills: [AGENTS_SKILLS],
    agents: [{ folder: '.agents/agents', format: 'plain' }],
    mcp: { file: '.agents/mcp_config.json', key: ['mcpServers'], format: 'antigravity' },
  },
};
