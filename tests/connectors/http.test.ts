// What every connector gets from the shared module, tried through Jira and GitLab.
import { expect, test } from 'vitest';
import { SAVED_FORMS } from '../support/saved-forms.js';
import { mockGitlab } from './mocks/gitlab.js';
import { mockJira } from './mocks/jira.js';
import { LOGIN_PAGE, mockServer, Reply } from './mocks/server.js';
import { ENV_FILE, runConnector, workspaceWith } from './support.js';

const { ws, login, run } = workspaceWith(['jira', 'gitlab']);
const search = (...more: string[]) => run('jira/search-issues', '--jql', 'project = SHOP', ...more);
const comment = (...more: string[]) => run('jira/add-comment', '--key', 'SHOP-7', ...more);
const listWith = (env: Record<string, string>) => runConnector(ws.withEnv(env), 'gitlab/list-repos', ['--group', 'acme']);

async function start() {
  const jira = await mockJira({ 'SHOP-7': { summary: 'Cart' } });
  login({ jira: jira.settings });
  return jira;
}

test('a read waits as long as a 429 asks, and outlasts a 503 and a dropped connection', async () => {
  const jira = await start();
  jira.fail('drop');
  jira.fail(new Reply(429, 'Slow down', { 'retry-after': '1' }));
  jira.fail(new Reply(503, LOGIN_PAGE));
  expect((await search()).issues).toHaveLength(1);
  expect(jira.requests[2].at - jira.requests[1].at).toBeGreaterThanOrEqual(990);
});

test('gives up on a rate limit that lasts, and at once on one that ends in an hour', async () => {
  const jira = await start();
  jira.fail(new Reply(429, '', { 'retry-after': '0' }), { times: 4 });
  expect((await search()).error.code).toBe('rate-limited');
  jira.fail(new Reply(429, '', { 'x-ratelimit-reset': new Date(Date.now() + 3_600_000).toISOString() }));
  expect((await search()).error).toMatchObject({ code: 'rate-limited', hint: expect.stringMatching(/in 3[56]\d\d s/) });
  expect(jira.requests).toHaveLength(5);
});

test.each([
  ['a login page', new Reply(200, LOGIN_PAGE), 'bad-reply', 'a web page titled "Sign in"'],
  ['an empty reply', new Reply(200, ''), 'bad-reply', 'an empty reply'],
  ['JSON of another shape', new Reply(200, { message: 'hello' }), 'bad-reply', 'the expected list'],
  ['an HTML error page', new Reply(500, LOGIN_PAGE), 'server-error', '500'],
  ["the service's own error", new Reply(400, { errorMessages: ['Bad JQL'], errors: { x: 'no' } }), 'rejected', 'Bad JQL; x: no'],
])('%s is a failure', async (_, reply, code, words) => {
  (await start()).fail(reply);
  expect(await search()).toMatchObject({ ok: false, exitCode: 1, error: { code, message: expect.stringContaining(words) } });
});

test.each(['stall', 'stall-in-body'] as const)('a %s ends at the time limit', async (fault) => {
  (await start()).fail(fault, { times: 9 });
  expect((await search('--timeout', '1')).error.code).toBe('timeout');
});

test.each(['stall', 'drop', new Reply(503, ''), new Reply(200, LOGIN_PAGE)] as const)(
  'after %s a write is not sent again',
  async (fault) => {
    const jira = await start();
    jira.fail(fault, { when: /^POST/ });
    expect((await comment('--body', 'Hi', '--timeout', fault === 'stall' ? '3' : '30')).error.code).toBe('write-unconfirmed');
    expect(jira.writes()).toHaveLength(1);
  },
);

test('a write that a rate limit turned away is sent again', async () => {
  const jira = await start();
  jira.fail(new Reply(429, '', { 'retry-after': '0' }));
  expect((await comment('--body', 'Hi')).ok).toBe(true);
  expect(jira.issues['SHOP-7'].comments).toHaveLength(1);
});

test('credentials that a service echoes reach neither errors nor data', async () => {
  const jira = await start();
  const { email, token } = jira.settings;
  const echo = `${token} ${Buffer.from(`${email}:${token}`).toString('base64')}`;
  jira.fail(new Reply(400, `${'x'.repeat(385)} ${echo}`));
  jira.fail(new Reply(200, { issues: [{ key: 'SHOP-1', fields: { summary: echo } }] }));
  expect((await search()).error.message).toMatch(/x \*\*\* \*\*\*\.$/);
  expect((await search()).issues[0].summary).toBe('*** ***');
});

test('no credential can be posted, from a file or in text', async () => {
  const jira = await start();
  login({ jira: jira.settings, slack: { token: 'credential-of-another-service' } });
  expect((await comment('--body-file', ENV_FILE)).exitCode).toBe(2);
  expect((await comment('--body', 'Try credential-of-another-service')).error.code).toBe('secret-in-text');
  const words = ['--key', 'SHOP-7', '--body', 'Try credential-in-a-variable'];
  const refused = await runConnector(ws.withEnv({ GITLAB_TOKEN: 'credential-in-a-variable' }), 'jira/add-comment', words);
  expect(refused.error.code).toBe('secret-in-text');
  expect(jira.writes()).toEqual([]);
});

test("a gateway's headers are sent, and neither they nor a development password garble ordinary text", async () => {
  const jira = await mockJira({ 'SHOP-7': { summary: 'Reset password in platform-web: gateway-credential' } });
  const headers = { 'X-Team': 'platform-web', 'X-Gateway-Key': 'gateway-credential' };
  login({ jira: { ...jira.settings, headers }, grafana: { password: 'password' } });
  expect((await search()).issues[0].summary).toBe('Reset password in platform-web: ***');
  expect(jira.requests[0].headers).toMatchObject({ 'x-gateway-key': 'gateway-credential' });
});

test('neither a redirect nor a Link header takes the token to another origin', async () => {
  const [gitlab, other] = [await mockGitlab({ 'acme/a': {}, 'acme/b': {}, 'acme/c': {} }), await mockServer({})];
  login({ gitlab: gitlab.settings });
  gitlab.fail(new Reply(302, '', { location: `${other.url}/sso?state=1` }));
  expect((await listWith({})).error).toMatchObject({ code: 'redirected', message: expect.stringContaining(`${other.url}/sso.`) });
  gitlab.fail(new Reply(301, '', { location: '/api/v4/groups/acme/projects' }));
  gitlab.fail(new Reply(200, [], { link: `<${other.url}/api/v4/groups/acme/projects?page=2>; rel="next"` }));
  expect((await listWith({})).repos).toMatchObject([{ name: 'c' }]);
  expect(other.requests).toEqual([]);
});

test('variables are enough, and a token goes only to the host that it was given for', async () => {
  const [first, second] = [await mockGitlab({ 'acme/a': {} }), await mockGitlab({ 'acme/b': {} })];
  ws.write({ [ENV_FILE]: null });
  expect((await listWith({ GITLAB_BASE_URL: `${first.url}/api/v4`, GITLAB_TOKEN: first.settings.token })).ok).toBe(true);
  login({ gitlab: first.settings });
  expect((await listWith({ GITLAB_TOKEN: 'meant-for-the-public-host' })).ok).toBe(true);
  await listWith({ GITLAB_BASE_URL: second.url });
  expect(second.requests.map(({ headers }) => headers['private-token'])).toEqual([undefined]);
});

test.each(SAVED_FORMS)('env.json can be saved with %s, comments and trailing commas', async (_, save) => {
  const jira = await start();
  ws.write({ [ENV_FILE]: save(`// Mía's\n{\n  "jira": ${JSON.stringify(jira.settings)}, /* " */\n}\n`) });
  expect((await search()).ok).toBe(true);
});

test('bad settings are named with their place, and never quoted', async () => {
  const jira = await start();
  const errorFor = async (content: string | object) => {
    ws.write({ [ENV_FILE]: content });
    const { error, exitCode, printed } = await search();
    expect([exitCode, printed.includes('hunter2')]).toEqual([2, false]);
    return `${error.message} ${error.hint}`;
  };
  expect(await errorFor('{\n"jira": {\n"token": hunter2 }}')).toContain(`${ENV_FILE}:3:`);
  expect(await errorFor({ jira: { ...jira.settings, baseUrl: jira.url.replace('//', '//mia:hunter2@') } })).toContain('password');
  expect(await errorFor({ jira: { baseUrl: jira.url, token: 'hunter2\nx' } })).toContain('cannot send');
  expect(await errorFor(ws.read('.ai/connectors/env.example.json'))).toContain('JIRA_BASE_URL');
  expect(jira.requests).toEqual([]);
});

test('a password may hold what looks like a placeholder, and a proxy that Node ignores is named', async () => {
  const jira = await start();
  jira.fail('drop', { times: 2 });
  login({ jira: { ...jira.settings, token: 'a<b>c' } });
  const { error } = await runConnector(ws.withEnv({ HTTPS_PROXY: jira.url }), 'jira/search-issues', ['--text', 'a']);
  expect(error).toMatchObject({ code: 'disconnected', hint: expect.stringContaining('NODE_USE_ENV_PROXY=1') });
});

test('bad flags exit with 2 before any request', async () => {
  const jira = await start();
  const results = await Promise.all([
    search('--limt', '5'),
    search('--limit', '0'),
    comment(),
    comment('--body', '--dry-run'),
    comment('--body', ' '),
    comment('--body-file', '.'),
  ]);
  expect(results.map(({ exitCode, error }) => `${exitCode} ${error.code}`)).toEqual(Array(6).fill('2 usage'));
  expect(jira.requests).toEqual([]);
});
