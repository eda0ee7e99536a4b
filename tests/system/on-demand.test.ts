import fs from 'node:fs';
import { expect, test } from 'vitest';
import { SHOP } from '../map/shop.js';
import { sandbox } from '../support/sandbox.js';

/** What npm needs to find this machine's registry from a scratch HOME. */
const NPM_SETTINGS = /^(npm_config_(registry|userconfig|cafile)|https?_proxy|no_proxy|NODE_EXTRA_CA_CERTS)$/i;

test('the parsers install once on first use, and without a registry the error says what to do', async () => {
  const box = sandbox();
  box.remote('billing', SHOP.billing);
  const ws = (await box.workspace({ backend: ['billing'] })).withEnv({ METAREPO_PACKAGES: '' });
  const offline = ws.withEnv({ npm_config_offline: 'true' });
  expect(await offline.json('map')).toMatchObject({
    exitCode: 1,
    error: { code: 'install-failed', hint: expect.stringContaining('METAREPO_PACKAGES') },
  });
  expect(await offline.json('graph')).toMatchObject({ exitCode: 0, problems: [{ code: 'install-failed' }] });

  const registry = (await ws.spawn('npm', ['config', 'get', 'registry'], { env: process.env })).stdout;
  const settings = Object.fromEntries(Object.entries(process.env).filter(([name]) => NPM_SETTINGS.test(name)));
  const online = ws.withEnv({ ...settings, npm_config_registry: registry });
  const runs = await Promise.all([online.ok('map'), online.ok('map', '--full')]);
  expect(runs.filter(({ all }) => all.includes('Installing the code parsers'))).toHaveLength(1);
  expect((await offline.json('map', '--full')).endpoints).toHaveLength(1);
  expect(fs.readdirSync(ws.path('.metarepo/local/packages')).filter((name) => name.endsWith('.partial'))).toEqual([]);
  expect(ws.git('status', '--porcelain')).not.toContain('node_modules');
});
