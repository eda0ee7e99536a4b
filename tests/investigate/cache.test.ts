import fs from 'node:fs';
import { expect, test } from 'vitest';
import { asked, MODEL_ENV, modelWorkspace, useModel } from '../model/setup.js';
import { CLI } from '../support/folder.js';
import { SAVED_FORMS } from '../support/saved-forms.js';

const PROMPTS = { first: [], second: ['first'], third: ['second'], other: [] };
const FILES = { 'first.txt': 'one\n', 'other.txt': 'two\n', 'unread.txt': 'three\n' };
const PAGE = 'docs/architecture/shop.arch.md';

test('only a prompt whose inputs changed is asked again, with those that build on it', async () => {
  const { ws, service } = await modelWorkspace({ shop: FILES }, PROMPTS);
  const rerun = async () => {
    await ws.ok('investigate');
    return asked(service).map((call) => call.replace('shop:', ''));
  };
  await ws.ok('investigate');
  const firstAnswer = /## First\n\n(.*)/.exec(ws.read(PAGE))[1];
  expect(service.take().find(({ task }) => task.includes('second')).prompt).toContain(firstAnswer);

  const before = ws.snapshot();
  expect(await ws.json('investigate')).toMatchObject({
    changes: [],
    usage: { calls: 0, cacheHits: 4 },
    repos: [{ outcome: 'unchanged' }],
  });
  expect(ws.snapshot()).toEqual(before);

  const commit = ws.at('apps/shop').commit({ 'unread.txt': 'changed\n', 'new/file.txt': 'new\n' });
  expect(await rerun()).toEqual([]);
  expect(ws.read(PAGE)).toContain(commit);
  ws.at('apps/shop').commit({ 'other.txt': 'changed\n' });
  expect(await rerun()).toEqual(['other']);
  ws.edit('.ai/prompts/second.md', (text) => `${text}Be brief.\n`);
  expect(await rerun()).toEqual(['second', 'third']);
  ws.edit('.ai/prompts/other.md', (text) => text.replace('version: 1', 'version: 2'));
  expect(await rerun()).toEqual(['other']);

  service.answer = () => firstAnswer;
  ws.at('apps/shop').commit({ 'first.txt': 'a change that does not alter the answer\n' });
  expect(await rerun()).toEqual(['first']);
  service.answer = () => 'A better answer.';
  expect((await ws.json('investigate', '--refresh')).usage).toMatchObject({ calls: 4, cacheHits: 0 });
  expect(ws.read(PAGE)).not.toContain(firstAnswer);
  service.take();
  useModel(ws, service, { name: 'another' });
  expect(await rerun()).toHaveLength(4);
});

test('the committed pages are the cache for a teammate with no clones, however git saved them', async () => {
  const { box, ws, service } = await modelWorkspace({ shop: FILES }, PROMPTS);
  await ws.ok('investigate');
  ws.commit();
  service.take();
  const second = box.share(ws).withEnv(MODEL_ENV);
  for (const [, save] of SAVED_FORMS) {
    second.write({ [PAGE]: save(ws.read(PAGE)), '.ai/prompts/first.md': save(ws.read('.ai/prompts/first.md')) });
    second.write({ '.ai/prompts/base_prompts.json': save(`// Ours\n${ws.read('.ai/prompts/base_prompts.json')}`) });
    expect(await second.json('investigate')).toMatchObject({ usage: { calls: 0 }, repos: [{ outcome: 'unchanged' }] });
  }
  expect(second.exists('.metarepo/local/fetched')).toBe(false);

  second.git('checkout', '.');
  box.remotes.shop.push({ 'other.txt': 'older\n' });
  const commit = box.remotes.shop.push({ 'other.txt': 'newer\n' });
  await second.ok('investigate');
  expect(asked(service)).toEqual(['shop:other']);
  expect(second.exists('apps/shop')).toBe(false);
  const [shallow] = Object.keys(second.at('.metarepo/local/fetched').snapshot()).filter((file) => file.endsWith('/shallow'));
  expect(second.read(`.metarepo/local/fetched/${shallow}`)).toBe(`${commit}\n`);

  await ws.ok('update');
  await ws.ok('investigate');
  expect(second.read(PAGE)).toBe(ws.read(PAGE));
});

test("people's text around the notes stays, and a correction inside lasts until its prompt is asked again", async () => {
  const { ws, service } = await modelWorkspace({ shop: FILES }, { first: [], other: [] });
  ws.write({ [PAGE]: '# Our shop\n\nAsk the payments team first.\n' });
  await ws.ok('investigate');
  ws.edit(PAGE, (text) => `${text.replace(/(## First\n\n).*/, '$1Corrected.')}\nA footnote.\n`);
  ws.at('apps/shop').commit({ 'other.txt': 'changed\n' });
  await ws.ok('investigate');
  expect(ws.read(PAGE)).toMatch(
    /^# Our shop\n\nAsk the payments team first\.\n[\s\S]*## First\n\nCorrected\.[\s\S]*\nA footnote\.\n$/,
  );

  service.take();
  ws.edit(PAGE, (text) => text.replace(/<!-- metarepo:end.*/, ''));
  const broken = ws.read(PAGE);
  ws.at('apps/shop').commit({ 'other.txt': 'changed again\n' });
  expect((await ws.json('investigate')).repos[0].error.code).toBe('broken-block');
  expect([ws.read(PAGE), service.calls]).toEqual([broken, []]);
});

test('a killed run resumes without paying again, and a damaged cache entry is asked anew', async () => {
  const { ws, service } = await modelWorkspace({ a: FILES, b: FILES }, PROMPTS, { concurrency: 1 });
  const running = ws.spawn(process.execPath, [CLI, 'investigate']);
  service.answer = () => (service.calls.length === 6 ? new Promise(() => running.kill('SIGKILL')) : undefined);
  await running;
  const paid = service
    .take()
    .slice(0, 5)
    .map(({ prompt }) => prompt);
  service.answer = () => undefined;
  expect(await ws.json('investigate')).toMatchObject({ ok: true, usage: { calls: 3, cacheHits: 5 } });
  expect(service.take().filter(({ prompt }) => paid.includes(prompt))).toEqual([]);

  const pages = ws.at('docs/architecture').snapshot();
  const cache = ws.at('.metarepo/local/answers');
  cache.write({ [Object.keys(cache.snapshot())[0]]: '{"formatVersion": 1, "ans' });
  ws.write({ 'docs/architecture': null });
  expect((await ws.json('investigate')).usage.calls).toBe(1);
  expect(ws.at('docs/architecture').snapshot()).toEqual(pages);

  for (const file of Object.keys(cache.snapshot())) fs.utimesSync(cache.path(file), 1, 1);
  ws.at('apps/a').commit({ 'other.txt': 'changed\n' });
  expect((await ws.json('investigate')).usage.calls).toBe(1);
  expect(Object.keys(cache.snapshot())).toHaveLength(1);
});

test('two runs at once pay once', async () => {
  const { ws, service } = await modelWorkspace({ shop: FILES }, PROMPTS);
  await Promise.all([ws.ok('investigate'), ws.ok('investigate')]);
  expect(service.calls).toHaveLength(4);
});

test('a dry run lists the calls that a real run then makes, and changes nothing', async () => {
  const { ws, service } = await modelWorkspace({ shop: { 'README.md': '# Shop\n'.repeat(300) } }, undefined, {
    runner: 'anthropic',
  });
  const before = ws.snapshot();
  const keyless = ws.withEnv({ ANTHROPIC_API_KEY: '' });
  const { estimate, repos } = await keyless.json('investigate', '--dry-run');
  expect((await keyless.ok('investigate', '--dry-run')).stdout).toMatch(
    /apps\/shop +overview +[\d,]+\n[\s\S]*Would make 12 calls/,
  );
  expect([service.calls, ws.snapshot()]).toEqual([[], before]);

  await ws.ok('investigate');
  expect(service.calls).toHaveLength(estimate.calls);
  const { prompt, body } = service.calls.find(({ task }) => task.includes('never seen it'));
  expect(Math.abs(repos[0].prompts[0].estimatedTokens - (prompt.length + body.system.length) / 4)).toBeLessThan(3);
  expect((await keyless.json('investigate', '--dry-run')).estimate).toEqual({ calls: 0, inputTokens: 0, mostOutputTokens: 0 });
});
