import { afterAll, beforeAll, expect, test } from 'vitest';
import { lastingSandbox } from '../support/sandbox.js';

const REGISTRY = 'configs/workspace-repos.json';
const box = lastingSandbox();
const root = box.at('acme');
beforeAll(() => box.workspace());
afterAll(() => box.remove());

const git = 'git@example.com:acme/api.git';

test.each([
  ['a duplicate folder', { name: 'first' }],
  ['a folder that differs only in case', { name: 'FIRST' }],
  ['a path that leaves the workspace', { path: '../out' }],
  ['an absolute path', { path: '/tmp' }],
  ['a path into .git', { path: '.GIT/hooks' }],
  ['a name that climbs', { name: '..' }],
  ['a URL that is an option', { git: '--upload-pack=touch x' }],
  ['a host that is an option', { git: 'ssh://-oProxyCommand=x/repo' }],
  ['a command transport', { git: 'ext::sh -c true' }],
  ['a password', { git: 'https://me:hunter2@example.com/a.git' }],
  ['a ref that is an option', { branch: '--orphan' }],
  ['a field of the wrong type', { tags: 'web' }],
])('refuses %s, naming the entry, and writes nothing', async (_fault, fields) => {
  const entry = { name: 'second', git, ...fields };
  const before = root.write({ [REGISTRY]: { app: [{ name: 'first', git }, entry] } }).snapshot();
  const { exitCode, error } = await root.json('sync');
  expect(exitCode).toBe(2);
  expect(error.message).toMatch(/^configs\/workspace-repos\.json:\d+/);
  expect(error.message).toContain(entry.name);
  expect(JSON.stringify(error)).not.toContain('hunter2');
  expect(root.snapshot()).toEqual(before);
});

test.each([
  ['a syntax error', '{\n  "app": [\n    { "name" "x" }\n  ]\n}', /workspace-repos\.json:3:\d+/],
  ['a merge conflict', '{\n<<<<<<< HEAD\n"a": []\n=======\n"b": []\n>>>>>>> x\n}', /workspace-repos\.json:2.*conflict/],
  ['endless nesting', '['.repeat(100_000), /nest/],
  ['too many repos', JSON.stringify({ app: Array.from({ length: 10_001 }, (_, n) => ({ name: `r${n}`, git })) }), /10,?000/],
  ['a huge file', ' '.repeat(17 * 2 ** 20), /16 M/],
])('%s is named, with no stack trace', async (_fault, text, cause) => {
  const { exitCode, all } = await root.write({ [REGISTRY]: text }).run('status');
  expect([exitCode, /^\s+at /m.test(all)]).toEqual([2, false]);
  expect(all).toMatch(cause);
});

test.each([
  ['broken', '{ "app": [{ "name" "x" }] }'],
  ['missing', null],
])('with a %s registry, no command writes anything', async (_state, text) => {
  const before = root.write({ [REGISTRY]: text, 'CLAUDE.md': null }).snapshot();
  for (const command of ['setup', 'update', 'sync', 'upgrade', 'add skill deploy', `add repo ${git} --no-clone`]) {
    const { exitCode, error } = await root.json(...command.split(' '));
    expect([exitCode, error.message], command).toEqual([2, expect.stringContaining(REGISTRY)]);
  }
  expect(root.snapshot()).toEqual(before);
});

test("adding and removing a repo keeps the user's comments, order, indentation and unknown fields", async () => {
  const written = `{\n\t// Ours.\n\t"zeta": [],\n\t"backends": [\n\t\t{ "name": "api", "git": "${git}", "path": "./backend", "owner": "Zoë" }, // Old.\n\t],\n}\n`;
  root.write({ [REGISTRY]: written });
  await root.ok('add', 'repo', 'git@example.com:acme/jobs.git', '--group', 'backends', '--no-clone');
  expect((await root.json('list')).repos).toMatchObject([{ path: 'backend/api', owner: 'Zoë' }, { path: 'backend/jobs' }]);
  await root.ok('remove', 'repo', 'jobs');
  expect(root.read(REGISTRY)).toBe(written);
});

test('refuses a newer format, and says to upgrade', async () => {
  const saved = root.read('configs/workspace.json');
  const { exitCode, error } = await root.configure({ formatVersion: 99 }).json('status');
  root.write({ 'configs/workspace.json': saved });
  expect([exitCode, error.message]).toEqual([2, expect.stringContaining('99')]);
});
