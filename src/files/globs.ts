import path from 'node:path';
import picomatch from 'picomatch';
import { isWithin } from './paths.js';

export interface GlobOptions {
  /** As in .gitignore, a glob with no slash before its end matches at any depth. */
  anyDepth?: boolean;
  ignoreCase?: boolean;
}

/** Matches `/` paths. A glob that names a folder takes all below it, and a path such as `app/[id]` also means itself. */
export function globMatcher(globs: readonly string[], { anyDepth, ignoreCase }: GlobOptions = {}): (file: string) => boolean {
  const written = globs.map((glob) => glob.replaceAll(path.sep, '/'));
  const plain = written.map((glob) => glob.replace(/^\.?\/|\/+$/g, '').replace(/^\.?$/, '**'));
  const patterns = plain
    .map((glob, index) => (anyDepth && !/\/./.test(written[index] ?? '') ? `**/${glob}` : glob))
    .flatMap((glob) => [glob, `${glob}/**`]);
  // With `s`, a line end in a file's name cannot take it out of its folder.
  const matches = picomatch(patterns, { dot: true, nonegate: true, flags: ignoreCase ? 'is' : 's' });
  return (file) => matches(file) || plain.some((folder) => isWithin(file, folder));
}
