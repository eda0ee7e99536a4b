import fs from 'node:fs';
import path from 'node:path';
import { readTreeRecords } from '../workspace/tree-record.js';
import { ACTIVE_FOLDER } from './layout.js';

/** An item that is started with a tree lives in it, on the branch of its code, and the tree has its id as a name. */
export function treesWithWork(root: string): { name: string; path: string }[] {
  return readTreeRecords(root).filter((tree) => fs.existsSync(path.join(tree.path, ACTIVE_FOLDER, `${tree.name}.md`)));
}
