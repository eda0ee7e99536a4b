import { describe, expect, test } from 'vitest';
import { QUEUE_CLIENT } from '../../src/investigate/queue/connection.js';
import { ANTHROPIC_SDK } from '../../src/model/runners/anthropic.js';
import { Folder, PROJECT } from '../support/folder.js';
import { asked, KEY, mockService, modelWorkspace, useModel } from './setup.js';

const PAGE = 'docs/architecture/shop.arch.md';
const never = () => new Promise<undefined>(() => {});

test('the packages that are installed on first use are the ones that are tested', () => {
  for (const [name, version] of Object.entries({ ...ANTHROPIC_SDK.versions, ...QUEUE_CLIENT.versions }))
    expect(new Folder(PROJECT, {}).readJson(`node_modules/${name}/package.json`).version).toBe(version);
});

test('a model is never picked up from the environment, and bad settings stop the run before it starts', async () => {
  const { ws, service } = await modelWorkspace({ shop: undefined });
  const tempting = ws.withEnv({ ANTHROPIC_BASE_URL: service.url, OPENAI_BASE_URL: service.url }).configure({ model: undefined });
  const before = ws.snapshot();
  const { exitCode, error } = await tempting.json('investigate');
  expect([exitCode, error.code]).toEqual([2, 'no-model']);
  for (const runner of ['anthropic', 'openai', 'claude', 'codex', 'gemini']) expect(error.hint).toContain(`"${runner}"`);
  expect(ws.snapshot()).toEqual(before);

  const errorWith = async (settings: object, env = {}) =>
    (await useModel(ws, service, settings).withEnv(env).json('investigate')).error;
  expect(await errorWith({ runner: 'antropic' })).toMatchObject({ code: 'invalid-config', hint: 'Did you mean "anthropic"?' });
  expect(await errorWith({ name: undefined })).toMatchObject({ message: expect.stringContaining('"model.name"') });
  expect(await errorWith({ baseUrl: service.url.replace('//', '//me:hunter2@') })).toMatchObject({
    message: expect.not.stringContaining('hunter2'),
  });
  expect((await errorWith({ baseUrl: undefined }, { OPENAI_BASE_URL: 'nowhere' })).message).toContain('OPENAI_BASE_URL is not');
  expect(await errorWith({ runner: 'anthropic' }, { ANTHROPIC_API_KEY: '' })).toMatchObject({ code: 'no-model-key' });
  expect(service.calls).toEqual([]);
});

describe.each(['anthropic', 'openai'])('%s', (runner) => {
  test('sends the documented request, and reads streamed and whole answers', async () => {
    const { ws, service } = await modelWorkspace({ shop: undefined }, { one: [], two: [] }, { runner, outputTokens: 900 });
    service.answer = ({ task }) => (task.includes('ASK one') ? 'Crème brûlée' : { text: 'Whole answer', whole: true });
    const result = await ws.json('investigate');
    expect(result).toMatchObject({
      ok: true,
      model: `${runner}/mock`,
      usage: { calls: 2, cacheHits: 0, inputTokens: 200, outputTokens: 40 },
    });
    expect(ws.read(PAGE)).toMatch(/## One\n\nCrème brûlée\n[\s\S]*## Two\n\nWhole answer\n/);
    const [{ url, headers, body }] = service.calls;
    expect(body).toMatchObject({ model: 'mock', max_tokens: 900, stream: true });
    expect(body).not.toHaveProperty('temperature');
    expect(headers.authorization).toBe(`Bearer ${KEY}`);
    if (runner === 'openai') expect(url).toBe('/v1/chat/completions');
    else expect([url, headers['x-api-key'], headers['x-stainless-lang']]).toEqual(['/v1/messages', KEY, 'js']);
  });

  test('a truncated, refused, empty, failed or stalled answer is neither cached nor written', async () => {
    const prompts = { good: [], cut: [], refused: [], empty: [], failed: [], dropped: [], stalled: [], after: ['cut'] };
    const { ws, service } = await modelWorkspace({ shop: undefined }, prompts, { runner, timeoutSeconds: 5, concurrency: 8 });
    const replies = {
      cut: { text: 'BAD', ending: 'truncated' },
      refused: { text: 'BAD', ending: 'refused' },
      empty: { text: ' ' },
      failed: { text: 'Too long', status: 400 },
      dropped: { text: 'BAD', ending: 'dropped' },
    };
    service.answer = ({ task }) => (task.includes('stalled') ? never() : replies[/ASK (\w+)/.exec(task)[1]]);
    const { exitCode, repos } = await ws.json('investigate');
    expect(exitCode).toBe(1);
    expect(repos[0].prompts.map(({ outcome, error }) => error?.code ?? outcome)).toEqual([
      ...['called', 'answer-truncated', 'answer-refused', 'answer-invalid'],
      ...['model-failed', 'model-busy', 'model-timeout', 'skipped'],
    ]);
    expect(ws.exists(PAGE)).toBe(false);
    expect(Object.values(ws.at('.metarepo/local/answers').snapshot())).toEqual([expect.stringContaining('Answer')]);

    service.take();
    service.answer = () => undefined;
    await ws.ok('investigate');
    expect(asked(service)).toEqual(
      ['after', 'cut', 'dropped', 'empty', 'failed', 'refused', 'stalled'].map((name) => `shop:${name}`),
    );
  });

  test('waits as long as a busy service asks, and stops at once on a bad key or a redirect', async () => {
    const { ws, service } = await modelWorkspace(
      { shop: undefined },
      { one: [], two: [], three: [] },
      { runner, concurrency: 1 },
    );
    service.answer = () => ({ status: 401, text: `Incorrect key: ${KEY}` });
    const denied = await ws.run('investigate');
    expect([denied.exitCode, service.take().length]).toEqual([1, 1]);
    expect(denied.all).toContain('401: Incorrect key: ***');
    expect(denied.all).not.toContain(KEY);

    const elsewhere = await mockService();
    service.answer = () => ({ status: 307, headers: { location: `${elsewhere.url}/v1/messages` } });
    expect((await ws.json('investigate')).error.code).toBe('model-not-found');
    expect([service.take().length, elsewhere.calls]).toEqual([1, []]);

    const script = [{ status: 429, headers: { 'retry-after': '1.2' } }, { status: 529 }];
    service.answer = () => script.shift();
    expect(await ws.json('investigate')).toMatchObject({ ok: true, usage: { calls: 3 } });
    expect(service.calls[1].at - service.calls[0].at).toBeGreaterThan(1150);
  });
});

test('an OpenAI-compatible server may need no key, refuse some fields, and think aloud', async () => {
  const { ws, service } = await modelWorkspace({ shop: undefined }, { one: [], two: ['one'] });
  service.answer = ({ body }) => {
    const unknown = ['max_tokens', 'stream_options'].find((field) => field in body);
    return unknown ? { status: 400, text: `Unsupported parameter: '${unknown}'` } : '<think>Let me see.</think>\nIt is a shop.';
  };
  await ws.withEnv({ OPENAI_API_KEY: '' }).ok('investigate');
  expect(service.calls).toHaveLength(4);
  expect(service.calls[3].body.max_completion_tokens).toBe(8000);
  expect(service.calls[3].headers.authorization).toBeUndefined();
  expect(ws.read(PAGE)).toContain('## One\n\nIt is a shop.');
});

test('a service that is down ends the run with one clear error', async () => {
  const { ws, service } = await modelWorkspace({ shop: undefined }, { one: [] });
  service.close();
  expect(await ws.json('investigate')).toMatchObject({
    exitCode: 1,
    error: { code: 'model-unreachable', message: expect.stringContaining(service.url) },
  });
});

test('a budget stops a run cleanly, whole repos first, and the next run goes on from there', async () => {
  const { ws, service } = await modelWorkspace(
    { a: undefined, b: undefined, c: undefined },
    { one: [], two: [] },
    { outputTokens: 100 },
  );
  const first = await ws.json('investigate', '--max-calls', '3');
  expect(first).toMatchObject({ exitCode: 0, stopped: { code: 'budget' }, usage: { calls: 3 } });
  expect(first.repos.filter(({ outcome }) => outcome === 'skipped').length).toBeGreaterThan(1);
  const paid = asked(service);
  expect(paid).toHaveLength(3);

  // A call holds about 350 tokens until it turns out to cost 120.
  const second = await ws.json('investigate', '--budget', '500');
  expect(second).toMatchObject({ exitCode: 0, stopped: { code: 'budget' }, usage: { calls: 2 } });
  expect((await ws.ok('investigate', '--budget', '50')).stdout).toMatch(
    /Stopped at the budget: the next call may take \d+ tokens, and 50 of 50 are left/,
  );
  expect(await ws.json('investigate', '--max-calls', '1')).not.toHaveProperty('stopped');
  expect([...paid, ...asked(service)].sort()).toEqual(['a:one', 'a:two', 'b:one', 'b:two', 'c:one', 'c:two']);
});

test('calls keep to --jobs and to the rate limit', async () => {
  const { ws, service } = await modelWorkspace({ a: undefined, b: undefined }, { one: [], two: [], three: [] });
  service.answer = () => new Promise((resolve) => setTimeout(resolve, 150));
  await ws.ok('investigate', '--jobs', '2');
  expect(service.mostAtOnce).toBe(2);
  service.take();
  const started = performance.now();
  await useModel(ws, service, { name: 'other', callsPerMinute: 150, concurrency: 6 }).ok('investigate');
  expect(service.calls[5].at - started).toBeGreaterThan(5 * 400);
});
