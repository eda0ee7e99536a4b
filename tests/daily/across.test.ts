import { afterAll, beforeAll, expect, test } from 'vitest';
import { lastingSandbox, sandbox } from '../support/sandbox.js';
import { node, outcomes, threeRepos } from './support.js';

const box = lastingSandbox('across é ');
const ws = box.at('acme');
const LOG = 'node -e "require(`fs`).appendFileSync(process.env.METAREPO_ROOT + `/order`, process.env.METAREPO_REPO)"'.replaceAll(
  '`',
  "'",
);
beforeAll(async () => {
  box.remote('api', {
    'src/users.ts': 'one\r\nexport function createUser() {}\r\n',
    '.gitignore': '.env\n',
    'é: 1.md': 'createuser -x\n',
  });
  const api = { name: 'api', tags: ['node'], dependsOn: ['db'], commands: { test: 'echo own', build: LOG, check: 'exit 3' } };
  const web = { name: 'web', tags: ['node'], dependsOn: ['api'], commands: { lint: '' } };
  await box.workspace(
    { frontend: [web], backend: [api, { name: 'db', commands: { broken: 'exit 1' } }], empty: [] },
    '--tools',
    'claude',
  );
  const tasks = { test: 'echo shared', build: LOG, lint: { command: 'echo lint', repos: ['node'] } };
  ws.configure({
    tasks: { ...tasks, broken: { command: 'echo ran', repos: ['web'] }, args: 'node -p "process.argv.slice(1).join()" --' },
  });
});
afterAll(() => box.remove());

const stdouts = (result) => Object.fromEntries(result.repos.map((repo) => [repo.name, repo.stdout?.trim()]));

test('exec labels each line, keeps the streams apart, and names the repo that failed', async () => {
  const script =
    'process.stdout.write("a\\nb"); console.error("e"); process.exitCode = process.env.METAREPO_REPO === "db" ? 4 : 0';
  const { stdout, stderr, exitCode } = await ws.run('exec', ...node(script));
  expect(exitCode).toBe(1);
  expect(stdout).toMatch(/backend\/db {3}\| a\n[\s\S]*backend\/db {3}\| b\n/);
  expect(stdout).toMatch(/failed +backend\/db +exit code 4\n3 repos: 2 succeeded, 1 failed\./);
  expect(stderr).toContain('frontend/web | e\n');
  expect(stderr).toContain('1 of 3 repos failed: db.');
});

test('exec passes words as they are, and a misspelt command or name fails', async () => {
  const words = ['$HOME', 'a b', ';', '--json', '"'];
  const result = await ws.json(
    'exec',
    '--repo',
    'db',
    ...node('console.log(JSON.stringify(process.argv.slice(1)))'),
    '--',
    ...words,
  );
  expect(JSON.parse(result.repos[0].stdout)).toEqual(words);
  expect(await ws.json('exec', '--repo', 'db', '--', 'gitt')).toMatchObject({
    exitCode: 1,
    repos: [{ error: { code: 'command-not-found' } }],
  });
  expect(await ws.json('exec', '--tag', 'nod', '--', 'git')).toMatchObject({
    exitCode: 2,
    error: { hint: 'Did you mean "node"?' },
  });
  expect((await ws.json('exec', 'git', 'status')).error.hint).toContain('after `--`');
  expect(stdouts(await ws.json('exec', '--repo', 'db', '--shell', '--', 'echo a&& echo b')).db).toMatch(/a\s+b/);
});

test('under Yarn 1, which drops `--` and the flags before it, the selection still holds', async () => {
  const original = ['-s', 'metarepo', 'exec', '--repo', 'db', '--', 'git', 'log', '--format=%s'];
  const env = {
    npm_config_user_agent: 'yarn/1.22.22',
    npm_lifecycle_event: 'metarepo',
    npm_config_argv: JSON.stringify({ original }),
  };
  const { stdout } = await ws.withEnv(env).ok('exec', 'git', 'log', '--format=%s');
  expect(stdout).toBe('backend/db | First commit\n1 repo: 1 succeeded.');
});

test("exec does not hand on a hook's git environment", async () => {
  const hooked = ws.withEnv({ GIT_DIR: ws.path('.git'), GIT_WORK_TREE: ws.dir, GIT_INDEX_FILE: ws.path('.git/index') });
  const { repos } = await hooked.json('exec', '--', 'git', 'rev-parse', '--show-toplevel');
  expect(repos.map((repo) => ws.path(repo.stdout.trim()))).toEqual(repos.map((repo) => ws.path(repo.path)));
});

test('exec runs repos at once, and --fail-fast and --timeout stop them', async () => {
  const meet =
    'fs.writeFileSync(`../../met-${process.pid}`, ""); setInterval(() => fs.readdirSync("../..").filter((f) => /^met-/.test(f)).length === 3 && process.exit(), 20)';
  expect((await ws.json('exec', '--jobs', '3', '--timeout', '60', ...node(meet))).ok).toBe(true);
  const hang = 'process.env.METAREPO_REPO === "web" ? process.exit(1) : setInterval(() => {}, 1000)';
  expect(outcomes(await ws.json('exec', '--fail-fast', ...node(hang)))).toEqual({ web: 'failed', api: 'skipped', db: 'skipped' });
  expect((await ws.json('exec', '--serial', '--fail-fast', ...node(hang))).repos[1].detail).toBe('not started');
  expect((await ws.json('exec', '--repo', 'db', '--timeout', '0.2', ...node(hang))).repos[0].error.code).toBe('timeout');
});

test("run prefers a repo's own command, and skips repos without the task", async () => {
  expect(stdouts(await ws.json('run', 'test'))).toEqual({ api: 'own', db: 'shared', web: 'shared' });
  expect(outcomes(await ws.json('run', 'lint'))).toEqual({ api: 'succeeded', db: 'skipped', web: 'skipped' });
  expect(await ws.json('run', 'check')).toMatchObject({ exitCode: 1, repos: [{}, { exitCode: 3 }, {}] });
  expect(stdouts(await ws.json('run', 'args', '--repo', 'db', '--', 'a b', "$(x) & '")).db).toBe("a b,$(x) & '");
  expect(await ws.json('run', 'tset')).toMatchObject({ exitCode: 2, error: { hint: 'Did you mean "test"?' } });
  expect((await ws.json('run', 'constructor')).error.code).toBe('unknown-task');
  expect((await ws.json('run')).tasks).toContainEqual({ name: 'lint', description: 'echo lint', repos: ['backend/api'] });
});

test('run --ordered goes in waves, skips what depends on a failure, and names a cycle', async () => {
  expect((await ws.json('run', 'build', '--ordered')).waves).toEqual([['backend/db'], ['backend/api'], ['frontend/web']]);
  expect(ws.read('order')).toBe('dbapiweb');
  expect((await ws.json('run', 'broken', '--ordered')).repos[0]).toMatchObject({
    reason: 'dependency-failed',
    detail: 'needs db, which failed',
  });
  const registry = ws.read('configs/workspace-repos.json');
  ws.write({ 'configs/workspace-repos.json': registry.replace('"name": "db",', '"name": "db", "dependsOn": ["web"],') });
  const cyclic = await ws.json('run', 'build', '--ordered');
  ws.write({ 'configs/workspace-repos.json': registry });
  expect(cyclic.error.message).toContain('web -> api -> db -> web');
});

test('grep prints paths from the root, and leaves out ignored files', async () => {
  ws.write({ 'backend/api/.env': 'createUser', 'frontend/web/new.js': 'createUser();' });
  ws.at('backend/api').git('config', 'grep.column', 'true');
  expect((await ws.at('backend/db').ok('grep', 'createUser')).stdout).toBe(
    'frontend/web/new.js:1:createUser();\nbackend/api/src/users.ts:2:export function createUser() {}',
  );
  const paths = async (...args: string[]) => (await ws.json('grep', ...args)).matches.map((match) => match.path);
  expect(await paths('-il', 'createuser', '*.md')).toEqual(['backend/api/é: 1.md']);
  expect(await paths('-F', 'User(', 'backend/api/src')).toEqual(['backend/api/src/users.ts']);
  for (const place of ['backend', 'backend/', ws.path('backend/api/src')])
    expect(await paths('createUser', place)).toEqual(['backend/api/src/users.ts']);
  for (const place of ['.', 'users.ts', '../src'])
    expect((await ws.at('backend/api/src').json('grep', 'createUser', place)).matches).toMatchObject([{ repo: 'api' }]);
  expect((await ws.json('grep', 'createUser', '../elsewhere')).error.message).toContain('outside the workspace');
  expect(await paths('--', '-x')).toEqual(['backend/api/é: 1.md']);
  expect(await ws.json('grep', 'createUser', '--limit', '1')).toMatchObject({ truncated: true, matches: [{ repo: 'web' }] });
  expect(await ws.json('grep', 'absent')).toMatchObject({ exitCode: 0, matches: [] });
  expect(await ws.json('grep', 'User(')).toMatchObject({ exitCode: 2, error: { code: 'invalid-pattern' } });
});

test('a focus narrows commands, says so, has a history, and does not narrow the hooks', async () => {
  const { box, ws } = await threeRepos(sandbox());
  expect((await ws.json('focus', 'bakend')).error.hint).toBe('Did you mean "backend"?');
  expect((await ws.json('focus', '--back')).exitCode).toBe(2);
  await ws.ok('focus', 'node');
  expect((await ws.at('backend/api').json('focus')).repos.map((repo) => repo.name)).toEqual(['api', 'web']);
  expect((await ws.json('focus', 'backend', '--exclude', 'api')).focus).toEqual(['backend/db']);
  for (const command of [
    ['exec', '--', 'git', 'version'],
    ['grep', 'x'],
    ['git', 'add'],
    ['tree', 'new', 'fix'],
  ])
    expect((await ws.ok(...command)).all).toContain('Focused on backend/db.');
  expect((await ws.json('git', 'add', '--all')).repos).toHaveLength(3);
  expect(ws.git('status', '--porcelain')).toBe('');
  box.remotes.web.push({ 'new.txt': 'x' });
  await ws.ok('hook', 'post-merge');
  expect(ws.exists('frontend/web/new.txt')).toBe(true);
  expect(await ws.json('focus', '--back')).toMatchObject({ focus: ['node'], recent: [['backend/db']] });
  expect(await ws.json('focus', '--clear')).toMatchObject({ focus: [], recent: [['node'], ['backend/db']] });
  expect((await ws.ok('focus', '--recent')).stdout).toContain('  node\n  backend/db');
});
