// esbuild makes a chunk for each set of commands that reaches a file: about 35 for the base, at 2 ms each to load.
// Whoever imports one file of a group here is made to import the whole group, which then becomes one chunk.
import fs from 'node:fs';
import path from 'node:path';
import { PROJECT } from './project.js';

/** Each group is these files and what they import, less the earlier groups. Nearly every command needs most of each. */
const SEEDS = [
  [
    ...['workspace/selection', 'workspace/exclusive', 'workspace/excludes', 'workspace/lock-file', 'workspace/assets'],
    ...['workspace/workspace', 'support/parallel', 'git/status', 'files/plan', 'files/markdown'],
  ],
  ['cli/print', 'cli/output', 'cli/options', 'cli/command'],
];

function importsOf(file: string, source = fs.readFileSync(file, 'utf8')): string[] {
  const specifiers = source.matchAll(/^(?:import|export) (?!type )[^;']*'(\.[^']+)\.js';/gm);
  return [...specifiers].map(([, specifier]) => path.resolve(path.dirname(file), `${specifier}.ts`));
}

function findGroups(): string[][] {
  const taken = new Set<string>();
  const gather = (file: string): string[] =>
    taken.has(file) || !taken.add(file) ? [] : [...importsOf(file).flatMap(gather), file];
  return SEEDS.map((seeds) => seeds.flatMap((seed) => gather(path.join(PROJECT, 'src', `${seed}.ts`))));
}

const GROUPS = findGroups();

/** Lines to add to a source file. Line numbers stay as they are when these go at its end. */
export function groupImports(file: string, source: string): string {
  const imported = importsOf(file, source);
  const needed = GROUPS.filter((group) => !group.includes(file) && imported.some((target) => group.includes(target)));
  return needed.flatMap((group) => group.map((member) => `\nimport ${JSON.stringify(member)};`)).join('');
}
