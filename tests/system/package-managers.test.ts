// The ways that people get and run the package. Installing the managers needs the package registry.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { execa } from 'execa';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { PROJECT } from '../support/folder.js';
import { pack } from '../support/packed.js';
import { lastingSandbox } from '../support/sandbox.js';

const box = lastingSandbox();
const MANAGERS = {
  yarn1: ['yarn@1', 'bin/yarn.js'],
  yarn4: ['@yarnpkg/cli-dist@4', 'bin/yarn.js', []],
  pnpm: ['pnpm@10', 'bin/pnpm.cjs', ['run']],
  npm: ['npm@10', 'bin/npm-cli.js', ['run'], ['--']],
} as const;
const NODES = { 'this Node': process.execPath, 'Node 24': box.path('tools/node_modules/node/bin/node') };

/** With this machine's registry settings, and none of an outer `npm run`'s folders. */
const npm = (cwd: string, ...args: string[]) =>
  execa('npm', [...args, '--prefix', cwd, '--no-audit', '--no-fund', '--cache', box.path('npm-cache')], { cwd });

beforeAll(async () => {
  box.write({ 'tools/package.json': {}, 'from-git/package.json': {} });
  const managers = Object.entries(MANAGERS).map(([name, [spec]]) => `${name}@npm:${spec}`);
  await npm(box.path('tools'), 'install', '--no-bin-links', ...managers, `node@npm:node-linux-${process.arch}@24`);
  await box.workspace({ app: ['api', 'web'] });
}, 900_000);
afterAll(() => box.remove());

const pairs = Object.keys(MANAGERS).flatMap((manager) => Object.keys(NODES).map((node) => [manager, node]));

test.each(pairs)('setup and update work under %s on %s, with nothing installed', async (manager, node) => {
  const [, bin, run = [], dashes = []] = MANAGERS[manager];
  const PATH = [path.dirname(NODES[node]), box.env.PATH].join(path.delimiter);
  const clone = box.share(box.at('acme'), `${manager} on ${node}`).withEnv({ PATH, YARN_ENABLE_NETWORK: '0' });
  const script = (folder: string, name: string, ...args: string[]) =>
    clone
      .at(folder)
      .spawn(NODES[node], [box.path('tools/node_modules', manager, bin), ...run, name, ...dashes, ...args], { reject: true });

  await script('.', 'setup', '--repo', 'api');
  box.remotes.api.push({ news: clone.dir });
  await script('docs', 'update');
  expect([clone.read('app/api/news'), clone.exists('app/web')]).toEqual([clone.dir, false]);
  expect((await script('.', 'metarepo', 'status')).stdout).toContain('not cloned');
  const ran = await script('.', 'metarepo', 'exec', '--repo', 'api', '--', 'git', 'log', '-1', '--format=%s', '--', 'news');
  expect(ran.stdout).toContain('app/api | Upstream change\n1 repo: 1 succeeded.');
  expect(clone.git('status', '--porcelain')).toBe('');
});

test('npm create metarepo works through a registry', async () => {
  const tarball = fs.readFileSync(await pack(box));
  const manifest = box.readJson('pack/package.json');
  const server = http.createServer((request, response) => {
    const integrity = `sha512-${createHash('sha512').update(tarball).digest('base64')}`;
    const release = { ...manifest, dist: { tarball: `${registry}/package.tgz`, integrity } };
    const listing = { name: manifest.name, 'dist-tags': { latest: manifest.version }, versions: { [manifest.version]: release } };
    const body = { '/create-metarepo': JSON.stringify(listing), '/package.tgz': tarball }[request.url ?? ''];
    response.writeHead(body ? 200 : 404).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const registry = `http://127.0.0.1:${server.address().port}`;

  const user = box.withEnv({ npm_config_registry: registry, npm_config_yes: 'true' });
  await user.spawn('npm', ['create', 'metarepo', 'published', '--', '--name', 'Acme Ltd'], { reject: true });
  expect(box.readJson('published/configs/workspace.json').name).toBe('Acme Ltd');
});

test('installs from a git URL, which builds it', async () => {
  await npm(box.path('from-git'), 'install', `git+file://${PROJECT}`);
  await box.spawn(box.path('from-git/node_modules/.bin/create-metarepo'), ['built', '--yes'], { reject: true });
  await box.at('built').ok('sync', '--check');
  expect(box.at('built').git('log', '--format=%s')).toBe('Create the workspace');
}, 900_000);
