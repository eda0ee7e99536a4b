import { expect, test } from 'vitest';
import { type GlobOptions, globMatcher } from '../../src/files/globs.js';

const FILES = ['a.ts', 'src/a.ts', 'src/App.TS', 'lib/src/b.js', 'app/[id]/page.js', 'keys/.hidden/line\nend'];

test.each<[string, GlobOptions, string[]]>([
  ['*.ts', {}, ['a.ts']],
  ['./src/', {}, ['src/a.ts', 'src/App.TS']],
  ['app/[id]', {}, ['app/[id]/page.js']],
  ['k*', {}, ['keys/.hidden/line\nend']],
  ['.', {}, FILES],
  ['*.ts', { anyDepth: true }, ['a.ts', 'src/a.ts']],
  ['*.ts', { anyDepth: true, ignoreCase: true }, ['a.ts', 'src/a.ts', 'src/App.TS']],
  ['src/', { anyDepth: true }, ['src/a.ts', 'src/App.TS', 'lib/src/b.js']],
  ['/a.ts', { anyDepth: true }, ['a.ts']],
])('the glob %s with %o', (glob, options, expected) => {
  expect(FILES.filter(globMatcher([glob], options))).toEqual(expected);
});
