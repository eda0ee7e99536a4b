import fs from 'node:fs';
import path from 'node:path';

/** An absolute path with its links resolved, as far as it exists, so that two folders can be compared. */
export function realPath(cwd: string, written: string): string {
  const absolute = path.resolve(cwd, written);
  if (fs.existsSync(absolute)) return fs.realpathSync.native(absolute);
  const parent = path.dirname(absolute);
  return parent === absolute ? absolute : path.join(realPath(cwd, parent), path.basename(absolute));
}
