import fs from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { CONNECTOR_IDS } from '../../src/connectors/catalog.js';
import { lastingSandbox } from '../support/sandbox.js';
import { outcomes, release } from './release.js';

const box = lastingSandbox();
const ws = box.at('acme');
let newer: ReturnType<typeof release>;
/** Each stamped file, and the shipped file that it came from. */
let stamped: [string, string][];

/** A last line that is a comment in that kind of file. */
const note = (file: string, words: string) => (/\.[mc]js$/.test(file) ? `// ${words}\n` : `\n# ${words}\n`);

beforeAll(async () => {
  newer = release(box, '90.0.0');
  await box.ok('create', 'acme', '--connectors', CONNECTOR_IDS.join(','), '--no-setup');
  const shipped = Object.keys(newer.assets.snapshot());
  for (const provider of ['github', 'gitlab']) {
    const jobs = shipped.flatMap((file) => new RegExp(`^templates/ci-${provider}-([^/]+)/`).exec(file)?.[1] ?? []);
    await ws.ok('add', 'ci', provider, '--job', jobs.join(','));
  }
  await ws.ok('add', 'flow');
  ws.commit();
  const assets: string[] = ws.readJson('.metarepo/lock.json').stamped;
  stamped = shipped
    .filter((file) => assets.some((asset) => `${file}/`.startsWith(`${asset}/`)) && !file.endsWith('.json'))
    .map((file) => [file.replace(/^templates\/[^/]+\/|\.hbs$/g, ''), file]);
  for (const [file, asset] of stamped) newer.assets.edit(asset, (text) => text + note(file, 'Theirs'));
});
afterAll(() => box.remove());

test('with every capability in use, the workspace is healthy', async () => {
  const { findings } = await ws.json('doctor');
  expect(findings.filter(({ check }) => !/^(hooks|connector)/.test(check))).toEqual([]);
});

test('every stamped file upgrades, whichever capability stamped it', async () => {
  const copy = box.at('copy');
  fs.cpSync(ws.dir, copy.dir, { recursive: true });
  expect(stamped.map(([file]) => file)).toEqual(
    expect.arrayContaining(['.ai/connectors/jira/get-issue.mjs', '.ai/protocols/feature.yaml']),
  );
  const result = await newer.json(copy, 'upgrade');
  expect([result.error, outcomes(result)]).toEqual([undefined, Object.fromEntries(stamped.map(([file]) => [file, 'updated']))]);
});

test('a conflict in any stamped file is marked, and does not stop the upgrade', async () => {
  const edited = stamped.map(([file]) => file).filter((file) => file !== 'README.md');
  for (const file of edited) ws.edit(file, (text) => text + note(file, 'Ours'));
  const result = await newer.json(ws, 'upgrade');
  expect(result.error.code).toBe('conflict');
  expect(result.conflicts).toEqual(edited.sort());
});
