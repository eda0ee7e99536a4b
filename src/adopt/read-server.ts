// Reads an MCP server from any tool's settings into the one form that the workspace declares.
import { findSecrets } from '../redaction/redact.js';
import { isRecord } from '../support/collections.js';
import { findLiteralSecret, isLiteralSecret, type McpServer } from '../tools/mcp-server.js';

export interface ReadServer {
  server: McpServer;
  /** Variables that now stand where the settings held a secret. */
  variables: string[];
  /** Fields of that tool's own, which the declaration cannot hold. */
  extras: string[];
}

const KNOWN =
  /^(type|command|args|env|environment|url|httpUrl|serverUrl|headers|http_headers|env_http_headers|bearer_token_env_var|env_vars|enabled|disabled)$/;
const variableName = (text: string): string =>
  text
    .replace(/[\W_]+/g, '_')
    .replace(/^_|_$/g, '')
    .toUpperCase();
const isEmpty = (value: unknown): boolean =>
  value === undefined || value === null || (typeof value === 'object' && Object.keys(value).length === 0);

/** Every tool's spelling of a variable becomes `${NAME}`. */
function plain(value: unknown): string {
  return String(value)
    .replace(/\$\{workspaceFolder\}/g, '.')
    .replace(/\$?\{env:(\w+)\}|^\$([A-Z_]\w*)$/g, (_whole, one, other) => `\${${one ?? other}}`)
    .replace(/\$\{input:([^}]+)\}/g, (_whole, id) => `\${${variableName(id)}}`);
}

function pairs(value: unknown, spell: (inner: unknown) => string = plain): [string, string][] {
  return Object.entries(isRecord(value) ? value : {}).map(([key, inner]) => [key, spell(inner)]);
}

function shapeOf(entry: Record<string, unknown>, isGemini: boolean): McpServer {
  const [command, ...args] = entry.command ? [entry.command, entry.args ?? []].flat().map(plain) : [];
  const url = entry.httpUrl ?? entry.serverUrl ?? entry.url;
  const passed = [entry.env_vars ?? []].flat().map((name) => [name, `\${${name}}`]);
  const headers = [
    ...pairs(entry.headers ?? entry.http_headers),
    ...pairs(entry.env_http_headers, (name) => `\${${name}}`),
    ...(entry.bearer_token_env_var ? [['Authorization', `Bearer \${${entry.bearer_token_env_var}}`]] : []),
  ];
  const isSse = entry.type === 'sse' || (isGemini && entry.url && !entry.type) || (!entry.type && /\/sse\/?$/.test(String(url)));
  const server = {
    type: isSse ? 'sse' : undefined,
    command,
    args,
    env: Object.fromEntries([...pairs(entry.env ?? entry.environment), ...passed]),
    url: url ? plain(url) : undefined,
    headers: Object.fromEntries(headers),
  };
  return Object.fromEntries(Object.entries(server).filter(([, value]) => !isEmpty(value)));
}

const holdsSecret = (text: string): boolean => findSecrets(text, { file: 'settings.yaml', only: ['credential'] }).length > 0;

function withoutSecrets(name: string, server: McpServer, variables: string[]): McpServer {
  const hide = (key: string, value: string, variable: string): string => {
    if (!isLiteralSecret(key, value) && (value.includes('${') || !holdsSecret(`${key}: ${value}`))) return value;
    variables.push(variable);
    return `${/^(Bearer|Basic|Token) /i.exec(value)?.[0] ?? ''}\${${variable}}`;
  };
  const hideIn = (
    record: Record<string, string> | undefined,
    variable: (key: string) => string,
  ): Record<string, string> | undefined =>
    record && Object.fromEntries(Object.entries(record).map(([key, value]) => [key, hide(key, value, variable(key))]));
  const own = (key: string): string => variableName(`${name}_${key.replace(/^authorization$/i, 'token')}`);
  const args = server.args?.map((arg, index, all) => {
    const [, flag, value] = /^((?:--?)?[\w-]+)=(.*)$/s.exec(arg) ?? [];
    if (flag && value) return `${flag}=${hide(flag, value, own(flag))}`;
    const before = all[index - 1] ?? '';
    const key = /^--[\w-]+$/.test(before) ? before : `argument_${index + 1}`;
    return arg.startsWith('-') ? arg : hide(key, arg, own(key));
  });
  const url = server.url?.replace(
    /([?&])([^=&]+)=([^&]*)/g,
    (_whole, mark, key, value) => `${mark}${key}=${hide(key, value, own(key))}`,
  );
  const hidden = {
    ...server,
    args,
    url: url && hide('url', url, own('url')),
    env: hideIn(server.env, (key) => key),
    headers: hideIn(server.headers, own),
  };
  return JSON.parse(JSON.stringify(hidden)) as McpServer;
}

/** A text says why the server cannot be declared. */
export function readServer(name: string, entry: unknown, isGemini: boolean): ReadServer | string {
  if (!isRecord(entry) || isRecord(entry.command)) return 'it is not a server that we can read';
  if (entry.disabled === true || entry.enabled === false) return 'it is turned off';
  const variables: string[] = [];
  const server = withoutSecrets(name, shapeOf(entry, isGemini), variables);
  if (!server.command === !server.url) return 'it needs either a command or a URL';
  const text = JSON.stringify(server);
  if (/\$\{(?!\w+\})|\{file:|\$\{(userHome|workspace\w+|pathSeparator)\}/.test(text))
    return 'it uses a kind of variable that other tools lack';
  if (findLiteralSecret(server) || holdsSecret(text.replace(/"[^"]*\$\{\w+\}"/g, '""'))) return 'it holds a secret';
  return { server, variables, extras: Object.keys(entry).filter((key) => !KNOWN.test(key) && !isEmpty(entry[key])) };
}
