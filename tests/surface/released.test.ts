import fs from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';
import { makeRemotes } from './tour.js';

const RELEASED = new URL('released/', import.meta.url);

test.each(fs.readdirSync(RELEASED))('what was stored in %s upgrades, and opens whole', async (archive) => {
  const box = sandbox();
  const stored = Object.entries<string>(JSON.parse(gunzipSync(fs.readFileSync(new URL(archive, RELEASED))).toString()));
  box.write(Object.fromEntries(stored.map(([file, bytes]) => [file, Buffer.from(bytes, 'latin1')])));
  makeRemotes(box);
  const root = box.at('acme').edit('docs/architecture.md', (text) => `${text}\nOur own words.\n`);
  root.git('init', '-q');
  root.commit();

  await root.ok('upgrade');
  await root.ok('setup');

  await root.ok('sync', '--check');
  expect(root.read('docs/architecture.md')).toContain('Our own words.');
  expect((await root.json('list', '--all')).repos).toHaveLength(5);
  expect((await root.json('status')).focus).toEqual(['users-service']);
  expect((await root.ok('memory', 'list')).stdout).toMatch(/Cents[\s\S]*Postgres|Postgres[\s\S]*Cents/);
  expect((await root.ok('work', 'resume', 'shop-1')).stdout).toMatch(/Refunds[\s\S]*Began/);
  expect((await root.ok('graph', '--used-by', 'users-service')).stdout).toContain('storefront');
  await root.ok('contracts', 'check');
  await root
    .withEnv({ XDG_CONFIG_HOME: box.path('home/.config') })
    .ok('cloak', 'push', '--source', '../cloaked', '--dest', 'backend/users-service', '--yes');
  expect(root.read('backend/users-service/src/routes.ts')).toContain('// Reviewed for acme.');
});
