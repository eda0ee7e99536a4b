import fs from 'node:fs';
import { expect, test } from 'vitest';
import { asked, mockService, modelWorkspace, useModel } from '../model/setup.js';
import { sandbox } from '../support/sandbox.js';

const BASE =
  'overview modules dependencies apis data events authentication deployment monitoring feature-flags services security';
const namesIn = ({ repos }) =>
  Object.fromEntries(repos.map(({ name, prompts }) => [name, prompts.map((prompt) => prompt.name).join(' ')]));

async function typedWorkspace(...types: string[]) {
  const box = sandbox();
  const service = await mockService();
  const { url } = box.remote('any');
  return {
    service,
    ws: useModel(await box.workspace({ apps: types.map((type) => ({ name: type, type, git: url })) }, '--no-setup'), service),
  };
}

test('the shipped lists extend the base list by type, and `add prompt` extends either', async () => {
  const { ws, service } = await typedWorkspace('backend', 'frontend', 'mobile', 'library', 'infrastructure', 'data');
  expect(ws.exists('.ai/prompts')).toBe(false);
  const added = await ws.json(
    'add',
    'prompt',
    'caching',
    '--keywords',
    'redis',
    '--context',
    'overview',
    '--description',
    'A & B: <why>?',
  );
  expect(ws.read(added.path)).toContain('\nA & B: <why>?\n');
  await ws.ok('add', 'prompt', 'lineage', '--type', 'data', '--files', '*.{sql,py}');
  await ws.ok('add', 'prompt', 'quotas', '--type', 'backend', '--context', 'persistence');
  expect(namesIn(await ws.json('investigate'))).toEqual({
    backend: `${BASE} caching persistence background-work quotas`,
    frontend: `${BASE} caching components state`,
    mobile: `${BASE} caching screens device`,
    library: `${BASE} caching public-api compatibility`,
    infrastructure: `${BASE} caching resources environments`,
    data: `${BASE} caching lineage`,
  });
  expect(service.calls.find(({ task }) => task.includes('A & B')).prompt).toContain('kind="earlier-answer" name="overview"');

  const before = ws.snapshot();
  for (const words of [
    ['overview'],
    ['../up'],
    ['new', '--context', 'overveiw'],
    ['new', '--type', '../up'],
    ['new', '--files', '/'],
  ])
    expect((await ws.json('add', 'prompt', ...words)).exitCode, words.join(' ')).toBe(2);
  expect(ws.snapshot()).toEqual(before);
});

test('lists and prompts written for other tools work as they are', async () => {
  const { ws, service } = await typedWorkspace('library', 'generic');
  ws.at('.ai/prompts').write({
    'base_prompts.json': {
      processing_order: [
        { name: 'hl_overview', file: '../shared/hl.md', description: 'Any' },
        { name: 'DBs', file: '../shared/db.md' },
      ],
    },
    'libraries/prompts.json': {
      extends: '../base_prompts.json',
      additional_prompts: [
        { name: 'surface', file: 'api.md', context: [{ type: 'step', val: 'DBs' }] },
        { name: 'hl_overview', file: 'own.md' },
      ],
    },
    'shared/hl.md': 'version=2\n\nASK general\n{repo_structure}',
    'shared/db.md': 'ASK db',
    'libraries/api.md': 'version=1\nASK api {previous_context} of /users/{id}',
    'libraries/own.md': 'ASK own',
  });
  expect(namesIn(await ws.json('investigate'))).toEqual({ library: 'hl_overview DBs surface', generic: 'hl_overview DBs' });
  const { prompt } = service.calls.find(({ task }) => task.includes('ASK api'));
  expect(prompt).toMatch(/name="README.md">\n# any[\s\S]*name="DBs">\nAnswer[\s\S]*<task>\nASK api \(See .* of \/users\/\{id\}/);
  expect(asked(service)).toEqual(['generic:db', 'generic:general', 'library:api', 'library:db', 'library:own']);
  expect(ws.exists('.ai/prompts/shared/overview.md')).toBe(false);
});

test('a broken list or prompt is named with its line, before any call', async () => {
  const { ws, service } = await modelWorkspace({ shop: undefined }, { one: [] }, {}, '--no-setup');
  fs.symlinkSync(ws.path('README.md'), ws.path('.ai/prompts/link.md'));
  const one = { name: 'one', file: 'one.md' };
  const cases: [object | string, RegExp][] = [
    ['{ "processing_order": [', /base_prompts.json:1:\d+/],
    [{ processing_order: [{ name: 'one' }] }, /json:3: .* needs "file"/],
    [{ processing_order: [one, one] }, /json:7: "one" is listed twice/],
    [
      { processing_order: [{ ...one, context: [{ type: 'step', val: 'later' }] }] },
      /json:6: "later" is not a prompt that comes before "one"/,
    ],
    [{ processing_order: [{ ...one, file: '../../README.md' }] }, /json:5: .* is not a file in \.ai\/prompts/],
    [{ processing_order: [{ ...one, file: 'link.md' }] }, /json:5: .* is not a file in \.ai\/prompts/],
    [{ extends: 'base_prompts.json' }, /json:2: this leads back/],
    [{ formatVersion: 2 }, /has format 2/],
    [{ processing_order: [{ ...one, file: 'bad.md' }] }, /bad.md:3: "facts\[0\]"/],
  ];
  ws.write({ '.ai/prompts/bad.md': '---\nversion: 1\nfacts: [routes]\n---\nText' });
  for (const [list, message] of cases) {
    const result = await ws.write({ '.ai/prompts/base_prompts.json': list }).json('investigate');
    expect(result).toMatchObject({ exitCode: 2, error: { message: expect.stringMatching(message) } });
  }
  expect(service.calls).toEqual([]);
  expect((await ws.run('doctor')).all).toContain('bad.md:3');
});

test('each shipped prompt is shown the files on its subject, and no test, licence or changelog', async () => {
  const subjects = {
    'never seen it': ['README.md', 'package.json'],
    'interfaces that': ['spec.proto', 'src/order.controller.ts'],
    'data that this repo keeps': ['db/schema.prisma', 'src/cache.ts'],
    'messages that': ['src/order-consumer.ts'],
    'authentication and': ['src/login.ts', 'src/server.ts'],
    'reaches production': ['docker-compose.yml'],
    'is observed': ['src/logger.ts'],
    'feature flags': ['src/checkout.ts'],
    'machine-learning': ['src/summary.ts'],
    'security weaknesses': ['src/upload.ts'],
  };
  const files = {
    ...Object.fromEntries(Object.values(subjects).flatMap((paths) => paths.map((file) => [file, 'text\n']))),
    'src/cache.ts': 'new RedisClient()',
    'src/server.ts': 'requireAuthentication()',
    'src/checkout.ts': 'useFeatureFlags()',
    'src/summary.ts': 'OPENAI_API_KEY',
    'src/header.ts': '// Redistribution is permitted.',
    'src/login.test.ts': 'jwt redis',
    'CHANGELOG.md': 'Added jwt and redis',
  };
  const { ws, service } = await modelWorkspace({ shop: files });
  await ws.ok('investigate');
  for (const [words, paths] of Object.entries(subjects)) {
    const { prompt } = service.calls.find(({ task }) => task.includes(words));
    expect(prompt.match(/(?<=kind="file" name=")[^"]+/g)?.sort(), words).toEqual(paths);
  }
});
