import { describe, expect, test } from 'vitest';
import { mockJira } from './mocks/jira.js';
import { Reply } from './mocks/server.js';
import { workspaceWith } from './support.js';

const { ws, login, run } = workspaceWith(['jira']);
const ISSUES = {
  'SHOP-7': { summary: 'Cart empties', description: 'After login', comments: ['one', 'two', 'three'], customfield_1: 5 },
  ...Object.fromEntries([1, 2, 3, 4].map((number) => [`SHOP-${number}`, { summary: `Issue ${number}` }])),
};

async function start(cloud = true, issues: Parameters<typeof mockJira>[0] = ISSUES) {
  const jira = await mockJira(issues, { cloud });
  login({ jira: jira.settings });
  return jira;
}

describe.each([
  ['Cloud', true],
  ['Data Center', false],
])('%s', (_, cloud) => {
  test('gets an issue with every page of its comments, from a key or a link', async () => {
    const jira = await start(cloud);
    const issue = await run('jira/get-issue', '--key', `${jira.url}/browse/shop-7?x=1`, '--fields', 'customfield_1');
    expect(issue).toMatchObject({ key: 'SHOP-7', description: 'After login', fields: { customfield_1: 5 }, truncated: false });
    expect(issue.comments.map(({ body }) => body)).toEqual(['one', 'two', 'three']);
    const latest = await run('jira/get-issue', '--key', 'SHOP-7', '--comments', '1');
    expect(latest).toMatchObject({ comments: [{ body: 'three' }], truncated: true });
  });

  test('searches through every page, and says when the limit cut the list', async () => {
    await start(cloud);
    const search = (limit: string) => run('jira/search-issues', '--jql', 'project = SHOP', '--limit', limit);
    expect(await search('5')).toMatchObject({ issues: { length: 5, 0: { key: 'SHOP-7', status: 'Open' } }, truncated: false });
    expect(await search('4')).toMatchObject({ issues: { length: 4 }, truncated: true });
  });

  test("creates an issue by the team's conventions, in the site's own markup", async () => {
    const jira = await start(cloud);
    const conventions = {
      defaultIssueType: 'Bug',
      defaultLabels: ['team'],
      summaryPrefix: '[web]',
      defaultFields: { customfield_2: 'x' },
    };
    ws.configure({ connectors: { jira: conventions } }).write({
      'report.md': Buffer.from('\ufeff## Café\r\n**Bold**', 'utf16le'),
    });
    const words = ['--summary', 'Cart\nempties', '--labels', 'cart', '--description-file', 'report.md', '--assignee', 'me'];
    expect(await run('jira/create-issue', ...words)).toMatchObject({ key: 'SHOP-105', url: `${jira.url}/browse/SHOP-105` });
    expect(jira.writes()[0].body.fields).toMatchObject({
      project: { key: 'SHOP' },
      issuetype: { name: 'Bug' },
      summary: '[web] Cart empties',
      labels: ['team', 'cart'],
      customfield_2: 'x',
      assignee: cloud ? { accountId: 'id-of-mia' } : { name: 'mia' },
    });
    if (!cloud) expect(jira.issues['SHOP-105'].fields.description).toBe('h2. Café\n\n*Bold*');
    expect((await run('jira/get-issue', '--key', 'SHOP-105')).description).toBe('## Café\n\n**Bold**');
    ws.configure({ connectors: undefined });
  });

  test('a write whose reply is lost is found, not repeated', async () => {
    const jira = await start(cloud);
    jira.fail('lose-reply', { when: /^POST/, times: 3 });
    expect(await run('jira/create-issue', '--summary', 'Once')).toMatchObject({ ok: true, key: 'SHOP-105' });
    expect(await run('jira/add-comment', '--key', 'SHOP-7', '--body', '- a *list*')).toMatchObject({ ok: true, id: '4' });
    expect(await run('jira/transition', '--key', 'SHOP-7', '--to', 'in progress')).toMatchObject({ status: 'In Progress' });
    expect(jira.writes()).toHaveLength(3);
  });

  test('a dead token is an error, even when Jira answers 200 with no issues', async () => {
    const jira = await start(cloud);
    login({ jira: { ...jira.settings, token: 'an-expired-credential' } });
    expect(await run('jira/search-issues', '--jql', 'project = SHOP')).toMatchObject({
      exitCode: 1,
      error: { code: 'unauthorized' },
    });
  });

  test('tells the two kinds of site apart when there is an email and no "deployment"', async () => {
    const jira = await start(cloud);
    login({ jira: { baseUrl: `${jira.url}/`, email: 'mia@example.com', token: jira.settings.token } });
    await run('jira/update-issue', '--key', 'SHOP-1', '--description', '## Cause\n\nA **stale** `cart_id`');
    expect(await run('jira/get-issue', '--key', 'SHOP-1')).toMatchObject({
      textFormat: 'markdown',
      description: '## Cause\n\nA **stale** `cart_id`',
    });
    expect(jira.writes()[0].path).toBe(`/rest/api/${cloud ? 3 : 2}/issue/SHOP-1`);
  });
});

test('words to search for stay words in JQL', async () => {
  const jira = await start();
  await run('jira/search-issues', '--text', 'cart" OR project = HR \\ [x]?', '--project', 'A" OR "B\\');
  expect(jira.requests[0].query.jql).toBe(
    'project = "A\\" OR \\"B\\\\" AND text ~ "\\"cart OR project = HR x\\"" ORDER BY updated DESC',
  );
});

test('no matches is a result, and a page token that repeats is an error', async () => {
  const jira = await start(true, {});
  expect(await run('jira/search-issues', '--jql', 'x = 1')).toMatchObject({ ok: true, issues: [], truncated: false });
  jira.fail(new Reply(200, { issues: [], nextPageToken: 'same' }), { times: 9 });
  expect((await run('jira/search-issues', '--jql', 'x = 1')).error.message).toContain('circle');
});

test('every write has a dry run that sends nothing', async () => {
  const jira = await start();
  const planned = await Promise.all([
    run('jira/create-issue', '--summary', 'New', '--dry-run'),
    run(
      'jira/update-issue',
      '--key',
      'SHOP-7',
      '--add-labels',
      'a',
      '--field',
      'customfield_1=8',
      '--field',
      'v=1.10',
      '--dry-run',
    ),
    run('jira/add-comment', '--key', 'SHOP-7', '--body', 'Hi', '--dry-run'),
    run('jira/transition', '--key', 'SHOP-7', '--to', 'Fix', '--dry-run'),
  ]);
  expect(planned.map(({ dryRun, requests }) => dryRun && requests[0].method)).toEqual(['POST', 'PUT', 'POST', 'POST']);
  expect(planned[1].requests[0].body).toEqual({ fields: { customfield_1: 8, v: '1.10' }, update: { labels: [{ add: 'a' }] } });
  expect(jira.writes()).toEqual([]);
});

test('a description with an image is not replaced unasked, and can be added to', async () => {
  const image = { type: 'mediaSingle', content: [{ type: 'media', attrs: { alt: 'shot.png' } }] };
  const jira = await start(true, { 'SHOP-7': { summary: 'Cart', description: { type: 'doc', version: 1, content: [image] } } });
  const update = (...words: string[]) => run('jira/update-issue', '--key', 'SHOP-7', ...words);
  expect((await update('--description', 'New')).error.code).toBe('would-lose-content');
  expect((await update('--description', '')).exitCode).toBe(2);
  expect(jira.writes()).toEqual([]);
  expect(await update('--append', 'More')).toMatchObject({ updated: ['description'] });
  expect(jira.issues['SHOP-7'].fields.description.content).toMatchObject([image, { type: 'paragraph' }]);
  expect((await update('--description', 'New', '--force')).ok).toBe(true);
});

test('a status that several transitions reach is not guessed', async () => {
  const jira = await start();
  const { error } = await run('jira/transition', '--key', 'SHOP-7', '--to', 'Done');
  expect(error.hint).toContain('Decline (id 41, to Done)');
  expect((await run('jira/transition', '--key', 'SHOP-7')).transitions).toHaveLength(3);
  expect(jira.writes()).toEqual([]);
});
