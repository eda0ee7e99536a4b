// Fails when src/ or generators/ exports something that no other file imports.
import fs from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { PROJECT } from './build/project.js';

const DECLARED = /^export (?:async )?(function\*?|const|let|class|interface|type) (\w+)/gm;
const NAMED = /^(?:import|export) (?:type )?(?:\w+, )?\{([^}]*)\} from '(\.[^']+)\.js'/gm;
/** Of these we cannot see what is taken, so a name counts as used if any other file has it. */
const WHOLE = /(?:import\(\s*|import \* as \w+ from )'(\.[^']+)\.js'/g;
const PASSED_ON = /^export \* from '(\.[^']+)\.js'/gm;

const files = globSync('{src,generators,scripts,tests}/**/*.ts', { cwd: PROJECT, ignore: 'scripts/demo/product' });
const sources = new Map(files.map((file) => [file, fs.readFileSync(path.join(PROJECT, file), 'utf8')]));
const imported = new Set<string>();
const takenWhole = new Set<string>();
const published = new Set(['src/index.ts', 'src/cli/main.ts']);
const filesWithWord = new Map<string, number>();

for (const [file, source] of sources) {
  const target = (specifier = ''): string => path.posix.join(file, '..', `${specifier}.ts`);
  for (const [, names = '', specifier] of source.matchAll(NAMED))
    for (const [, name] of names.matchAll(/(?:^|,)\s*(?:type )?(\w+)/g)) imported.add(`${target(specifier)} ${name}`);
  for (const [, specifier] of source.matchAll(WHOLE)) takenWhole.add(target(specifier));
  for (const [, specifier] of source.matchAll(PASSED_ON)) published.add(target(specifier));
  for (const word of new Set(source.match(/\w+/g))) filesWithWord.set(word, (filesWithWord.get(word) ?? 0) + 1);
}

const checked = [...sources].filter(([file]) => /^(src|generators)\//.test(file) && !published.has(file));
const faults = checked.flatMap(([file, source]) =>
  [...source.matchAll(DECLARED)].flatMap(([, kind, name = '']) => {
    if (imported.has(`${file} ${name}`) || (takenWhole.has(file) && (filesWithWord.get(name) ?? 0) > 1)) return [];
    // A worker thread imports its own module.
    if (new RegExp(`import\\(.*\\)\\.${name}\\(`).test(source)) return [];
    if (source.split(new RegExp(`\\b${name}\\b`)).length === 2) return `${file}: ${name} is never used`;
    // A type that its own file uses is part of some signature there.
    return kind === 'interface' || kind === 'type' ? [] : `${file}: ${name} need not be exported`;
  }),
);
console.log(faults.length > 0 ? faults.join('\n') : `Every export of ${checked.length} files is used.`);
process.exitCode = faults.length > 0 ? 1 : 0;
