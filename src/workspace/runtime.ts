import fs from 'node:fs';
import path from 'node:path';
import { listFilesBelow } from '../files/disk.js';
import type { Draft } from '../files/draft.js';
import { RUNTIME_FOLDER } from './assets.js';
import { LAYOUT } from './layout.js';

/** Makes the workspace's scripts/runtime an exact copy of the running bundle. */
export function installRuntime(draft: Draft): void {
  const files = new Set(listFilesBelow(RUNTIME_FOLDER));
  for (const file of draft.filesBelow(LAYOUT.runtime)) {
    if (!files.has(file.slice(LAYOUT.runtime.length + 1))) draft.delete(file);
  }
  for (const file of files) draft.writeBytes(`${LAYOUT.runtime}/${file}`, fs.readFileSync(path.join(RUNTIME_FOLDER, file)));
}
