// Servers that a team declares once. tests/agents/mcp.test.ts tries them with the real clients.
import { parse as parseToml } from 'smol-toml';
import { beforeEach, expect, test } from 'vitest';
import { BUILT_IN_TOOLS } from '../../src/tools/table.js';
import { workspaceWith } from './support.js';

const { ws } = workspaceWith([], { web: ['shop'] });
const local = { command: 'npx', args: ['-y', 'tracker'], env: { TRACKER_TOKEN: '${TRACKER_TOKEN}', LEVEL: 'a "$1" \\ b' } };
const remote = { url: 'https://example.com/mcp', headers: { Authorization: 'Bearer ${DOCS_TOKEN}', 'X-Team': '${TEAM}' } };
const sync = (mcpServers: object, more = {}) => ws.configure({ mcpServers, ...more }).json('sync');

function serversOf(tool: string) {
  const { file, key } = BUILT_IN_TOOLS[tool].mcp;
  return key.reduce((value, name) => value?.[name], file.endsWith('.toml') ? parseToml(ws.read(file)) : ws.readJson(file));
}

beforeEach(() => {
  ws.git('reset', '--quiet', '--hard');
  ws.git('clean', '--quiet', '-fd');
});

test('each tool gets a server in its own format, and no variable is ever filled in', async () => {
  ws.configure({ mcpServers: { local, remote }, tools: Object.keys(BUILT_IN_TOOLS) });
  const { problems } = await ws.withEnv({ TRACKER_TOKEN: 'the-real-value' }).json('sync');
  const spelled = (server: object, form: string) => JSON.parse(JSON.stringify(server).replace(/\$\{(\w+)\}/g, form));
  expect(serversOf('claude')).toMatchObject({ local, remote: { type: 'http', ...remote } });
  expect(serversOf('gemini')).toMatchObject({ local, remote: { httpUrl: remote.url, headers: remote.headers } });
  expect(serversOf('cursor')).toMatchObject(spelled({ local, remote }, '$${env:$1}'));
  expect(serversOf('opencode')).toMatchObject({
    local: { type: 'local', command: ['npx', '-y', 'tracker'], environment: spelled(local.env, '{env:$1}') },
    remote: { type: 'remote', ...spelled(remote, '{env:$1}') },
  });
  expect(serversOf('codex')).toMatchObject({
    local: { env: { LEVEL: local.env.LEVEL }, env_vars: ['TRACKER_TOKEN'] },
    remote: { bearer_token_env_var: 'DOCS_TOKEN', env_http_headers: { 'X-Team': 'TEAM' } },
  });
  for (const [id, { mcp }] of Object.entries(BUILT_IN_TOOLS)) if (mcp) expect(serversOf(id), id).toHaveProperty('local');
  expect(problems.map(({ message }) => message.split(' does not get')[0])).toEqual(['Junie', 'Zed', 'Antigravity']);
  expect(Object.values(ws.snapshot(/\.git\/|scripts\/runtime/)).join()).not.toContain('the-real-value');
  expect((await ws.json('sync', '--check')).changes).toEqual([]);
});

test("the user's own servers and comments stay, and ours go when they are no longer declared", async () => {
  ws.edit('.mcp.json', (text) =>
    text.replace('"mcpServers": {', '"mcpServers": {\n    // Mine\n    "mine": { "command": "x" },'),
  );
  ws.edit('.codex/config.toml', (text) => `${text}\n# Mine\n[mcp_servers.mine]\ncommand = "x"\n`);
  const files = () => ['.mcp.json', '.codex/config.toml', 'opencode.json'].map((file) => ws.read(file));
  const before = files();
  await sync({ local, remote });
  await sync({});
  expect(files()).toEqual(before);
  await sync({}, { mcp: { enabled: false } });
  expect(Object.keys(serversOf('codex'))).toEqual(['mine']);
});

test.each([
  [{ command: 'x', env: { API_KEY: 'hunter2' } }],
  [{ command: 'x', env: { API_KEY: '${API_KEY:-hunter2}' } }],
  [{ command: 'x', args: ['--token', 'hunter2'] }],
  [{ command: 'x', args: ['--header', 'Authorization: Bearer hunter2'] }],
  [{ command: 'x', args: ['postgres://mia:hunter2@db.example.com/shop'] }],
  [{ url: 'https://example.com/mcp?access_token=hunter2' }],
])('a secret in %j is refused, and goes no further', async (server) => {
  const result = await sync({ server });
  expect(result).toMatchObject({ exitCode: 2, error: { code: 'literal-secret' } });
  expect(JSON.stringify(result) + ws.read('.mcp.json')).not.toContain('hunter2');
});

test("one tool's own spelling of a variable is refused", async () => {
  expect((await sync({ server: { command: 'x', env: { A: '${input:a}' } } })).error.message).toContain('${input:a}');
});

test('a server in the workspace, or with a renamed variable, starts from inside a repo', async () => {
  ws.write({ 'tools/server.mjs': 'console.log(process.env.KEY, process.argv[2]); process.stdin.pipe(process.stdout);' });
  const own = { command: 'node', args: ['./tools/server.mjs', '${REGION:-eu}'], env: { KEY: '${OWN_TOKEN}' } };
  expect((await sync({ own })).problems).toEqual([]);
  const { command, args, env_vars } = serversOf('codex').own;
  expect(env_vars).toEqual(['REGION', 'OWN_TOKEN']);
  const start = (env: Record<string, string>) => ws.at('web/shop').withEnv(env).spawn(command, args, { input: 'ping' });
  expect(await start({ OWN_TOKEN: 'a b"c' })).toMatchObject({ exitCode: 0, stdout: 'a b"c eu\nping' });
  expect(await start({})).toMatchObject({ exitCode: 2, stdout: '', stderr: expect.stringContaining('${OWN_TOKEN}') });
});

test("tools are told not to read the credentials, and a user's blanket rule is left alone", async () => {
  expect(ws.readJson('.claude/settings.json').permissions.deny).toContain('Read(/.ai/connectors/env.json)');
  expect(ws.read('.geminiignore')).toContain('/.ai/connectors/env.json');
  expect(ws.readJson('opencode.json').permission.read).toEqual({ '*.ai/connectors/env.json': 'deny' });
  ws.write({ 'opencode.json': { ...ws.readJson('opencode.json'), permission: { read: 'ask' } } });
  expect(await ws.json('sync')).toMatchObject({ ok: true, problems: [] });
  expect(ws.readJson('opencode.json').permission).toEqual({ read: 'ask' });
});
