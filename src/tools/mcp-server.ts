import { parseRemote } from '../git/url.js';
import { usageError } from '../support/errors.js';
import { LAYOUT } from '../workspace/layout.js';

/** An MCP server as it is declared once: a command or a URL. `${NAME}` stands for an environment variable. */
export interface McpServer {
  type?: 'stdio' | 'http' | 'sse';
  command?: string;
  args?: string[];
  env?: Record<string, string>;
  url?: string;
  headers?: Record<string, string>;
  /** Variables that the server uses if they are set, for tools that would otherwise withhold them. */
  optionalEnv?: string[];
  /** It changes nothing that git cannot restore, so a tool need not ask before each call. */
  readOnly?: boolean;
  /** Its few tools belong in the first turn. Claude Code would defer them, and not wait for a slow start. */
  alwaysLoad?: boolean;
}

declare module '../workspace/config.js' {
  interface WorkspaceConfig {
    mcpServers?: Record<string, McpServer>;
  }
}

/** `${NAME}`, or `${NAME:-default}`. */
export const VARIABLE = /\$\{(\w+)(?::-([^}]*))?\}/g;
const SECRET_NAME = /(token|secret|passw(or)?d|credentials?|authorization|cookie|(api|access|private)[_-]?key|[_-](key|pat))$/i;

export function isLiteralSecret(name: string, value: string): boolean {
  // A default is committed like any other value.
  const written = value.replace(VARIABLE, (whole, _name, fallback) => fallback || whole);
  return written !== '' && !written.includes('${') && (SECRET_NAME.test(name) || parseRemote(written).user.includes(':'));
}

/** Where a server holds a secret itself rather than a reference to one. */
export function findLiteralSecret({ env, headers, url = '', args = [] }: McpServer): string | undefined {
  const inQuery = [...url.matchAll(/[?&]([^=&]+)=([^&]*)/g)].map(([, name = '', value = '']) => [name, value]);
  const inArgs = args.map((arg, index) => {
    const [, name = '', value] = /^(?:--?)?(?:header=)?([\w-]+)(?:=|:(?!\/\/) ?)(.*)$/s.exec(arg) ?? [];
    return value === undefined
      ? [args[index - 1]?.startsWith('-') && !arg.startsWith('-') ? args[index - 1] : 'args', arg]
      : [name, value];
  });
  const pairs = [...Object.entries(env ?? {}), ...Object.entries(headers ?? {}), ['url', url], ...inQuery, ...inArgs];
  return pairs.find(([name = '', value = '']) => isLiteralSecret(name, value))?.[0];
}

export function assertShareable(name: string, server: McpServer): void {
  const where = `${LAYOUT.config}: the MCP server "${name}"`;
  if (!server.command === !server.url)
    throw usageError('invalid-config', `${where} needs either "command" or "url".`, 'Give one of the two.');
  const foreign = /\$\{[^}]*\}?/.exec(JSON.stringify(server).replace(VARIABLE, ''))?.[0];
  if (foreign) {
    throw usageError('invalid-config', `${where} uses ${foreign}, which only some tools know.`, 'Write a variable as ${NAME}.');
  }
  const secret = findLiteralSecret(server);
  if (!secret) return;
  throw usageError(
    'literal-secret',
    `${where} holds a secret in "${secret}".`,
    'Write it as ${VARIABLE}, and set that variable on each machine.',
  );
}
