import { expect, test } from 'vitest';
import { FileTree } from '../../src/cli/tree-picker/file-tree.js';

const FILES = ['README.md', 'api/src/users.ts', 'api/src/orders.ts', 'api/package.json', 'web/users.tsx'];
const shown = (tree: FileTree) => tree.rows.map(({ path }) => path);

test('folders come first, open and close, and are chosen whole', () => {
  const tree = new FileTree(FILES, ['api/package.json']);
  expect(shown(tree)).toEqual(['api', 'web', 'README.md']);
  tree.toggle();
  expect([...tree.chosen]).toEqual(['api/src/orders.ts', 'api/src/users.ts']);
  tree.setOpen(true);
  expect(shown(tree)).toEqual(['api', 'api/src', 'api/package.json', 'web', 'README.md']);
  tree.move(2);
  tree.setOpen(false);
  tree.toggle();
  expect([tree.cursor, tree.chosen.size]).toEqual([0, 0]);
});

test('in a search, a folder stands only for what was found, and the choice outlasts the search', () => {
  const tree = new FileTree(FILES);
  tree.search('USERS');
  expect(shown(tree)).toEqual(['api', 'api/src', 'api/src/users.ts', 'web', 'web/users.tsx']);
  tree.toggleAll();
  tree.search('no such file');
  tree.move(1);
  tree.toggle();
  expect([...tree.chosen]).toEqual(['api/src/users.ts', 'web/users.tsx']);
});
