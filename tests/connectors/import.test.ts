import { beforeEach, describe, expect, test } from 'vitest';
import { mockGithub } from './mocks/github.js';
import { mockGitlab } from './mocks/gitlab.js';
import { Reply } from './mocks/server.js';
import { workspaceWith } from './support.js';

const { ws, login } = workspaceWith([]);
const REGISTRY = 'configs/workspace-repos.json';
const monthsAgo = (months: number) => new Date(Date.now() - months * 30.5 * 86_400_000).toISOString();
const outcomes = ({ repos }) => repos.map(({ path, outcome, detail }) => `${path}: ${detail ?? outcome}`);

beforeEach(() => {
  ws.git('reset', '--quiet', '--hard');
  ws.git('clean', '--quiet', '-fd');
});

describe.each([
  ['github', mockGithub],
  ['gitlab', mockGitlab],
])('import --%s', (host, mock) => {
  const REPOS = {
    'acme/shop': { description: 'The <!-- store\u001b[2J', topics: ['Web'], committed: monthsAgo(11) },
    'acme/old': { archived: true },
    'acme/idle': { committed: '2020-01-02T00:00:00Z' },
    'acme/empty': { committed: null },
    'acme/demo-1': {},
    'acme/pay': {},
  };

  test('adds the living repos of every page, reports each skip, and does nothing the second time', async () => {
    login({ [host]: (await mock(REPOS)).settings }).configure({
      connectors: { [host]: { skip: { 'demo-*': 'Throwaway code' } } },
    });
    expect(outcomes(await ws.json('import', `--${host}`, 'acme'))).toEqual([
      'repos/shop: added',
      'repos/old: archived',
      'repos/idle: no commit in 12 months (none since 2020-01-02)',
      'repos/empty: it has no commits',
      'repos/demo-1: on the skip list: Throwaway code',
      'repos/pay: added',
    ]);
    const shop = { name: 'shop', description: 'The store', git: `git@${host}.example.com:acme/shop.git`, tags: ['web'] };
    expect(ws.readJson(REGISTRY).repos).toMatchObject([shop, { name: 'pay' }]);
    const before = ws.read(REGISTRY);
    expect((await ws.ok('import', `--${host}`, 'acme', '--protocol', 'https')).stdout).toMatch(/skipped +repos\/old +archived/);
    expect(ws.read(REGISTRY)).toBe(before);
  });

  test("skips the workspace's own repo", async () => {
    login({ [host]: (await mock({ 'acme/meta': {}, 'acme/pay': {} })).settings });
    ws.git('remote', 'add', 'origin', `git@${host}.example.com:acme/meta.git`);
    const result = await ws.json('import', `--${host}`, 'acme');
    ws.git('remote', 'remove', 'origin');
    expect(outcomes(result)).toEqual(['repos/meta: it is this workspace', 'repos/pay: added']);
  });

  test('a failure on a later page writes nothing', async () => {
    const server = await mock(REPOS);
    server.fail(new Reply(200, [], { link: '<?page=2>; rel="next"' }));
    server.fail(new Reply(401, { message: `Bad token ${server.settings.token}` }));
    login({ [host]: server.settings });
    expect(await ws.json('import', `--${host}`, 'acme')).toMatchObject({
      exitCode: 1,
      error: { code: 'unauthorized', message: expect.stringContaining('Bad token ***') },
    });
    expect(ws.git('status', '--porcelain')).toBe('');
  });
});

test("GitLab's subgroups keep their folders, and a comment does not keep a project alive", async () => {
  const chatty = { committed: monthsAgo(14), active: monthsAgo(1) };
  login({ gitlab: (await mockGitlab({ 'acme/web/api': {}, 'acme/data/etl/api': {}, 'acme/chatty': chatty })).settings });
  const planned = async (...more: string[]) => outcomes(await ws.json('import', '--gitlab', 'acme', '--dry-run', ...more));
  expect(await planned()).toEqual(['web/api: added', 'data/etl/api: added', expect.stringContaining('repos/chatty: no commit')]);
  expect(await planned('--group', 'all', '--months', '24')).toEqual([
    'all/web/api: added',
    'all/data/etl/api: added',
    'all/chatty: added',
  ]);
  expect(ws.git('status', '--porcelain')).toBe('');
});

test('without a token it takes the public repos over https, and says that they are only those', async () => {
  login({ github: { baseUrl: (await mockGithub({ 'lee/blog': {} })).url } });
  expect(await ws.json('import', '--github', 'lee')).toMatchObject({ ok: true, problems: [{ code: 'public-only' }] });
  expect(ws.readJson(REGISTRY).repos[0].git).toBe('https://github.example.com/lee/blog.git');
});
