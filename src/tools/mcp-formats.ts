import { launcher } from './launcher.js';
import { type McpServer, VARIABLE } from './mcp-server.js';
import type { McpFormat } from './tool.js';

/** Undefined when the tool has no way to say what the server needs. */
type Render = (server: McpServer) => object | undefined;

const hasVariable = (value: unknown): boolean => JSON.stringify(value ?? '').search(VARIABLE) >= 0;
const orNothing = <Value extends object>(value: Value): Value | undefined => (Object.keys(value).length > 0 ? value : undefined);
const isPassedThrough = ([name, value]: [string, string]): boolean => value === `\${${name}}`;

/** The common fields, with variables spelled as `spelling`, in which `$1` is the name. */
function common({ command, args, env, url, headers }: McpServer, spelling = '$&'): McpServer {
  return JSON.parse(JSON.stringify({ command, args, env, url, headers }).replace(VARIABLE, spelling)) as McpServer;
}

/** For tools that expand no variables, whose servers inherit the environment. */
function literal(server: McpServer): McpServer | undefined {
  const env = orNothing(Object.fromEntries(Object.entries(server.env ?? {}).filter((entry) => !isPassedThrough(entry))));
  const rendered = common({ ...server, env });
  return hasVariable(rendered) ? undefined : rendered;
}

function codex(server: McpServer): object | undefined {
  const { Authorization = '', ...others } = server.headers ?? {};
  const bearer = /^Bearer \$\{(\w+)\}$/.exec(Authorization)?.[1];
  const headers = Object.entries(bearer ? others : (server.headers ?? {}));
  const fromVariables = headers.filter(([, value]) => /^\$\{\w+\}$/.test(value));
  const rest = literal({
    ...server,
    headers: orNothing(Object.fromEntries(headers.filter((header) => !fromVariables.includes(header)))),
  });
  if (!rest || server.type === 'sse') return undefined;
  const passed = Object.entries(server.env ?? {}).filter(isPassedThrough);
  return {
    ...rest,
    headers: undefined,
    env_vars: orNothing([...passed.map(([name]) => name), ...(server.optionalEnv ?? [])]),
    bearer_token_env_var: bearer,
    http_headers: rest.headers,
    env_http_headers: orNothing(Object.fromEntries(fromVariables.map(([name, value]) => [name, value.slice(2, -1)]))),
  };
}

const FORMATS: Record<McpFormat, Render> = {
  plain: (server) => common(server),
  literal,
  codex,
  editor: (server) => common(server, '$${env:$1}'),
  claude: (server) => ({ type: server.url && (server.type ?? 'http'), ...common(server), alwaysLoad: server.alwaysLoad }),
  roo: (server) => ({ type: server.url && (server.type === 'sse' ? 'sse' : 'streamable-http'), ...common(server, '$${env:$1}') }),
  gemini(server) {
    // Gemini withholds any variable that looks like a secret, unless it is named.
    const optional = Object.fromEntries((server.optionalEnv ?? []).map((name) => [name, `\${${name}}`]));
    const { url, ...rest } = common({ ...server, env: orNothing({ ...optional, ...server.env }) });
    // Without `trust`, headless Gemini hides a server's tools.
    return { [server.type === 'sse' ? 'url' : 'httpUrl']: url, ...rest, trust: server.readOnly || undefined };
  },
  opencode(server) {
    const { command, args = [], env, url, headers } = common(server, '{env:$1}');
    return url ? { type: 'remote', url, headers } : { type: 'local', command: [command, ...args], environment: env };
  },
  antigravity(server) {
    const rendered = literal(server);
    return rendered && { serverUrl: rendered.url, ...rendered, url: undefined };
  },
};

/** A path into the workspace, which means something else in the folder where a tool was started. */
const FROM_ROOT = /^(--?[\w-]+=)?(\.{1,2}|\.ai|scripts)\//;

function render(server: McpServer, format: McpFormat): object | undefined {
  const hasDefault = [...JSON.stringify(server).matchAll(VARIABLE)].some(([, , fallback]) => fallback !== undefined);
  const rendered = hasDefault && format !== 'claude' ? undefined : FORMATS[format](server);
  return rendered && (JSON.parse(JSON.stringify(rendered)) as object);
}

/** A server's entry in one tool's own format. A command that the format cannot express is started through `metarepo mcp --server`. */
export function renderMcpServer(name: string, server: McpServer, format: McpFormat = 'plain'): object | undefined {
  const { command, args = [] } = server;
  const direct = command && [command, ...args].some((word) => FROM_ROOT.test(word)) ? undefined : render(server, format);
  if (direct || !command) return direct;
  const optionalEnv = [...new Set(Array.from(JSON.stringify(server).matchAll(VARIABLE), ([, variable = '']) => variable))];
  return render({ ...launcher(['mcp', `--server=${name}`]), optionalEnv }, format);
}
