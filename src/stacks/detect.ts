import path from 'node:path';
import { lstatIfExists, readTextIfExists } from '../files/disk.js';
import { parseJson, valueAt } from '../files/json.js';
import { parentOf } from '../files/paths.js';
import { parseToml } from '../files/toml-edit.js';
import { parseYaml } from '../files/yaml.js';
import { gitList } from '../git/run.js';
import { unlessBroken } from '../support/errors.js';
import { countLanguages } from './languages.js';
import { cleanRepoText } from './repo-text.js';
import type { Choice, Clue, DetectedStack, Project, StackRow, Task } from './stack.js';
import { DESCRIPTIONS, SCRIPT_NAMES, STACKS } from './table.js';

export const GENERIC = 'generic';
const TASKS = ['build', 'test', 'lint'] as const;
/** A language with a smaller share of the source files is not listed. */
const LEAST_SHARE = 0.1;
/** Commands run in a shell, so a path enters one only if no shell can read anything into it. */
const PLAIN_PATH = /^\w[\w./-]{0,150}$/;

function manifestValue(project: Project, file: string, keyPath: string[]): unknown {
  const text = project.files.includes(file) ? project.read(file) : undefined;
  const parse = file.endsWith('.json') ? parseJson : file.endsWith('.toml') ? parseToml : parseYaml;
  return text === undefined ? undefined : unlessBroken(() => valueAt(parse(text, file), keyPath));
}

function matches(project: Project, { file, holds }: Clue): string[] {
  return project.files.filter((name) => file.test(name) && (!holds || holds.test(project.read(name) ?? '')));
}

function choose(project: Project, choices: readonly Choice[] = []): string | undefined {
  for (const [command, clue] of choices) {
    const [file, another] = clue ? matches(project, clue) : [''];
    if (file === undefined) continue;
    if (!command.includes('{')) return command;
    if (!another && PLAIN_PATH.test(file)) return command.replace('{file}', file).replace('{folder}', parentOf(file));
  }
  return undefined;
}

function scriptCommand(project: Project, { scripts }: StackRow, task: Task): string | undefined {
  if (!scripts) return undefined;
  const written = manifestValue(project, scripts.file, ['scripts']);
  const name = SCRIPT_NAMES[task]?.find((candidate) => {
    const script = valueAt(written, [candidate]);
    // `npm init` writes a test script that only fails.
    return script && !String(script).includes('no test specified');
  });
  return name && `${scripts.run} ${name}`.replace(/^(npm|yarn|pnpm) run test$/, '$1 test');
}

function commandFor(project: Project, row: StackRow | undefined, task: Task): string | undefined {
  const target: Choice = [`make ${task}`, { file: /^(GNUm|M|m)akefile$/, holds: new RegExp(`^${task}\\s*:(?!=)`, 'm') }];
  const command = row && (scriptCommand(project, row, task) ?? choose(project, row.tasks[task]));
  // `make install` installs the product, not its dependencies.
  if (!command) return task === 'install' ? undefined : choose(project, [target]);
  const { word = '', choices } = row.program ?? {};
  return command.startsWith(word) ? command.replace(word, choose(project, choices) ?? word) : command;
}

/** Works out a project's stack from its manifests. It runs nothing. */
export function detectStackIn(project: Project): DetectedStack {
  const counts = countLanguages(project.files);
  const holds = (clue: Clue): boolean => matches(project, clue).length > 0;
  const weight = (row: StackRow): number => row.languages.reduce((sum, language) => sum + (counts.get(language) ?? 0), 0);
  const found = STACKS.filter((row) => holds(row.manifest) && (row.also?.some(holds) ?? true));
  // A service's own chart or Terraform, in a subfolder, is not what the service is written in.
  const isAtTop = (row: StackRow): boolean => matches(project, row.manifest).some((file) => !file.includes('/'));
  const rank = (row: StackRow): number => Number(isAtTop(row) && weight(row) > 0);
  const [row] = found.sort((a, b) => rank(b) - rank(a) || weight(b) - weight(a));

  const total = [...counts.values()].reduce((sum, count) => sum + count, 0);
  const common = [...counts].filter(([, count]) => count >= total * LEAST_SHARE).map(([language]) => language);
  const assumed =
    project.files.includes('tsconfig.json') && row?.languages.includes('typescript') ? 'typescript' : row?.languages[0];
  const own = row && ([...counts.keys()].find((language) => row.languages.includes(language)) ?? assumed);
  const commands = TASKS.map((task) => [task, commandFor(project, row, task)]).filter(([, command]) => command);
  const description = DESCRIPTIONS.map(([file, ...keyPath]) => manifestValue(project, file, keyPath)).find(
    (value) => typeof value === 'string' && value.trim(),
  );
  return {
    stack: row?.id ?? GENERIC,
    languages: own && !common.includes(own) ? [...common, own] : common,
    commands: Object.fromEntries(commands),
    install: commandFor(project, row, 'install'),
    description: cleanRepoText(String(description ?? '')) || undefined,
  };
}

/** The stack of a git checkout, or of a folder in one, from the files that git tracks there. */
export async function detectStack(folder: string): Promise<DetectedStack> {
  const read = (file: string): string | undefined => {
    const absolute = path.join(folder, file);
    // A link could lead to any file on this machine.
    return lstatIfExists(absolute)?.isFile() ? unlessBroken(() => readTextIfExists(absolute)) : undefined;
  };
  return detectStackIn({ files: await gitList(folder, ['ls-files', '-z']), read });
}
