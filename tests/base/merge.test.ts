import { expect, test } from 'vitest';
import type { Folder } from '../support/folder.js';
import { sandbox } from '../support/sandbox.js';

const REGISTRY = 'configs/workspace-repos.json';
type Change = (root: Folder) => unknown;

/** A workspace in the middle of a merge of two changes. */
async function merging(ours: Change, theirs: Change) {
  const root = await sandbox().workspace({ app: ['api', 'old'] }, '--no-setup');
  for (const [branch, change] of Object.entries({ theirs, ours })) {
    root.git('checkout', '-q', '-b', branch, branch === 'ours' ? 'theirs~' : 'HEAD');
    await change(root);
    await root.ok('sync');
    root.commit();
  }
  expect((await root.spawn('git', ['merge', 'theirs'])).exitCode).toBe(1);
  return root;
}

const editRegistry =
  (edit: (registry) => unknown): Change =>
  (root) => {
    const registry = root.readJson(REGISTRY);
    edit(registry);
    root.write({ [REGISTRY]: registry });
  };
const entry = (name: string, git = `../${name}.git`) => ({ name, git });
const adding = (group: string, ...named: [string, string?]) =>
  editRegistry((registry) => Object.assign(registry, { [group]: [...(registry[group] ?? []), entry(...named)] }));

test.each([
  ['one group', 'app', 'app'],
  ['new groups', 'data', 'web'],
  ['the same new group', 'data', 'data'],
])('sync resolves a merge of repos added to %s', async (_name, ourGroup, theirGroup) => {
  const root = await merging(adding(ourGroup, 'mine'), adding(theirGroup, 'yours'));
  const { problems } = await root.json('sync');
  const paths = ['app/api', 'app/old', `${ourGroup}/mine`, `${theirGroup}/yours`];
  expect(problems).toEqual([]);
  expect(root.readJson('acme.code-workspace').folders.map(({ path }) => path)).toEqual(['.', ...paths]);
  expect((await root.spawn('git', ['grep', '-l', '^<<<<<<< '])).stdout).toBe('');
  await root.ok('sync', '--check');
});

test.each<[string, Change]>([
  ['another URL for the same name', adding('app', 'mine', '../other.git')],
  ['a removal', editRegistry((registry) => registry.app.pop())],
  [
    'a comment',
    async (root) => {
      await adding('app', 'yours')(root);
      root.edit(REGISTRY, (text) => text.replace('"yours",', '"yours", // Ask first'));
    },
  ],
])('a conflict in the registry that holds %s is left for a person', async (_name, theirs) => {
  const root = await merging(adding('app', 'mine'), theirs);
  const before = root.read(REGISTRY);
  expect((await root.json('sync')).error.message).toContain('unresolved merge conflict');
  expect(root.read(REGISTRY)).toBe(before);
});

test("a conflict in the user's own settings is left for a person", async () => {
  const setting = (size: number) => (root: Folder) =>
    root.write({ '.vscode/settings.json': { 'editor.tabSize': size, ...root.readJson('.vscode/settings.json') } });
  const root = await merging(setting(2), setting(4));
  expect((await root.json('sync')).error.message).toContain('unresolved merge conflict');
  expect(root.read('.vscode/settings.json')).toContain('<<<<<<<');
});
