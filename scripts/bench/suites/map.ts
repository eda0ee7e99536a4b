import fs from 'node:fs';
import path from 'node:path';
import { PROJECT } from '../../build/project.js';
import { METAREPO } from '../../scratch.js';
import type { Bench } from '../harness.js';

const FILES = 5000;
const times = <Item>(count: number, make: (index: number) => Item): Item[] =>
  Array.from({ length: count }, (_, index) => make(index));

const logic = (name: string): string =>
  times(
    8,
    (at) => `export function ${name}Step${at}(items: Item[], limit = ${at}): Summary {
  const seen = new Map<string, number>();
  for (const item of items.filter((each) => each.count > limit)) {
    seen.set(item.id, (seen.get(item.id) ?? 0) + item.count * ${at + 1});
  }
  if (seen.size === 0) throw new Error(\`No item is over \${limit}\`);
  return { total: [...seen.values()].reduce((sum, count) => sum + count, 0), ids: [...seen.keys()].sort() };
}
`,
  ).join('\n');

/** Ten files of about 3 KB: routes, a client, types and seven of plain logic. */
function feature(name: string): Record<string, string> {
  const verbs = ['get', 'post', 'put', 'patch', 'delete'];
  const routes = verbs.map(
    (verb) => `router.${verb}('/:id', async (req, res) => {
  const summary = ${name}Step0(await load(req.params.id));
  if (!summary) return res.status(404).json({ error: 'missing' });
  res.json({ id: req.params.id, total: summary.total, kind: '${verb}' });
});`,
  );
  const calls = verbs.map(
    (verb) => `export const ${verb}One = (id: string) => request(\`/api/${name}/\${id}\`, { method: '${verb.toUpperCase()}' });`,
  );
  const types = times(
    6,
    (at) => `export interface ${name}Shape${at} {\n${times(8, (field) => `  field${field}: string;\n`).join('')}}`,
  );
  const imports = `import type { Item, Summary } from './types';\n`;
  return {
    [`src/${name}/routes.ts`]: `import { Router } from 'express';\nimport { ${name}Step0 } from './logic0';\nexport const router = Router();\n${routes.join('\n')}\n`,
    [`src/${name}/client.ts`]: `import { request } from '../http';\n${calls.join('\n')}\n${logic(name)}`,
    [`src/${name}/types.ts`]: `export interface Item { id: string; count: number }\nexport interface Summary { total: number; ids: string[] }\n${types.join('\n')}\n`,
    ...Object.fromEntries(times(7, (at) => [`src/${name}/logic${at}.ts`, imports + logic(name)])),
  };
}

function service(repo: number, files: number): Record<string, string> {
  const names = times(files / 10, (at) => `r${repo}f${at}`);
  const mounts = names.map((name) => `import { router as ${name} } from './${name}/routes';\napp.use('/api/${name}', ${name});`);
  return Object.assign(
    {
      'package.json': JSON.stringify({ name: `service-${repo}` }),
      'src/app.ts': `import express from 'express';\nconst app = express();\n${mounts.join('\n')}\n`,
      'src/http.ts': 'export const request = (url: string, options: RequestInit) => fetch(process.env.API + url, options);\n',
    },
    ...names.map(feature),
  );
}

/** Reads and parses every file, with the same parser, and does nothing with the trees. */
const PARSE_ONLY = `const fs = require('fs'), { parse } = require(${JSON.stringify(path.join(PROJECT, 'node_modules/@ast-grep/napi'))});
for (const file of JSON.parse(fs.readFileSync(process.argv[1]))) parse('TypeScript', fs.readFileSync(file, 'utf8'));`;

async function measure(bench: Bench, repos: number): Promise<void> {
  const services = times(repos, (at) => ({ name: `map-${repos}-${at}`, files: service(at, FILES / repos) }));
  const cwd = bench.createWorkspace(
    `map-${repos}`,
    services.map(({ name, files }) => bench.push(name, files)),
  );
  const sources = services.flatMap(({ name, files }) =>
    Object.keys(files)
      .filter((file) => file.endsWith('.ts'))
      .map((file) => path.join(cwd, 'group-0', name, file)),
  );
  bench.write('.', { 'sources.json': JSON.stringify(sources) });
  const map = { command: [...METAREPO, 'map'], cwd };
  const forget = (): void => {
    for (const folder of ['.metarepo/local/map', 'docs/map']) fs.rmSync(path.join(cwd, folder), { recursive: true, force: true });
  };
  let edits = 0;
  const edit = (): void => fs.appendFileSync(sources[2] ?? '', `router.get('/extra-${edits++}', () => {});\n`);
  const { parse, cold, rerun, startUp } = await bench.time({
    parse: { command: [process.execPath, '-e', PARSE_ONLY, bench.path('sources.json')], cwd },
    cold: { ...map, before: forget },
    rerun: { ...map, before: edit },
    // The least that any command which writes to a workspace takes.
    startUp: { command: [...METAREPO, 'sync'], cwd },
  });
  const label = `${FILES} files in ${repos === 1 ? 'one repo' : `${repos} repos`}`;
  bench.compare(`cold map, ${label}`, cold.seconds, 'parsing alone', parse.seconds, 1.5);
  bench.limit('  its memory', cold.peakMegabytes, 'MB', 1024);
  bench.compare('  rerun after one edit', rerun.seconds, 'a tenth of cold, plus sync', cold.seconds / 10 + startUp.seconds, 1);
}

export default async function mapSuite(bench: Bench): Promise<void> {
  for (const repos of [10, 1]) await measure(bench, repos);
}
