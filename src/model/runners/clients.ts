// How each agent CLI is made to answer one prompt with no tools, and how its answer is read.
import fs from 'node:fs';
import path from 'node:path';
import { readTextIfExists } from '../../files/disk.js';
import { httpFailure, jsonIn, ModelError, type ModelReply, type ModelRequest } from '../runner.js';
import type { ModelSettings } from '../settings.js';

export interface ClientCall {
  request: ModelRequest;
  settings: ModelSettings;
  /** An empty folder for this call's own files. */
  scratch: string;
}

export interface Client {
  /** Arguments that depend on the user's installation. `ask` runs the client and gives its output. */
  discover?(ask: (args: string[]) => Promise<string>): Promise<string[]>;
  launch(call: ClientCall): { args: string[]; env?: Record<string, string | undefined>; input: string };
  /** Undefined when the output holds no result. */
  read(stdout: string, stderr: string, scratch: string): ModelReply | undefined;
}

const modelFlag = ({ name }: ModelSettings): string[] => (name ? ['--model', name] : []);

/** Claude Code and Gemini CLI attach any file that a prompt names after an @, tools or no tools. */
const withoutMentions = (prompt: string): string => prompt.replace(/(?<!\\)@/g, '\\@');
const withMentions = (answer: string): string => answer.replaceAll('\\@', '@');

/** The client has retried already, so only a failure that every call would meet keeps its kind. */
function clientFailure(message: string, status?: number | null): ModelError {
  if (status && [401, 403, 404].includes(status)) return httpFailure(status, message);
  if (/max_output_tokens|output token maximum|token limit/i.test(message)) return new ModelError('answer-truncated', message);
  const isLogin = /\b401\b|not logged in|\/login|api key|auth method|missing environment variable/i.test(message);
  return new ModelError(isLogin ? 'model-auth' : 'model-failed', message);
}

interface ClaudeResult {
  type: string;
  is_error?: boolean;
  api_error_status?: number | null;
  result?: string;
  stop_reason?: string;
  num_turns?: number;
  usage?: { input_tokens: number; output_tokens: number; cache_creation_input_tokens?: number; cache_read_input_tokens?: number };
}

const claude: Client = {
  launch({ request, settings, scratch }) {
    const system = path.join(scratch, 'system.md');
    fs.writeFileSync(system, request.system);
    return {
      args: [
        ...['-p', '--output-format', 'json', '--tools', '', '--strict-mcp-config', '--disable-slash-commands'],
        ...['--no-session-persistence', '--settings', '{"disableAllHooks":true}', '--system-prompt-file', system],
        ...modelFlag(settings),
      ],
      env: {
        CLAUDE_CODE_DISABLE_ATTACHMENTS: '1',
        CLAUDE_CODE_DISABLE_CLAUDE_MDS: '1',
        CLAUDE_CODE_MAX_OUTPUT_TOKENS: String(settings.outputTokens),
        ...(settings.baseUrl && { ANTHROPIC_BASE_URL: settings.baseUrl }),
      },
      input: withoutMentions(request.prompt),
    };
  },
  read(stdout) {
    const printed = [jsonIn<ClaudeResult | ClaudeResult[]>(stdout) ?? []].flat().findLast(({ type }) => type === 'result');
    if (!printed) return undefined;
    const { is_error, result = '', stop_reason, num_turns = 1, usage } = printed;
    if (is_error && stop_reason !== 'refusal')
      throw clientFailure(result || 'claude reported an error', printed.api_error_status);
    // At the output limit it asks the model to go on, and then prints only the last piece.
    const isCut = stop_reason === 'max_tokens' || num_turns > 1;
    return {
      text: withMentions(result),
      ending: stop_reason === 'refusal' ? 'refused' : isCut ? 'truncated' : 'complete',
      inputTokens: usage && usage.input_tokens + (usage.cache_creation_input_tokens ?? 0) + (usage.cache_read_input_tokens ?? 0),
      outputTokens: usage?.output_tokens,
    };
  },
};

interface CodexEvent {
  type: string;
  item?: { type: string; text?: string };
  usage?: { input_tokens: number; output_tokens: number };
  error?: { message: string };
}

/** Its read-only sandbox still lets a command read any file, so the tools are taken away as well. */
const CODEX_TOOLS =
  /^(shell_tool|unified_exec|view_image|multi_agent(_v2)?|goals|apps|plugins|hooks|memories|browser_use|computer_use|image_generation|sleep_tool|tool_suggest|code_mode|js_repl|unbounded_connection_retries)(?=\s.*\btrue\s*$)/gm;

/** Codex loads any of the user's skills that a prompt names after a $. An invisible joiner keeps the two apart. */
const JOINER = '\u2060';

const codex: Client = {
  // It refuses to start when told to turn off a feature that its version lacks.
  async discover(ask) {
    const [features, listing] = await Promise.all([ask(['features', 'list']), ask(['mcp', 'list', '--json'])]);
    const servers = (jsonIn<{ name: string }[]>(listing) ?? []).map(({ name }) => `${JSON.stringify(name)}={enabled=false}`);
    return [
      ...(features.match(CODEX_TOOLS) ?? []).flatMap((name) => ['--disable', name]),
      '-c',
      `mcp_servers={${servers.join(',')}}`,
    ];
  },
  launch: ({ request, settings }) => ({
    args: [
      ...['exec', '-', '--json', '--sandbox', 'read-only', '--skip-git-repo-check', '--ephemeral', '-c', 'web_search=disabled'],
      ...(settings.baseUrl ? ['-c', `openai_base_url=${JSON.stringify(settings.baseUrl)}`] : []),
      ...modelFlag(settings),
    ],
    input: `${request.system}\n\n${request.prompt.replace(/\$(?=[\w-])/g, `$&${JOINER}`)}`,
  }),
  read(stdout) {
    const events = stdout.split('\n').flatMap((line) => jsonIn<CodexEvent>(line) ?? []);
    const end = events.findLast(({ type }) => type === 'turn.completed' || type === 'turn.failed');
    if (!end) return undefined;
    if (end.type === 'turn.failed') throw clientFailure(end.error?.message ?? 'codex reported an error');
    const text = events.findLast(({ item }) => item?.type === 'agent_message')?.item?.text?.replaceAll(JOINER, '') ?? '';
    return { text, ending: 'complete', inputTokens: end.usage?.input_tokens, outputTokens: end.usage?.output_tokens };
  },
};

interface GeminiResult {
  response?: string;
  error?: { message: string; code?: number };
  stats?: { models?: Record<string, { tokens: { prompt: number; total: number } }> };
}

const gemini: Client = {
  launch({ request, settings, scratch }) {
    const [system, policy] = [path.join(scratch, 'system.md'), path.join(scratch, 'no-tools.toml')];
    fs.writeFileSync(system, request.system);
    fs.writeFileSync(policy, '[[rule]]\ntoolName = "*"\ndecision = "deny"\npriority = 999\n');
    return {
      args: [
        ...[
          '--output-format',
          'json',
          '--skip-trust',
          '--approval-mode',
          'default',
          '--policy',
          policy,
          '--admin-policy',
          policy,
        ],
        ...['--extensions', 'none', '--allowed-mcp-server-names', 'none', ...modelFlag(settings), '-p', 'Do the task above.'],
      ],
      env: {
        GEMINI_SYSTEM_MD: system,
        // Its output does not say that an answer was cut short. Its log, written to a file of ours, does.
        GEMINI_TELEMETRY_ENABLED: 'true',
        GEMINI_TELEMETRY_TARGET: 'local',
        GEMINI_TELEMETRY_LOG_PROMPTS: 'false',
        GEMINI_TELEMETRY_OUTFILE: path.join(scratch, 'log'),
        ...(settings.baseUrl && { GOOGLE_GEMINI_BASE_URL: settings.baseUrl }),
      },
      input: withoutMentions(request.prompt),
    };
  },
  read(stdout, stderr, scratch) {
    const printed = [stdout, stderr].map((text) => jsonIn<GeminiResult>(text.slice(text.search(/^\{$/m)))).find(Boolean);
    if (!printed) return undefined;
    if (printed.error) throw clientFailure(printed.error.message, printed.error.code);
    const log = readTextIfExists(path.join(scratch, 'log')) ?? '';
    const finish = [...log.matchAll(/"gen_ai\.response\.finish_reasons": \[\s*"(\w+)"/g)].at(-1)?.[1] ?? 'stop';
    const tokens = Object.values(printed.stats?.models ?? {}).map((model) => model.tokens);
    const sum = (field: 'prompt' | 'total'): number => tokens.reduce((total, counts) => total + counts[field], 0);
    return {
      text: withMentions(printed.response ?? ''),
      ending: finish === 'stop' ? 'complete' : finish === 'content_filter' ? 'refused' : 'truncated',
      ...(tokens.length > 0 && { inputTokens: sum('prompt'), outputTokens: sum('total') - sum('prompt') }),
    };
  },
};

export const CLIENTS = { claude, codex, gemini };
