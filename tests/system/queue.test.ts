import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test, vi } from 'vitest';
import { MockService } from '../model/mock-service.js';
import { asked, KEY, MODEL_ENV, modelWorkspace, useModel } from '../model/setup.js';
import { CLI, type Folder } from '../support/folder.js';

const PASSWORD = 'redis-test-password';
const PROMPTS = { first: [], second: ['first'], third: ['second'] };
const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 90_000, interval: 100 });

async function startRedis(box: Folder) {
  const free = await new MockService().start();
  const { port } = new URL(free.url);
  free.close();
  const flags = ['--bind', '127.0.0.1', '--port', port, '--requirepass', PASSWORD, '--save', '', '--dir', box.dir];
  const server = execa('redis-server', flags, { reject: false });
  const url = `redis://:${PASSWORD}@127.0.0.1:${port}`;
  const client = new Redis(url, { maxRetriesPerRequest: 100 }).on('error', () => {});
  onTestFinished(() => {
    client.disconnect();
    server.kill('SIGKILL');
  });
  await client.ping();
  return { url, client, server };
}

/** In a clone of the workspace that has no repos, and with a key of its own. */
async function startWorker(folder: Folder, url: string, key = KEY, ...flags: string[]) {
  const child = folder
    .withEnv({ ...MODEL_ENV, OPENAI_API_KEY: key })
    .spawn(process.execPath, [CLI, 'investigate', '--worker', '--queue', url, ...flags]);
  onTestFinished(() => void child.kill('SIGKILL'));
  let log = '';
  child.stderr.on('data', (chunk) => {
    log += chunk;
  });
  await eventually(() => expect(log).toContain('Waiting for jobs'));
  return { child, log: () => log };
}

async function queueWorkspace(names: string[], settings = {}) {
  const made = await modelWorkspace(
    Object.fromEntries(names.map((name) => [name, { 'first.txt': `About ${name}\n` }])),
    PROMPTS,
    settings,
  );
  made.ws.commit();
  return { ...made, redis: await startRedis(made.box), producer: made.ws.withEnv({ OPENAI_API_KEY: '' }) };
}

test('two workers, one killed mid-job, give the same documents as one process', async () => {
  const { box, ws, service, redis, producer } = await queueWorkspace(['a', 'b', 'c', 'd']);
  const alone = box.share(ws, 'alone').withEnv(MODEL_ENV);
  await alone.ok('investigate');
  const once = asked(service);

  const doomed = await startWorker(box.share(ws, 'doomed'), redis.url, 'key-of-the-doomed', '--jobs', '1');
  const survivor = await startWorker(box.share(ws, 'survivor'), redis.url, KEY, '--jobs', '1');
  let lostCall = '';
  service.answer = async ({ headers, task, repo }) => {
    if (!headers.authorization.includes('doomed') || !task.includes('ASK second')) return sleep(200, undefined);
    lostCall = `${repo}:second`;
    return new Promise(() => doomed.child.kill('SIGKILL'));
  };
  expect(await producer.json('investigate', '--queue', redis.url)).toMatchObject({
    ok: true,
    usage: { calls: 12, cacheHits: 1 },
  });
  expect(asked(service)).toEqual([...once, lostCall].sort());
  expect(ws.at('docs').snapshot()).toEqual(alone.at('docs').snapshot());

  const keys = await redis.client.keys('metarepo:acme:repos:[0-9]*');
  const jobs = JSON.stringify(await Promise.all(keys.map((key) => redis.client.hgetall(key))));
  expect(jobs).toContain('ASK first');
  for (const secret of [KEY, 'key-of-the-doomed', PASSWORD, service.url]) expect(jobs).not.toContain(secret);

  ws.write({ 'docs/architecture': null });
  expect(await producer.json('investigate', '--queue', redis.url, '--dry-run')).toMatchObject({ estimate: { calls: 0 } });
  expect(await producer.json('investigate', '--queue', redis.url)).toMatchObject({ usage: { calls: 0, cacheHits: 12 } });
  expect((await producer.json('investigate', '--queue', redis.url)).repos.map(({ outcome }) => outcome)).toEqual(
    Array(4).fill('unchanged'),
  );
  survivor.child.kill('SIGTERM');
  expect(await survivor.child).toMatchObject({ exitCode: 0, stdout: 'Stopped after 12 jobs.' });
});

test('workers share the rate limit and the budget, and a failed job is tried again', async () => {
  const { box, ws, service, redis, producer } = await queueWorkspace(['a', 'b', 'c'], { callsPerMinute: 120 });
  for (const name of ['one', 'two']) await startWorker(box.share(ws, name), redis.url, KEY, '--jobs', '2');
  const started = performance.now();
  expect(await producer.json('investigate', '--queue', redis.url, '--max-calls', '5')).toMatchObject({
    ok: true,
    stopped: { code: 'budget' },
  });
  expect(service.calls).toHaveLength(5);
  expect(service.calls[4].at - started).toBeGreaterThan(4 * 500);
  expect(service.calls[2].at - service.calls[0].at).toBeGreaterThan(500);

  // More failures than one attempt at a job puts up with.
  let failures = 4;
  box.remotes.a.push({ 'first.txt': 'Changed\n' });
  box.write({ 'remotes/c.git': null });
  service.answer = ({ repo }) => (repo === 'a' && failures-- > 0 ? { status: 503, headers: { 'retry-after': '0' } } : undefined);
  const { exitCode, repos } = await producer.json('investigate', '--queue', redis.url);
  expect([exitCode, repos[0].outcome, repos[2].error.code]).toEqual([1, 'updated', 'not-found']);
});

test('a run that follows a killed one waits for its jobs, and a worker with other settings refuses them', async () => {
  const { box, ws, service, redis, producer } = await queueWorkspace(['a', 'b']);
  const killed = producer.spawn(process.execPath, [CLI, 'investigate', '--queue', redis.url]);
  await eventually(async () => expect(await redis.client.llen('metarepo:acme:repos:wait')).toBe(2));
  killed.kill('SIGKILL');
  expect((await killed).stderr).toContain('No worker is connected');

  const again = producer.json('investigate', '--queue', redis.url);
  await eventually(async () =>
    expect(
      JSON.stringify(await redis.client.xrange('metarepo:acme:repos:events', '-', '+')).match(/"deduplicated"/g),
    ).toHaveLength(2),
  );
  const worker = await startWorker(box.share(ws, 'worker'), redis.url);
  expect((await again).repos.map(({ outcome }) => outcome)).toEqual(['updated', 'updated']);
  expect(service.take()).toHaveLength(6);

  const { repos } = await useModel(ws, service, { name: 'another' }).json('investigate', '--queue', redis.url, '--repo', 'a');
  expect([repos[0].error.code, service.calls]).toEqual(['worker-differs', []]);
  expect(worker.log()).toContain('other "model"');
});

test('a schedule repeats a run and pushes its hub, until it is turned off', async () => {
  const { box, ws, service, redis, producer } = await queueWorkspace(['a', 'b']);
  const hub = box.remote('hub');
  const schedule = (pattern: string, ...flags: string[]) =>
    producer.json('investigate', '--queue', redis.url, '--schedule', pattern, ...flags);
  for (const pattern of ['daily', '61 * * * *', '']) expect((await schedule(pattern)).error.code).toBe('invalid-schedule');
  expect((await schedule('0 3 * * *')).next).toMatch(/T03:00:00/);
  await schedule('*/2 * * * * *', '--repo', 'a', '--hub', hub.url, '--push');

  const worker = await startWorker(box.share(ws, 'worker'), redis.url);
  await eventually(() => expect(worker.log()).toContain('Scheduled run: 1 repo, 0 calls, 0 failures'));
  expect(box.at(hub.url).git('ls-tree', '--name-only', 'main')).toBe('README.md\na.arch.md');
  expect(service.calls).toHaveLength(3);
  expect(await schedule('off')).toMatchObject({ ok: true, schedule: null });
  expect(await redis.client.zcard('metarepo:acme:runs:repeat')).toBe(0);
});

test('a wrong password, or a server that is gone, is a clear error that shows no password', async () => {
  const { redis, producer } = await queueWorkspace(['a']);
  const wrong = await producer.run('investigate', '--queue', redis.url.replace(PASSWORD, 'wrong-password'));
  expect([wrong.exitCode, wrong.all]).toEqual([1, expect.stringMatching(/No answer from Redis at redis:\/\/\*\*\*@.*WRONGPASS/)]);

  const waiting = producer.json('investigate', '--queue', redis.url);
  await eventually(async () => expect(await redis.client.llen('metarepo:acme:repos:wait')).toBe(1));
  redis.server.kill('SIGKILL');
  const result = await waiting;
  expect(result).toMatchObject({ exitCode: 1, repos: [{ error: { code: 'queue-unreachable' } }] });
  expect(JSON.stringify(result)).not.toContain(PASSWORD);
  expect((await producer.json('investigate', '--queue', redis.url)).error.code).toBe('queue-unreachable');
});
