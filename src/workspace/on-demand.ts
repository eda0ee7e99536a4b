import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { readTextIfExists, removeTree } from '../files/disk.js';
import { formatJson } from '../files/json.js';
import { withLock } from '../files/run-lock.js';
import { hashOf } from '../files/text.js';
import { failure } from '../support/errors.js';
import { type Progress, SILENT } from '../support/progress.js';
import { oneLine } from '../support/words.js';
import { LAYOUT } from './layout.js';
import { currentTree } from './tree-record.js';

/** Packages too heavy to bundle, which a capability installs on first use. */
export interface PackageSet {
  /** For messages: "the code parsers". */
  purpose: string;
  /** Exact versions. */
  versions: Record<string, string>;
}

function holds(folder: string, { versions }: PackageSet): boolean {
  return Object.entries(versions).every(([name, version]) => {
    const manifest = readTextIfExists(path.join(folder, 'node_modules', name, 'package.json'));
    return manifest !== undefined && (JSON.parse(manifest) as { version?: string }).version === version;
  });
}

async function install(folder: string, set: PackageSet, progress: Progress): Promise<void> {
  progress.note(`Installing ${set.purpose} into ${LAYOUT.local}. This happens once.`);
  const partial = `${folder}.partial`;
  removeTree(partial);
  fs.mkdirSync(partial, { recursive: true });
  fs.writeFileSync(path.join(partial, 'package.json'), formatJson({ private: true, dependencies: set.versions }));
  const { execa } = await import('execa');
  const flags = ['--ignore-scripts', '--no-audit', '--no-fund', '--fetch-retries=1', '--fetch-retry-mintimeout=1000'];
  const result = await execa('npm', ['install', '--prefix', partial, ...flags], { cwd: partial, reject: false, stdin: 'ignore' });
  if (result.failed || !holds(partial, set)) {
    removeTree(partial);
    const wanted = Object.entries(set.versions).map(([name, version]) => `${name}@${version}`);
    throw failure(
      'install-failed',
      `Could not install ${set.purpose}: ${oneLine(result.stderr || result.shortMessage || '', 200)}`,
      `Check that npm can reach its registry. Offline, set METAREPO_PACKAGES to a folder where you ran \`npm install ${wanted.join(' ')}\`.`,
    );
  }
  removeTree(folder);
  fs.renameSync(partial, folder);
}

/** Installs the packages if they are missing, and returns a `require` that finds them. */
export async function loadPackages(root: string, set: PackageSet, progress: Progress = SILENT): Promise<NodeJS.Require> {
  const provided = process.env.METAREPO_PACKAGES;
  if (provided && holds(provided, set)) return createRequire(path.resolve(provided, 'package.json'));
  const folder = path.join(currentTree(root)?.workspace ?? root, LAYOUT.local, 'packages', hashOf(JSON.stringify(set.versions)));
  if (!holds(folder, set)) {
    await withLock(`${folder}.running`, { progress }, async () =>
      holds(folder, set) ? undefined : install(folder, set, progress),
    );
  }
  return createRequire(path.join(folder, 'package.json'));
}
