import { beforeAll, describe, expect, test } from 'vitest';
import { mockGithub } from './mocks/github.js';
import { mockGitlab } from './mocks/gitlab.js';
import { Reply } from './mocks/server.js';
import { runConnector, workspaceWith } from './support.js';

const { ws, login, run } = workspaceWith(['github', 'gitlab'], { web: ['shop'] });
beforeAll(() => void ws.at('web/shop').git('switch', '--quiet', '-c', 'fix/cart'));

const LOG = [
  '\u001b[0Ksection_start:1772618400:step_script\r\u001b[0K\u001b[36;1mRunning tests\u001b[0;m',
  '2026-03-04T10:00:00.1234567Z ##[group]npm test',
  '2026-03-04T10:00:00.123456Z 01O 10%\r50%\r',
  '2026-03-04T10:00:00.123456Z 01O+100%\r',
  '2026-03-04T10:00:01.1234567Z ##[endgroup]',
  '\u001b[31mFAIL\u001b[0m cart.test.ts',
  'section_end:1772618401:step_script\r\u001b[0K',
  '',
].join('\n');

const data = () => ({
  'acme/shop': {
    requests: [
      { number: 9, title: 'Tidy up', branch: 'feature/abc-560_cart' },
      { number: 8, title: 'ABC-5601 Another ticket', branch: 'XABC-560' },
      {
        number: 7,
        title: 'ABC-560 Keep the cart',
        branch: 'fix/kept',
        state: 'merged' as const,
        files: { 'yarn.lock': '+a\n+b\n+c\n', 'cart.ts': '@@ -1 +1 @@\n-x\n+y\n', 'big.sql': '' },
        comments: ['Looks good', 'Ship it', 'Thanks'],
        threads: [{ path: 'cart.ts', line: 1, bodies: ['Why?', 'Because'] }],
        reviewers: ['lee', 'kim'],
        approvedBy: ['lee'],
      },
      { number: 6, title: 'Follow-up', description: 'Part of ABC/560.' },
      { number: 5, title: 'abc 560, the first try', state: 'closed' as const },
    ],
    issues: [{ number: 34, title: 'Cart empties', description: 'After login', comments: ['Me too', 'And me', 'Fixed'] }],
    pipelines: [
      { id: 72, branch: 'fix/cart', jobs: [1, 2, 3, 4].map((id) => ({ id, name: `unit ${id}`, failed: id > 1, log: LOG })) },
      { id: 71, branch: 'fix/kept', jobs: [{ id: 5, name: 'unit' }] },
      { id: 70, branch: 'fix/cart', jobs: [{ id: 6, name: 'earlier', failed: true }] },
    ],
  },
  'acme/pay': { requests: [{ number: 1, title: 'Refunds (ABC-560)' }] },
  'acme/old': { archived: true },
  'mia/notes': {},
});

async function start(host: string, repos: object = data()) {
  const mock = await (host === 'github' ? mockGithub : mockGitlab)(repos);
  const entries = [
    { name: 'shop', git: `git@${host}.example.com:acme/shop.git` },
    { name: 'payments', git: `https://${host}.example.com/acme/pay.git` },
    { name: 'foreign', git: 'git@elsewhere.example.com:acme/shop.git' },
  ];
  login({ [host]: mock.settings }).write({ 'configs/workspace-repos.json': { web: entries } });
  return mock;
}

describe.each([
  ['github', 'pull-request', '--org'],
  ['gitlab', 'merge-request', '--group'],
])('%s', (host, noun, ownerFlag) => {
  const found = ({ requests }) => requests.map(({ repo, number, matchedBy }) => `${repo} ${number} ${matchedBy}`);

  test("finds a ticket's requests across the registry by title, branch and description, and no other ticket's", async () => {
    await start(host);
    const all = ['acme/shop 9 branch', 'acme/shop 7 title', 'acme/shop 6 description', 'acme/shop 5 title', 'acme/pay 1 title'];
    const whole = await run(`${host}/find-${noun}s`, '--ticket', 'ABC-560');
    expect(found(whole)).toEqual(all);
    expect(whole.truncated).toBe(false);
    const shallow = await run(
      `${host}/find-${noun}s`,
      '--ticket',
      'ABC-560',
      '--scan',
      '1',
      '--repo',
      'shop,acme/pay,acme/hidden',
    );
    expect(found(shallow)).toEqual(all);
    expect(shallow.note).toMatch(/not permitted: acme\/hidden.*latest 1 requests of acme\/shop/);
  });

  test('gets a request with every page of its discussion, and says which diffs are cut', async () => {
    await start(host);
    const request = await run(`${host}/get-${noun}`, '--repo', 'shop', '--number', '7', '--diff-lines', '4');
    expect(request).toMatchObject({ state: 'merged', sourceBranch: 'fix/kept', truncated: true });
    expect(request.discussion.map(({ comments }) => comments.map(({ body }) => body))).toEqual([
      ['Looks good'],
      ['Ship it'],
      ['Thanks'],
      ['Why?', 'Because'],
    ]);
    expect(request.discussion[3]).toMatchObject({ path: 'cart.ts', line: 1 });
    expect(request.files).toEqual([
      { path: 'cart.ts', status: 'modified', diff: '@@ -1 +1 @@\n-x\n+y' },
      { path: 'big.sql', status: 'modified', omitted: expect.stringContaining('too large') },
      { path: 'yarn.lock', status: 'modified', diff: '+a', omitted: '2 lines past --diff-lines' },
    ]);
  });

  test("opens one request from the clone's branch, even when the reply is lost or it is asked twice", async () => {
    const mock = await start(host);
    const create = (...more: string[]) =>
      runConnector(ws, `${host}/create-${noun}`, ['--title', 'Fix', '--reviewers', '@lee,kim', ...more], ws.at('web/shop'));
    expect(await create('--dry-run')).toMatchObject({
      dryRun: true,
      requests: { 0: { method: 'POST', body: { title: 'Fix' } } },
    });
    expect(mock.writes()).toEqual([]);
    mock.fail('lose-reply', { when: /^POST/ });
    expect(await create()).toMatchObject({
      created: true,
      sourceBranch: 'fix/cart',
      targetBranch: 'main',
      reviewers: ['lee', 'kim'],
    });
    expect(await create()).toMatchObject({ created: false, number: 105 });
    expect(mock.repos['acme/shop'].requests).toHaveLength(6);
  });

  test('reports approvals, and does not call an unreviewed request approved', async () => {
    await start(host);
    const approvals = (number: string) => run(`${host}/get-approvals`, '--repo', 'shop', '--number', number);
    expect(await approvals('7')).toMatchObject({ approved: true, approvedBy: ['lee'], waitingFor: ['kim'] });
    expect(await approvals('9')).toMatchObject({ approved: false, approvedBy: [] });
  });

  test('goes from a branch to its latest failed jobs and a clean log', async () => {
    await start(host);
    expect(await run(`${host}/get-pipeline`, '--repo', 'shop')).toMatchObject({ status: 'failed', pipelines: [{ id: 72 }] });
    expect(await run(`${host}/get-pipeline`, '--repo', 'shop', '--number', '7')).toMatchObject({ status: 'success' });
    expect((await run(`${host}/get-pipeline`, '--repo', 'payments')).error.code).toBe('no-pipeline');
    expect((await run(`${host}/get-failed-jobs`, '--repo', 'shop')).jobs.map(({ id }) => id)).toEqual([2, 3, 4]);
    const log = (...more: string[]) => run(`${host}/get-job-log`, '--repo', 'shop', '--job', '2', ...more);
    expect(await log()).toMatchObject({ log: 'Running tests\nnpm test\n100%\nFAIL cart.test.ts', truncated: false });
    expect(await log('--lines', '1')).toMatchObject({ log: 'FAIL cart.test.ts', note: expect.stringContaining('3 earlier') });
  });

  test('keeps only the end of a huge log, and masks a credential that a job printed', async () => {
    const mock = await start(host);
    mock.repos['acme/shop'].pipelines[0].jobs[0].log = `${'noise in the build\n'.repeat(500_000)}token=${mock.settings.token}\n`;
    const tail = await run(`${host}/get-job-log`, '--repo', 'shop', '--job', '1', '--lines', '2');
    expect(tail).toMatchObject({ log: 'noise in the build\ntoken=***', note: expect.stringContaining('More than') });
  });

  test("gets an issue, and lists an organisation's or a user's repos", async () => {
    await start(host);
    const issue = await run(`${host}/get-issue`, '--repo', 'shop', '--number', '34');
    expect(issue).toMatchObject({ summary: 'Cart empties', status: 'open', comments: { length: 3 } });
    expect((await run(`${host}/list-repos`, ownerFlag, 'acme')).repos).toMatchObject([
      { name: 'shop' },
      { name: 'pay' },
      { archived: true },
    ]);
    expect((await run(`${host}/list-repos`, ownerFlag, 'mia')).repos).toMatchObject([{ repo: 'mia/notes' }]);
  });

  test('refuses names that would change the URL or the query, and a repo of another host, before any request', async () => {
    const mock = await start(host);
    const refused = await Promise.all([
      run(`${host}/list-repos`, ownerFlag, '..'),
      run(`${host}/find-${noun}s`, '--ticket', 'A-1" org:other'),
      run(`${host}/get-issue`, '--repo', 'foreign', '--number', '1'),
      run(`${host}/get-issue`, '--repo', 'shop', '--number', '1/../2'),
    ]);
    expect(refused.map(({ exitCode }) => exitCode)).toEqual([2, 2, 2, 2]);
    expect(mock.requests).toEqual([]);
  });

  test('an expired token is an error that says where to renew it', async () => {
    const mock = await start(host);
    login({ [host]: { ...mock.settings, token: 'an-expired-credential' } });
    const many = Array.from({ length: 30 }, (_, index) => `acme/repo-${index}`).join();
    const { error } = await run(`${host}/find-${noun}s`, '--ticket', 'ABC-560', '--repo', many);
    expect(mock.requests.length).toBeLessThanOrEqual(4);
    expect(error).toMatchObject({ code: 'unauthorized', hint: expect.stringContaining(`${host.toUpperCase()}_TOKEN`) });
  });
});

test('gitlab: a description cannot run a quick action, and an unknown reviewer creates nothing', async () => {
  const mock = await start('gitlab');
  const create = (...more: string[]) =>
    run('gitlab/create-merge-request', '--repo', 'shop', '--title', 'Fix', '--draft', ...more);
  expect((await create('--reviewers', 'nobody')).exitCode).toBe(2);
  expect(mock.writes()).toEqual([]);
  await create('--description', '/merge\r\n  /label ~x\n/usr/bin/env stays\n```\n/close\n/me\rrge');
  const description = '\\/merge\n  \\/label ~x\n/usr/bin/env stays\n```\n\\/close\n\\/me\nrge';
  expect(mock.writes()[0].body).toMatchObject({ title: 'Draft: Fix', description });
});

test("gitlab: follows a merge request's pipeline into its child, on a server below a path", async () => {
  const pipelines = [
    { id: 81, branch: 'child', jobs: [{ id: 9, name: 'e2e', failed: true }] },
    { id: 80, branch: 'refs/merge-requests/3/head', jobs: [], child: 81 },
  ];
  const mock = await mockGitlab(
    { 'acme/web/shop': { requests: [{ number: 3, title: 'Fix', branch: 'fix/cart' }], pipelines } },
    { prefix: '/git' },
  );
  login({ gitlab: mock.settings }).write({
    'configs/workspace-repos.json': { web: [{ name: 'shop', git: `${mock.url}/git/acme/web/shop.git` }] },
  });
  expect((await run('gitlab/get-failed-jobs', '--repo', 'shop')).jobs).toMatchObject([{ id: 9, name: 'e2e' }]);
  expect(mock.requests[0].path).toBe('/git/api/v4/projects/acme%2Fweb%2Fshop/pipelines');
});

test('gitlab: falls back to /changes on an old server', async () => {
  const mock = await start('gitlab');
  mock.fail(new Reply(404, { error: '404 Not Found' }), { when: /diffs$/ });
  mock.fail(new Reply(200, { changes: [{ new_path: 'a.ts', diff: '+a' }], overflow: true }), { when: /changes$/ });
  const request = await run('gitlab/get-merge-request', '--repo', 'shop', '--number', '7');
  expect(request).toMatchObject({ files: [{ path: 'a.ts', diff: '+a' }], truncated: true });
});

test("github: the log's storage never sees the token, and the clean-up after an error is left out", async () => {
  const mock = await start('github');
  mock.repos['acme/shop'].pipelines[0].jobs[0].log = 'FAIL\n##[error]Exit code 1.\nPost job cleanup.\ngit config --unset\n';
  expect((await run('github/get-job-log', '--repo', 'shop', '--job', '1')).log).toBe('FAIL\n##[error]Exit code 1.');
  expect(mock.storage.requests).toHaveLength(1);
  expect(JSON.stringify(mock.storage.requests)).not.toContain(mock.settings.token);
});

test('github: tells a rate limit from a missing permission, and an unfinished search from a whole one', async () => {
  const mock = await start('github');
  const getIssue = () => run('github/get-issue', '--repo', 'shop', '--number', '34');
  const usedUp = (seconds: number) =>
    new Reply(403, {}, { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': `${Math.floor(Date.now() / 1000) + seconds}` });
  mock.fail(usedUp(1));
  expect((await getIssue()).ok).toBe(true);
  mock.fail(usedUp(1800));
  expect((await getIssue()).error).toMatchObject({ code: 'rate-limited', hint: expect.stringMatching(/in 1[78]\d\d s/) });
  mock.fail(
    new Reply(403, { message: 'Resource not accessible' }, { 'x-ratelimit-remaining': '4000', 'x-ratelimit-reset': '1' }),
  );
  expect((await getIssue()).error.code).toBe('forbidden');
  mock.fail(new Reply(200, { incomplete_results: true, items: [] }), { when: /search/ });
  expect((await run('github/find-pull-requests', '--ticket', 'ABC-560', '--scan', '1')).note).toContain('did not finish');
});

test('github: a refused reviewer does not hide the pull request that was made', async () => {
  await start('github');
  const made = await run('github/create-pull-request', '--repo', 'shop', '--title', 'Fix', '--reviewers', 'nobody');
  expect(made).toMatchObject({ ok: true, number: 105, reviewers: [], warning: expect.stringContaining('collaborators') });
});
