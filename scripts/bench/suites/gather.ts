import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { listFilesBelow } from '../../../src/files/disk.js';
import { PROJECT } from '../../build/project.js';
import { METAREPO } from '../../scratch.js';
import type { Bench, Job } from '../harness.js';
import { Fakes } from '../redaction/fakes.js';

const REPOS = 10;
const FILES = 300;
const CLONE_EACH = `for (const url of process.argv.slice(1))
  require('node:child_process').execFileSync('git', ['clone', '--quiet', '--depth=1', url], { cwd: 'clones' });`;

/** Files of about 6 KB, made of this project's own lines so that the scanner meets real code. One in 20 holds a secret. */
function filesOf(count: number, lines: readonly string[], fakes: Fakes): Record<string, string> {
  const passage = (): string => {
    const start = fakes.below(lines.length);
    return `// ${fakes.fill('{l8}')}\n${lines.slice(start, start + 30).join('\n')}\n`;
  };
  return Object.fromEntries(
    Array.from({ length: count }, (_, index) => [
      `src/part-${index % 25}/file-${index}.ts`,
      Array.from({ length: 4 }, passage).join('') + (index % 20 === 0 ? `const token = '${fakes.github()}';\n` : ''),
    ]),
  );
}

export default async function gatherSuite(bench: Bench): Promise<void> {
  const lines = listFilesBelow(`${PROJECT}/src`).flatMap((file) => fs.readFileSync(`${PROJECT}/src/${file}`, 'utf8').split('\n'));
  const fakes = new Fakes();
  const remotes = (size: string, files: number): string[] =>
    Array.from({ length: REPOS }, (_, index) => pathToFileURL(bench.push(`${size}-${index}`, filesOf(files, lines, fakes))).href);
  const empty = (folder: string) => (): void => {
    fs.rmSync(bench.path(folder), { recursive: true, force: true });
    fs.mkdirSync(bench.path(folder));
  };
  const gather = (out: string, urls: string[]): Job => ({
    command: [...METAREPO, 'gather', '--out', out, '--yes', '--url', ...urls],
    cwd: bench.dir,
    before: empty(out),
  });
  const [small, large] = [remotes('small', FILES), remotes('large', FILES * 10)];
  const times = await bench.time({
    clone: { command: [process.execPath, '-e', CLONE_EACH, ...small], cwd: bench.dir, before: empty('clones') },
    gather: gather('small', small),
    again: { ...gather('small', small), before: undefined },
  });
  const tenfold = await bench.time(
    {
      clone: { command: [process.execPath, '-e', CLONE_EACH, ...large], cwd: bench.dir, before: empty('clones') },
      gather: gather('large', large),
    },
    1,
  );
  bench.compare(
    `gather ${REPOS} repos of ${FILES} files`,
    times.gather.seconds,
    'git clone --depth=1 of each',
    times.clone.seconds,
    3,
  );
  bench.compare('gather at ten times the size', tenfold.gather.seconds, 'git clone --depth=1 of each', tenfold.clone.seconds, 3);
  bench.limit('gather again, nothing changed', times.again.seconds, 's');
  bench.limit('peak memory', times.gather.peakMegabytes, 'MB');
  bench.limit(
    'peak memory at ten times the size',
    tenfold.gather.peakMegabytes,
    'MB',
    Math.round(times.gather.peakMegabytes * 1.5),
  );
}
