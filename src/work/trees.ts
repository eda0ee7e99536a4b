import fs from 'node:fs';
import path from 'node:path';
import { readTreeRecords } from '../workspace/tree-record.js';
import { ACTIVE_FOLDER, ARCHIVE_FOLDER } from './layout.js';

/** An item that is started with a tree lives in it, on the branch of its code, and the tree has its id as a name. */
export function treesWithWork(root: string, archived = false): { name: string; path: string }[] {
  const holds = (place: string, folder: string, id: string): boolean => fs.existsSync(path.join(place, folder, `${id}.md`));
  return readTreeRecords(root).filter(
    (tree) => holds(tree.path, archived ? ARCHIVE_FOLDER : ACTIVE_FOLDER, tree.name) && !holds(root, ARCHIVE_FOLDER, tree.name),
  );
}
