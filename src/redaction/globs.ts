import path from 'node:path';
import picomatch from 'picomatch';
import { ancestorsOf } from '../files/paths.js';

/** Matches `/` paths. A glob that names a folder takes all below it, and a path such as `app/[id]` also means itself. */
export function globMatcher(globs: readonly string[]): (file: string) => boolean {
  const patterns = globs
    .map((glob) => glob.replaceAll(path.sep, '/').replace(/^\.?\/|\/+$/g, ''))
    .map((glob) => (glob === '' || glob === '.' ? '**' : glob));
  const literal = new Set(patterns);
  const matches = picomatch(patterns, { dot: true, nonegate: true });
  return (file) => [file, ...ancestorsOf(file)].some((step) => literal.has(step) || matches(step));
}
