import { expect, test } from 'vitest';
import type { Folder } from '../support/folder.js';
import { sandbox } from '../support/sandbox.js';

test('each remove undoes its add, and a dry run writes nothing', async () => {
  const box = sandbox();
  const root = await box.workspace({ app: ['api'] });
  const before = root.snapshot();
  const pairs = [
    ['skill release-notes', 'skill release-notes'],
    ['agent checker --read-only', 'agent checker'],
    ['agent --team', 'agent --team'],
    ['tool cursor,roo', 'tool cursor roo'],
    ['group data', 'group data'],
    ['pointer', 'pointer'],
    [`repo ${box.remote('web').url} --group app --tag ui`, 'repo web --delete'],
  ];
  for (const [added, removed] of pairs) {
    expect((await root.json('add', ...added.split(' '), '--dry-run')).changes, added).not.toEqual([]);
    expect(root.snapshot(), added).toEqual(before);
    await root.ok('add', ...added.split(' '));
    expect(root.snapshot(), added).not.toEqual(before);
    await root.ok('remove', ...removed.split(' '));
    expect(root.snapshot(), removed).toEqual(before);
  }
});

test.each([
  ['an uncommitted change', (repo: Folder) => repo.write({ 'new.txt': 'x' })],
  ['a stash', (repo: Folder) => repo.write({ 'README.md': 'x' }).git('stash', '-q')],
  [
    'an unpushed commit on another branch',
    (repo: Folder) => [repo.git('switch', '-qc', 'side'), repo.commit({ a: 'a' }), repo.git('switch', '-q', 'main')],
  ],
])('remove repo --delete refuses over %s, even with --yes', async (_work, leaveWork) => {
  const root = await sandbox().workspace({ app: ['api'] });
  leaveWork(root.at('app/api'));
  const before = root.snapshot();
  expect(await root.json('remove', 'repo', 'api', '--delete', '--yes')).toMatchObject({
    exitCode: 1,
    error: { code: 'unsaved-work' },
  });
  expect(root.snapshot()).toEqual(before);
  await root.ok('remove', 'repo', 'api', '--delete', '--force');
  expect(root.exists('app/api')).toBe(false);
});

test('remove skill refuses over text that git does not have', async () => {
  const root = await sandbox().workspace();
  await root.ok('add', 'skill', 'deploy');
  root.write({ '.ai/skills/deploy/notes.md': 'An hour of work' });
  expect((await root.json('remove', 'skill', 'deploy')).error.code).toBe('unsaved-work');
  root.commit();
  await root.ok('remove', 'skill', 'deploy');
  expect(root.exists('.ai/skills/deploy')).toBe(false);
});

test("a team's plopfile adds generators, which go through the same plan", async () => {
  const root = await sandbox().workspace();
  root.write({
    'plopfile.mjs': `export default (plop) => plop.setGenerator('adr', {
      description: 'A decision record',
      prompts: [{ type: 'input', name: 'title', message: 'Title' }],
      actions: [{ type: 'add', path: 'docs/adr/{{dashCase title}}.md', template: '# {{title}}\\n' }],
    });`,
  });
  expect((await root.ok('add', '--help')).stdout).toContain('A decision record');
  await root.ok('add', 'adr', '--title', 'Use R & D', '--dry-run');
  expect(root.exists('docs/adr')).toBe(false);
  await root.ok('add', 'adr', '--title', 'Use R & D');
  expect(root.read('docs/adr/use-r-d.md')).toBe('# Use R & D\n');
  expect(root.read('docs/README.md')).toContain('adr');
  expect((await root.json('add', 'adr')).exitCode).toBe(2);
});

test.each(['--skip-worktree', '--assume-unchanged'])('remove repo --delete refuses over an edit that %s hides', async (mark) => {
  const root = await sandbox().workspace({ app: ['api'] });
  const api = root.at('app/api');
  api.git('update-index', mark, 'README.md');
  await root.ok('remove', 'repo', 'api', '--delete', '--dry-run');
  api.write({ 'README.md': 'Mine' });
  expect((await root.json('remove', 'repo', 'api', '--delete')).error.message).toContain('README.md');
  expect(api.read('README.md')).toBe('Mine');
});

test("add repo refuses a folder of the workspace's own", async () => {
  const root = await sandbox().workspace();
  const before = root.snapshot();
  const { error } = await root.json('add', 'repo', '../workflows.git', '--group', 'docs');
  expect([error.code, root.snapshot()]).toEqual(['exists', before]);
});
