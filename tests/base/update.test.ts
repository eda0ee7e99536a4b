import fs from 'node:fs';
import { expect, test } from 'vitest';
import { outcomes } from '../support/results.js';
import { sandbox } from '../support/sandbox.js';

test('fast-forwards clean repos, and only fetches the others, saying why', async () => {
  const box = sandbox();
  const names = ['clean', 'dirty', 'feature', 'diverged', 'detached', 'rebasing'];
  const root = await box.workspace({ app: [...names, 'quiet'] });
  const repo = (name: string) => root.at('app', name);
  repo('dirty').write({ 'README.md': 'my edit\n' });
  repo('feature').git('switch', '-qc', 'feature');
  repo('diverged').commit({ 'mine.txt': 'mine' });
  repo('detached').git('switch', '-q', '--detach');
  repo('rebasing').commit({ 'a.txt': 'a' });
  await repo('rebasing').spawn('git', ['rebase', '--exec', 'false', 'HEAD~']);
  const tips = Object.fromEntries(names.map((name) => [name, box.remotes[name].push({ 'new.txt': 'new' })]));
  const state = () => names.slice(1).map((name) => [repo(name).git('rev-parse', 'HEAD'), repo(name).snapshot()]);
  const before = state();

  const result = await root.json('update');

  expect(result.exitCode).toBe(0);
  expect(outcomes(result)).toEqual({
    clean: 'updated',
    dirty: 'skipped: dirty',
    feature: 'skipped: other-branch',
    diverged: 'skipped: diverged',
    detached: 'skipped: detached',
    rebasing: 'skipped: in-progress',
    quiet: 'unchanged',
  });
  expect(repo('clean').read('new.txt')).toBe('new');
  expect(state()).toEqual(before);
  for (const name of names) expect(repo(name).git('rev-parse', 'origin/main')).toBe(tips[name]);
});

test('follows the default branch whatever it is called, and a remote that starts empty', async () => {
  const box = sandbox();
  const trunk = box.remote('old', undefined, 'trunk');
  box.git('init', '-q', '--bare', 'empty.git');
  const root = await box.workspace({ app: ['old', { name: 'empty', git: box.path('empty.git') }] });
  trunk.push({ 'a.txt': 'a' });
  trunk.clone.git('push', '-q', box.path('empty.git'), 'trunk:main');

  expect(outcomes(await root.json('update'))).toEqual({ old: 'updated', empty: 'updated' });
  expect(root.at('app/old').git('branch', '--show-current')).toBe('trunk');
  expect(root.read('app/empty/a.txt')).toBe('a');
});

test('honours a pinned tag or commit, and moves when the pin does', async () => {
  const box = sandbox();
  const lib = box.remote('lib');
  const commits = ['1', '2', '3'].map((version) => {
    const commit = lib.push({ version });
    lib.clone.git('tag', '-a', '-m', version, `v${version}`);
    return commit;
  });
  lib.clone.git('push', '-q', '--tags');
  const root = await box.workspace({
    app: [
      { name: 'by-tag', git: lib.url, branch: 'v1' },
      { name: 'by-commit', git: lib.url, branch: commits[1] },
    ],
  });
  const versions = () => ['by-tag', 'by-commit'].map((name) => root.read(`app/${name}/version`));
  await root.ok('update');
  expect(versions()).toEqual(['1', '2']);

  root.edit('configs/workspace-repos.json', (text) => text.replace('"v1"', '"v2"').replace(commits[1], 'main'));
  await root.ok('update');
  expect(versions()).toEqual(['2', '3']);
  expect(root.at('app/by-commit').git('branch', '--show-current')).toBe('main');
});

test('honours depth, filter and submodules', async () => {
  const box = sandbox();
  const [big, inner, outer] = ['big', 'inner', 'outer'].map((name) => box.remote(name));
  big.push({ a: '1' });
  box.at(big.url).git('config', 'uploadpack.allowFilter', 'true');
  outer.clone.git('submodule', 'add', '-q', inner.url, 'vendor');
  outer.push({});
  const root = await box.workspace({
    app: [
      { name: 'shallow', git: big.url, depth: 1 },
      { name: 'filtered', git: big.url, filter: 'blob:none' },
      { name: 'outer', submodules: true },
    ],
  });
  expect(root.at('app/shallow').git('rev-list', '--count', 'HEAD')).toBe('1');
  expect(root.at('app/filtered').git('config', 'remote.origin.partialclonefilter')).toBe('blob:none');

  big.push({ a: '2' });
  inner.push({ later: 'yes' });
  outer.clone.git('submodule', 'update', '-q', '--remote');
  outer.push({});
  expect(outcomes(await root.json('update'))).toEqual({ shallow: 'updated', filtered: 'updated', outer: 'updated' });
  expect([root.read('app/shallow/a'), root.read('app/outer/vendor/later')]).toEqual(['2', 'yes']);
});

test('never overwrites an ignored file that upstream begins to track', async () => {
  const box = sandbox();
  const api = box.remote('api', { '.gitignore': '.env\n' });
  const root = await box.workspace({ app: ['api'] });
  root.write({ 'app/api/.env': 'MINE=1' });
  api.push({ '.gitignore': '', '.env': 'THEIRS=1' });

  expect((await root.json('update')).repos[0]).toMatchObject({ outcome: 'skipped', detail: expect.stringContaining('.env') });
  expect(root.read('app/api/.env')).toBe('MINE=1');
});

test('reports a changed URL and an orphan, and touches neither, nor an uncommitted registry edit', async () => {
  const box = sandbox();
  const root = await box.workspace({ app: ['moved', 'dropped'] });
  const work = root.at('app/dropped').commit({ 'work.txt': 'unpushed' });
  const elsewhere = box.remote('elsewhere').url;
  const registry = `// mine\n{ "app": [{ "name": "moved", "git": ${JSON.stringify(elsewhere)} }] }\n`;
  root.write({ 'configs/workspace-repos.json': registry });

  const { all } = await root.ok('update');

  for (const shown of [box.remotes.moved.url, elsewhere, 'remote set-url', 'app/dropped']) expect(all).toContain(shown);
  expect(root.at('app/moved').git('remote', 'get-url', 'origin')).toBe(box.remotes.moved.url);
  expect(root.read('configs/workspace-repos.json')).toBe(registry);
  expect(root.git('status', '--porcelain')).not.toContain('dropped');
  expect((await root.json('remove', 'repo', 'app/dropped', '--delete')).error.code).toBe('unsaved-work');
  expect(root.at('app/dropped').git('rev-parse', 'HEAD')).toBe(work);
});

test("a clone follows its repo to another folder with all its work, but someone's own second clone does not", async () => {
  const box = sandbox();
  const root = await box.workspace({ app: ['api', 'web', 'busy', 'redone'] });
  const work = root.at('app/api').commit({ 'work.txt': 'unpushed' });
  root.write({ 'app/api/unsaved.txt': 'mine' });
  root.at('app/busy').git('worktree', 'add', '-q', box.path('elsewhere'));
  fs.renameSync(root.path('app/redone'), root.path('app/aside'));
  const [api, web, busy, redone] = root.readJson('configs/workspace-repos.json').app;
  box.remotes.web.push({ 'news.txt': 'news' });
  root.write({
    'configs/workspace-repos.json': { app: [{ ...web, name: 'site' }, redone], core: [{ ...api, path: 'core/deep' }, busy] },
  });
  await root.ok('sync');
  expect((await root.run('doctor')).all).toContain('now has it at core/deep/api');

  const result = await root.json('update');

  expect(outcomes(result)).toEqual({ site: 'updated', redone: 'cloned', api: 'skipped: dirty', busy: 'skipped: path-changed' });
  expect(result.repos.map((repo) => repo.movedFrom)).toEqual(['app/web', undefined, 'app/api', undefined]);
  expect(result.orphans).toEqual(['app/aside', 'app/busy']);
  expect(root.at('core/deep/api').git('rev-parse', 'HEAD')).toBe(work);
  expect(root.at('core/deep/api').git('status', '--porcelain')).toBe('?? unsaved.txt');
  expect(root.read('core/deep/api/.gemini/settings.json')).toContain('"../../.."');
  expect(root.exists('core/busy')).toBe(false);
  root.at('app/busy').git('worktree', 'remove', box.path('elsewhere'));
  expect((await root.ok('setup')).stdout).toMatch(/moved +core\/busy +from app\/busy/);
});

test('what git wrote before it failed is taken back, but not an edit made since', async () => {
  const box = sandbox();
  const api = box.remote('api', {
    'a.txt': 'old\n',
    'b.txt': 'old\n',
    'z.bin': 'old\n',
    '.gitattributes': '*.bin filter=large\n',
  });
  const root = await box.workspace({ app: ['api'] });
  const clone = root.at('app/api');
  // As Git LFS does when its server is down.
  const filter = (smudge: string) =>
    Object.entries({ smudge, clean: 'cat', required: 'true' }).map(([key, value]) =>
      clone.git('config', `filter.large.${key}`, value),
    );
  filter('grep old');
  const tip = api.push({ 'a.txt': 'new\n', 'b.txt': null, 'new/c.txt': 'new\n', 'z.bin': 'new\n' });
  expect(outcomes(await root.json('update'))).toEqual({ api: 'failed: git-failed' });
  expect(clone.git('status', '--porcelain')).toBe('');

  filter('false');
  await root.run('update');
  clone.write({ 'a.txt': 'mine\n' });
  filter('cat');
  expect(outcomes(await root.json('update'))).toEqual({ api: 'skipped: dirty' });
  expect([clone.git('status', '--porcelain'), clone.read('a.txt')]).toEqual([' M a.txt', 'mine\n']);
  clone.git('restore', 'a.txt');
  expect((await root.json('update')).repos[0].to).toBe(tip);
});

test('finds the root from inside a clone, and outside a workspace writes nothing', async () => {
  const box = sandbox();
  box.remote('api', { 'configs/workspace-repos.json': '{}', 'src/a.js': '' });
  const root = await box.workspace({ app: ['api', 'web'] });
  expect(outcomes(await root.at('app/api/src').json('update'))).toEqual({ api: 'unchanged', web: 'unchanged' });

  const outside = box.write({ 'outside/file': 'x' }).at('outside');
  expect(await outside.json('update')).toMatchObject({ exitCode: 2, error: { code: 'no-workspace' } });
  expect(outside.snapshot(/^$/)).toEqual({ file: 'x' });
});

test("neither the user's git settings nor a hook's variables change the result", async () => {
  const box = sandbox();
  const root = await box.workspace({ app: ['api', 'web'] });
  const settings = { 'pull.rebase': 'true', 'merge.ff': 'false', 'merge.autoStash': 'true', 'color.ui': 'always' };
  for (const pair of Object.entries({ ...settings, 'status.showUntrackedFiles': 'no' })) box.git('config', '--global', ...pair);
  root.write({ 'app/web/notes.txt': 'untracked' });
  const tip = box.remotes.api.push({ a: 'a' });
  const hostile = {
    GIT_DIR: root.path('.git'),
    GIT_WORK_TREE: root.dir,
    GIT_INDEX_FILE: root.path('.git/index'),
    LANG: 'de_DE.UTF-8',
  };

  expect(outcomes(await root.withEnv(hostile).json('update'))).toEqual({ api: 'updated', web: 'skipped: dirty' });
  expect(root.at('app/api').git('rev-parse', 'HEAD')).toBe(tip);
  expect(outcomes(await root.withEnv(hostile).json('status'))).toEqual({ api: 'clean', web: 'dirty' });
});

test('status is one aligned table', async () => {
  const box = sandbox();
  const root = await box.workspace({ app: ['api', '日本語', 'gone'] });
  const api = root.at('app/api');
  api.write({ 'README.md': 'stashed' }).git('stash', '-q');
  api.commit({ a: 'a' });
  api.write({ b: 'b', a: 'changed' });
  box.remotes.api.push({ c: 'c' });
  api.git('fetch', '-q');
  root.write({ 'app/gone': null });

  expect((await root.ok('status')).stdout.split('\n')).toEqual([
    'REPO        BRANCH  CHANGES                  AHEAD  BEHIND  STASHES',
    'app/api     main    1 modified, 1 untracked  1      1       1',
    'app/日本語  main    clean                    -      -       -',
    'app/gone    not cloned',
  ]);
  expect(outcomes(await root.json('list', '--exclude', 'api'))).toEqual({ 日本語: 'cloned', gone: 'not-cloned' });
});
