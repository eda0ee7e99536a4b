import { BSON } from 'mongodb';
import { describe, expect, test } from 'vitest';
import { type MockLine, mockLoki } from './mocks/loki.js';
import { mockMongodb } from './mocks/mongodb.js';
import { Reply } from './mocks/server.js';
import { mockSlack } from './mocks/slack.js';
import { ENV_FILE, runConnector, workspaceWith } from './support.js';

const { ws, login, run } = workspaceWith(['grafana', 'slack', 'mongodb']);

describe('grafana', () => {
  const base = BigInt(Date.now() - 60_000) * 1_000_000n;
  const entry = (offset: number, app: string, line: string, more = {}) => ({
    at: base + BigInt(offset),
    line,
    labels: { app, cluster: 'eu', ...more },
  });
  const LINES = [
    entry(3, 'shop', 'cart failed trace=t1'),
    entry(1, 'shop', 'GET /healthz failed'),
    entry(2, 'pay.v2', 'charge FAILED', { trace_id: 't1' }),
    entry(4, 'payXv2', 'a `b` "} |= \\d+ (c'),
  ];
  const search = (...words: string[]) => run('grafana/search-logs', ...words);
  const linesOf = async (...words: string[]) => (await search(...words)).logs.map(({ line }) => line);
  async function start(lines: MockLine[] = LINES, options = {}) {
    const loki = await mockLoki(lines, options);
    login({ grafana: { environments: { prod: loki.settings } } });
    return loki;
  }

  test('merges streams in time order to the nanosecond, and follows a trace in text and in metadata', async () => {
    await start();
    const found = await search(
      '--env',
      'prod',
      '--service',
      'shop,pay.v2',
      '--search',
      'failed',
      '--exclude',
      'HEALTHZ',
      '--ignore-case',
    );
    expect(found).toMatchObject({
      commonLabels: { cluster: 'eu' },
      logs: [{ service: 'pay.v2' }, { service: 'shop' }],
      truncated: false,
    });
    expect(await linesOf('--trace-id', 't1')).toEqual(['charge FAILED', 'cart failed trace=t1']);
    expect(await linesOf('--search', 'nothing')).toEqual([]);
  });

  test('text stays text in LogQL', async () => {
    const loki = await start();
    expect(await linesOf('--search', LINES[3].line)).toEqual([LINES[3].line]);
    expect(await linesOf('--search', LINES[3].line.toUpperCase(), '--ignore-case')).toEqual([LINES[3].line]);
    expect(await linesOf('--service', 'x"} or {app=~".+', '--exclude', 'a\nb')).toEqual([]);
    expect((await search('--label', 'a"b=c')).exitCode).toBe(2);
    expect(loki.requests.filter(({ path }) => path.endsWith('query_range'))).toHaveLength(3);
  });

  test('pages past the limit of one query, losing and repeating nothing where lines share an instant', async () => {
    const lines = Array.from({ length: 5500 }, (_, index) => entry(Math.floor(index / 7), `app${index % 3}`, `line ${index}`));
    await start(lines);
    const whole = await search('--limit', '5500');
    expect([new Set(whole.logs.map(({ line }) => line)).size, whole.logs.length, whole.truncated]).toEqual([5500, 5500, false]);
    expect(await search('--limit', '5')).toMatchObject({ logs: { length: 5 }, note: expect.stringContaining('Earlier lines') });
  });

  test('says so when one instant holds more lines than a page', async () => {
    await start([entry(0, 'shop', 'first'), ...Array.from({ length: 1100 }, (_, index) => entry(5, 'shop', `burst ${index}`))]);
    expect(await search('--limit', '2000')).toMatchObject({
      logs: { 0: { line: 'first' } },
      note: expect.stringContaining('one instant'),
    });
  });

  test('reads times as people write them, and sends nanoseconds', async () => {
    const loki = await start();
    await search('--start', '2026-03-04 11:00:00.5+01:00', '--end', '1772622000000');
    expect(loki.requests.at(-1)?.query).toMatchObject({ start: '1772618400500000000', end: '1772622000000000000' });
    const refused = await Promise.all([search('--start', '2026-02-30'), search('--start', '1h', '--end', '2h')]);
    expect(refused.map(({ exitCode }) => exitCode)).toEqual([2, 2]);
  });

  test("goes through Grafana, finding the data source, and takes Azure's route when the proxy refuses", async () => {
    await start(LINES, { prefix: '/api/datasources/proxy/uid/logs/loki/api/v1' });
    expect(await linesOf('--service', 'shop')).toHaveLength(2);
    const azure = await start(LINES, { prefix: '/api/datasources/uid/logs/resources' });
    azure.fail(new Reply(403, ''), { when: /proxy/, times: 9 });
    expect(await linesOf('--service', 'shop')).toHaveLength(2);
  });

  test('lists environments from the file and from variables, and never guesses between them', async () => {
    const { settings } = await start();
    const both = ws.withEnv({
      GRAFANA_EU_WEST_LOKI_URL: `${settings.lokiUrl}/loki/api/v1`,
      GRAFANA_EU_WEST_TOKEN: `${settings.password}`,
    });
    expect((await runConnector(both, 'grafana/search-logs', [])).error.hint).toContain('prod, eu_west');
    expect(await runConnector(both, 'grafana/get-available', ['--env', 'eu_west'])).toMatchObject({
      environments: ['prod', 'eu_west'],
      services: ['pay.v2', 'payXv2', 'shop'],
    });
  });

  test('an empty Loki is a result, and an error under status 200 or a bad login is not', async () => {
    const loki = await start([]);
    expect(await run('grafana/get-available')).toMatchObject({ ok: true, services: [] });
    loki.fail(new Reply(200, { status: 'error', error: 'too many chunks' }), { when: /query_range/ });
    expect((await search()).error.message).toContain('too many chunks');
    login({ grafana: { environments: { prod: { ...loki.settings, password: 'expired-credential' } } } });
    expect((await search()).error).toMatchObject({
      code: 'unauthorized',
      hint: expect.stringContaining('GRAFANA_PROD_PASSWORD'),
    });
  });
});

describe('slack', () => {
  const ts = (second: number) => `17726184${String(second).padStart(2, '0')}.000100`;
  async function start() {
    const slack = await mockSlack([
      { ts: ts(0), thread_ts: ts(0), user: 'U1', text: 'a &lt; b &amp;amp; c', reply_count: 3 },
      ...[1, 2, 3].map((second) => ({ ts: ts(second), thread_ts: ts(0), text: `reply ${second}` })),
      { ts: ts(4), text: '', bot_profile: { name: 'Alerts' }, attachments: [{ title: 'CPU high', fields: [{ value: 'shop' }] }] },
      { ts: ts(5), text: 'last' },
    ]);
    login({ slack: slack.settings });
    return slack;
  }
  const textsOf = ({ messages }) => messages.map(({ text }) => text);

  test("reads a channel by name, through every page, with bots' attachments and people's names", async () => {
    await start();
    const whole = await run('slack/read-channel', '--channel', '#incidents');
    expect(textsOf(whole)).toEqual(['a < b &amp; c', 'CPU high\nshop', 'last']);
    expect(whole).toMatchObject({ messages: [{ author: 'Mia', replies: 3 }, { author: 'Alerts' }, {}], truncated: false });
    const earlier = await run('slack/read-channel', '--channel', 'C1', '--limit', '1', '--end', ts(5));
    expect(earlier).toMatchObject({ messages: [{ ts: ts(4) }], truncated: true });
  });

  test('reads a whole thread from a link to one of its replies', async () => {
    await start();
    const thread = await run('slack/read-thread', '--thread', `https://acme.example.com/archives/C1/p${ts(2).replace('.', '')}`);
    expect(textsOf(thread)).toEqual(['a < b &amp; c', 'reply 1', 'reply 2', 'reply 3']);
  });

  test('a post notifies nobody, and a reply whose answer is lost is not posted twice', async () => {
    const slack = await start();
    expect((await run('slack/post-message', '--channel', 'C1', '--text', 'Hi', '--dry-run')).dryRun).toBe(true);
    const posted = await run('slack/post-message', '--channel', 'C1', '--text', '<!channel> & <@U1>');
    slack.fail('lose-reply', { when: /^POST/ });
    expect((await run('slack/reply-in-thread', '--channel', 'C1', '--thread', posted.ts, '--text', 'Notes')).ok).toBe(true);
    expect(slack.messages.slice(6)).toMatchObject([
      { text: '&lt;!channel&gt; &amp; &lt;@U1&gt;' },
      { text: 'Notes', thread_ts: posted.ts },
    ]);
  });

  test('"ok": false under status 200 is a failure, or a wait when it is a rate limit', async () => {
    const slack = await start();
    const read = (channel = 'C1') => run('slack/read-channel', '--channel', channel);
    expect((await read('C2')).error).toMatchObject({ code: 'forbidden', hint: expect.stringContaining('Invite') });
    slack.fail(new Reply(200, { ok: false, error: 'missing_scope', needed: 'channels:history' }));
    expect((await read()).error.message).toContain('needs channels:history');
    slack.fail(new Reply(200, { ok: false, error: 'ratelimited' }, { 'retry-after': '0' }));
    expect((await read()).ok).toBe(true);
    login({ slack: { ...slack.settings, token: 'a-revoked-credential' } });
    expect((await read()).error.code).toBe('unauthorized');
  });
});

describe('mongodb', () => {
  const id = '65e5a1b2c3d4e5f601234567';
  async function start(more = {}) {
    const orders = [1, 2, 3, 4, 5].map((total) => ({ _id: total, total, status: total > 3 ? 'failed' : 'paid' }));
    const mongo = await mockMongodb({ orders, users: [], 'system.views': [] });
    login({ mongodb: { environments: { staging: { ...mongo.settings, ...more } } } });
    return mongo;
  }
  const find = (...words: string[]) => run('mongodb/find', '--collection', 'orders', ...words);
  const aggregate = (stages: object[]) =>
    run('mongodb/aggregate', '--collection', 'orders', '--pipeline', JSON.stringify(stages));

  test('finds, aggregates and lists through the real driver, capped in rows and time', async () => {
    const mongo = await start({ maxRows: 3 });
    const found = await find('--sort', '{"total": -1}', '--projection', '{"total": 1, "_id": 0}', '--limit', '100');
    expect(found).toMatchObject({ documents: [{ total: 5 }, { total: 4 }, { total: 3 }], truncated: true });
    expect(await aggregate([{ $match: { status: 'failed' } }, { $count: 'n' }])).toMatchObject({
      documents: [{ n: 2 }],
      truncated: false,
    });
    expect((await run('mongodb/list-collections')).collections).toEqual(['orders', 'users']);
    expect(mongo.commands[0]).toMatchObject({ $db: 'shop', limit: 4, maxTimeMS: 30_000 });
    expect(mongo.commands.find((command) => command.aggregate)).toMatchObject({
      pipeline: { 2: { $limit: 4 } },
      maxTimeMS: 30_000,
    });
  });

  test('ids, dates and 64-bit numbers are exact in both directions', async () => {
    const mongo = await start();
    const json = { _id: { $oid: id }, at: { $date: '2026-03-04T10:00:00Z' }, big: { $numberLong: '9007199254740993' } };
    const stored = { _id: new BSON.ObjectId(id), at: new Date(json.at.$date), big: BSON.Long.fromString(json.big.$numberLong) };
    mongo.answers.find = { ok: 1, cursor: { id: BSON.Long.ZERO, firstBatch: [stored] } };
    expect((await find('--filter', JSON.stringify(json))).documents).toEqual([json]);
    expect(mongo.commands[0].filter).toEqual(stored);
    expect((await find('--filter', '{"big": 9007199254740993}')).error.hint).toContain('$numberLong');
  });

  test('whatever writes, runs code or reads a collection that is not allowed never reaches the server', async () => {
    const mongo = await start({ collections: ['orders'] });
    const refused = await Promise.all([
      aggregate([{ $out: 'x' }]),
      aggregate([{ $facet: { a: [{ $currentOp: {} }] } }]),
      find('--filter', '{"$or": [{"\\u0024where": "true"}]}'),
      find('--projection', '{"a": {"$function": {}}}'),
      aggregate([{ $lookup: { from: 'orders', pipeline: [{ $unionWith: 'users' }] } }]),
      aggregate([{ $unionWith: { db: 'admin', coll: 'orders' } }]),
    ]);
    expect(refused.map(({ error }) => error.code)).toEqual([
      ...Array(4).fill('not-read-only'),
      ...Array(2).fill('collection-not-allowed'),
    ]);
    expect(mongo.commands).toEqual([]);
  });

  test('a slow query, a silent server and a bad login are named, without the password', async () => {
    const mongo = await start();
    mongo.answers.find = { ok: 0, code: 50, errmsg: 'operation exceeded time limit' };
    expect((await find()).error.code).toBe('timeout');
    mongo.answers.find = null;
    expect((await find('--timeout', '2')).error.code).toBe('timeout');
    for (const [password, code] of [
      ['hunter2', 'unauthorized'],
      ['hunter2%zz', 'invalid-config'],
    ]) {
      ws.write({
        [ENV_FILE]: { mongodb: { environments: { staging: { uri: mongo.settings.uri.replace('//', `//mia:${password}@`) } } } },
      });
      const { error, printed } = await find();
      expect([error.code, printed.includes('hunter2')]).toEqual([code, false]);
    }
  });
});
