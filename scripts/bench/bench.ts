// npm run bench [suite...]. Exits 1 when a target is missed or a suite cannot run.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expandStar, PROJECT } from '../build/project.js';
import { Bench } from './harness.js';

const suites = new Map(expandStar(PROJECT, 'scripts/bench/suites/*.ts').map((file) => [path.basename(file, '.ts'), file]));
const names = process.argv.length > 2 ? process.argv.slice(2) : [...suites.keys()];
console.log(`${os.availableParallelism()} cores (${os.cpus()[0]?.model}), ${process.platform}, Node ${process.versions.node}`);

for (const name of names) {
  console.log(`\n${name}`);
  const bench = new Bench(fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'metarepo-bench-'))));
  try {
    const file = suites.get(name);
    if (!file) throw new Error(`There is no such suite. Choose from: ${[...suites.keys()].join(', ')}`);
    const suite = (await import(pathToFileURL(path.join(PROJECT, file)).href)) as { default(bench: Bench): Promise<void> };
    await suite.default(bench);
    if (bench.missed > 0) process.exitCode = 1;
  } catch (error) {
    console.log(`  Could not run: ${(error as Error).message}`);
    process.exitCode = 1;
  } finally {
    fs.rmSync(bench.dir, { recursive: true, force: true, maxRetries: 3 });
  }
}
