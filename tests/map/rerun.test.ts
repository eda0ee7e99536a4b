import fs from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { Folder } from '../support/folder.js';
import { lastingSandbox } from '../support/sandbox.js';

// Enough files that a rerun interprets only a slice of them.
const parts = Array.from({ length: 60 }, (_, at) => `part${at}`);
const mount = (name: string) => ({ part20: 'PREFIX', part30: 'NEIGHBOUR' })[name] ?? `'/${name}'`;
const FILES = {
  'package.json': '{ "name": "large" }',
  'src/prefix.ts': "export const PREFIX = '/twenty';\n",
  'src/unused.ts': 'export const unused = 1;\n',
  'src/app.ts': `import express from 'express';
import { PREFIX } from './prefix';
import { NEIGHBOUR } from './part1/routes';
const app = express();
${parts.map((name) => `import { router as ${name} } from './${name}/routes';\napp.use(${mount(name)}, ${name});`).join('\n')}
`,
  'nest/package.json': '{ "name": "nest" }',
  'nest/setup.ts': "export function setUp(app) {\n  app.get('/ping', () => {});\n}\n",
  'nest/cats.ts': "@Controller('cats')\nexport class Cats {\n  @Get() all() {}\n}\n",
  ...Object.fromEntries(
    parts.flatMap((name) => [
      [
        `src/${name}/routes.ts`,
        `import { Router } from 'express';
import { load } from './store';
export const NEIGHBOUR = '/thirty';
export const router = Router();
router.get('/:id', (req, res) => res.json(load()));
`,
      ],
      [`src/${name}/store.ts`, 'export function load() {\n  return { id: 1 };\n}\n'],
    ]),
  ),
};

const box = lastingSandbox();
let ws: Folder;
beforeAll(async () => {
  box.remote('large', FILES);
  ws = await box.workspace({ apps: ['large'] });
  await ws.ok('map');
});
afterAll(() => box.remove());

const stored = () => ws.read('docs/map/repos/apps/large.json');

test.each([
  ['code that the map never opened', 'src/unused.ts', '1', '2', 'none', '"uncommitted": true'],
  ['a new route', 'src/part5/routes.ts', 'router.get(', "router.put('/new', () => {});\nrouter.get(", 'part', '/part5/new'],
  ['what a handler returns', 'src/part6/store.ts', 'id: 1', 'renamed: 1', 'part', '"renamed":"number"'],
  ['a constant that mounts a router', 'src/prefix.ts', 'twenty', 'moved', 'all', '/moved/{id}'],
  ["a route file's constant that mounts another", 'src/part1/routes.ts', 'thirty', 'beside', 'all', '/beside/{id}'],
  ['a prefix for files that import nothing', 'nest/setup.ts', '\n}', "\n  app.setGlobalPrefix('v9');\n}", 'all', '/v9/cats'],
  ['a first request in a file', 'src/part7/routes.ts', 'router.get(', "fetch('/first');\nrouter.get(", 'all', '"/first"'],
])('after an edit to %s, a rerun gives what a full run does', async (_, file, from, to, interpreted, expected) => {
  const repo = ws.at('apps/large');
  repo.write({ [file]: repo.read(file).replace(from, to) });
  expect((await ws.json('map')).repos[0].interpreted).toBe(interpreted);
  const rerun = stored();
  expect(rerun).toContain(expected);
  await ws.ok('map', '--full');
  expect(stored()).toBe(rerun);
});

test('a cache that was cut short is not used', async () => {
  const before = stored();
  const folder = ws.path('.metarepo/local/map');
  for (const name of fs.readdirSync(folder)) fs.truncateSync(`${folder}/${name}`, fs.statSync(`${folder}/${name}`).size - 1);
  expect((await ws.json('map')).repos[0].interpreted).toBe('all');
  expect(stored()).toBe(before);
});
