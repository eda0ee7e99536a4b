// The real clients: where each comes from, how to point it at the mock, and the names of its tools.
import { createHash } from 'node:crypto';
import fs from 'node:fs';

const KEY = 'not-a-real-key';
const keyed = (folders, value) => Object.fromEntries(folders.map((folder) => [folder, value]));

/** What Gemini stores when the user accepts each of a folder's subagents. */
function acknowledgements(folder) {
  const place = `${folder}/.gemini/agents`;
  const hashOf = (file) =>
    createHash('sha256')
      .update(fs.readFileSync(`${place}/${file}`))
      .digest('hex');
  const files = fs.existsSync(place) ? fs.readdirSync(place) : [];
  return [folder, Object.fromEntries(files.map((file) => [file.replace(/\.md$/, ''), hashOf(file)]))];
}

/** What Codex stores when the user accepts a folder's hooks, in /hooks. */
function acceptedHooks(folder) {
  const file = `${folder}/.codex/hooks.json`;
  const groups = fs.existsSync(file) ? (JSON.parse(fs.readFileSync(file, 'utf8')).hooks?.PreToolUse ?? []) : [];
  return groups.map(({ matcher, hooks: [{ command, type }] }, index) => {
    const identity = { event_name: 'pre_tool_use', hooks: [{ async: false, command, timeout: 600, type }], matcher };
    const hash = createHash('sha256').update(JSON.stringify(identity)).digest('hex');
    return `[hooks.state.${JSON.stringify(`${file}:pre_tool_use:${index}:0`)}]\ntrusted_hash = "sha256:${hash}"\n`;
  });
}

export const CLIENTS = {
  claude: {
    package: '@anthropic-ai/claude-code@2.1.353',
    ask: (prompt) => ['-p', prompt],
    env: (url) => ({ ANTHROPIC_BASE_URL: url, ANTHROPIC_API_KEY: KEY, CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1' }),
    home: (_url, trusted) => ({ '.claude.json': { projects: keyed(trusted, { hasTrustDialogAccepted: true }) } }),
    read: (file) => ({ name: 'Read', args: { file_path: file } }),
    search: (word) => ({ name: 'Bash', args: { command: `grep -rn ${word} .` } }),
  },
  codex: {
    package: '@openai/codex@0.177.3',
    ask: (prompt) => ['exec', prompt],
    env: () => ({ MOCK_API_KEY: KEY }),
    home: (url, trusted) => ({
      '.codex/config.toml': `model = "mock-model"
model_provider = "mock"
model_providers.mock = { name = "mock", base_url = "${url}/v1", env_key = "MOCK_API_KEY", wire_api = "responses" }
${trusted.map((folder) => `[projects.${JSON.stringify(folder)}]\ntrust_level = "trusted"\n`).join('')}
${trusted.flatMap(acceptedHooks).join('')}`,
    }),
    read: (file) => ({ name: 'exec_command', args: { cmd: `cat '${file}'` } }),
    search: (word) => ({ name: 'exec_command', args: { cmd: `rg ${word} .` } }),
  },
  gemini: {
    package: '@google/gemini-cli@0.72.0',
    ask: (prompt) => ['-m', 'gemini-2.5-pro', '-p', prompt],
    env: (url) => ({ GOOGLE_GEMINI_BASE_URL: url, GEMINI_API_KEY: KEY }),
    home: (_url, trusted) => ({
      '.gemini/settings.json': {
        security: { auth: { selectedType: 'gemini-api-key' } },
        privacy: { usageStatisticsEnabled: false },
      },
      '.gemini/acknowledgments/agents.json': Object.fromEntries(trusted.map(acknowledgements)),
      '.gemini/trustedFolders.json': keyed(trusted, 'TRUST_FOLDER'),
    }),
    read: (file) => ({ name: 'read_file', args: { file_path: file } }),
    search: (word) => ({ name: 'grep_search', args: { pattern: word } }),
  },
  opencode: {
    package: 'opencode-ai@1.19.5',
    ask: (prompt) => ['run', '--title', 'test', prompt],
    env: () => ({
      ...keyed(
        ['DISABLE_MODELS_FETCH', 'DISABLE_AUTOUPDATE', 'DISABLE_DEFAULT_PLUGINS', 'PURE'].map((name) => `OPENCODE_${name}`),
        '1',
      ),
      npm_config_offline: 'true',
    }),
    home: (url) => {
      const mock = { npm: '@ai-sdk/openai-compatible', options: { baseURL: `${url}/v1`, apiKey: KEY }, models: { model: {} } };
      return { '.config/opencode/opencode.json': { model: 'mock/model', provider: { mock } } };
    },
    read: (file) => ({ name: 'read', args: { filePath: file } }),
    search: (word) => ({ name: 'grep', args: { pattern: word } }),
  },
  copilot: {
    package: '@github/copilot@1.0.102',
    ask: (prompt) => ['--no-auto-update', '-p', prompt],
    env: (url) => ({
      COPILOT_OFFLINE: 'true',
      COPILOT_MODEL: 'gpt-4.1',
      COPILOT_PROVIDER_BASE_URL: `${url}/v1`,
      COPILOT_PROVIDER_API_KEY: KEY,
    }),
    home: (_url, trusted) => ({ '.copilot/config.json': { trustedFolders: trusted } }),
    read: (file) => ({ name: 'view', args: { path: file } }),
    search: (word) => ({ name: 'grep', args: { pattern: word, output_mode: 'content' } }),
  },
};
