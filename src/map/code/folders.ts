// Code that finds its modules by listing a folder, or names them by a computed path.
import path from 'node:path';
import type { Machine } from './machine.js';
import { memberOf } from './objects.js';
import type { SourceFile } from './scope.js';
import { plainText, textsOf } from './strings.js';
import { force, type Invocation, itemsOf, optionOf, text, type Value } from './values.js';

const HERE = /dirname$|^url$|^__file__$|^parent$/;
const ENDING = /\.([cm]?[jt]s|py)$/;

/** A path as far as it is known, with `./` for `__dirname`. */
function knownStart(value: Value | undefined): { start: string; isWhole: boolean } {
  const [first = '', ...others] = textsOf(value)[0]?.parts ?? [];
  const [second = '', ...rest] = others;
  if (typeof first === 'string') return { start: first, isWhole: others.length === 0 };
  return HERE.test(first.name) && typeof second === 'string'
    ? { start: `./${second}`, isWhole: rest.length === 0 }
    : { start: '', isWhole: false };
}

/** A name whose end is only known at run time stands for each module in its folder. */
function importEach(start: string, importer: SourceFile, machine: Machine): Value | undefined {
  const folder = machine.modules.folderOf(start, importer);
  const names = folder === undefined ? [] : machine.modules.namesIn(folder, importer.language);
  const modules = names
    .filter((name) => !name.startsWith('_') && `${folder}/${name}` !== importer.file)
    .map((name) => force(machine.modules.import(start + name.replace(ENDING, ''), importer, machine)))
    .filter((module) => module.kind === 'module');
  if (modules.length === 0) return undefined;
  return {
    kind: 'module',
    find: (name) => ({ kind: 'list', items: modules.map((module) => memberOf(module, name, machine)) }),
    main: () => ({ kind: 'list', items: modules }),
  };
}

export function importComputed(name: Value | undefined, importer: SourceFile, machine: Machine): Value | undefined {
  const { start, isWhole } = knownStart(name);
  if (isWhole) return start ? machine.modules.import(start, importer, machine) : undefined;
  return /(rout|api|controller|endpoint|view|blueprint)\w*[./]$/i.test(start) ? importEach(start, importer, machine) : undefined;
}

export function listFolder(call: Invocation, machine: Machine): Value | undefined {
  const { start, isWhole } = knownStart(call.args[0]);
  if (!isWhole || !start.startsWith('.') || optionOf(call, 'withFileTypes')) return undefined;
  const folder = path.posix.join(path.posix.dirname(call.site.file), start);
  const names = machine.modules.namesIn(folder, 'typescript', !!optionOf(call, 'recursive'));
  return names.length > 0 ? { kind: 'list', items: names.map(text) } : undefined;
}

/** The scripts that a glob or a search of a folder finds, as paths from the file that asks. */
export function findFiles(call: Invocation, machine: Machine): Value | undefined {
  const here = path.posix.dirname(call.site.file);
  const pattern = itemsOf(call.args[0])[0];
  const [top = ''] = knownStart(pattern).start.split(/[^/]*[*!{(]/);
  const below = path.posix.join(knownStart(optionOf(call, 'cwd')).start, top);
  // A pattern that does not start at this file's folder starts at that of its package.
  const found = [here, ...(top ? here.split('/').map((_, at, all) => all.slice(0, -at - 1).join('/')) : [])]
    .map((start) => path.posix.join(start, below))
    .map((folder) => machine.modules.namesIn(folder, 'typescript', true).map((name) => path.posix.join(folder, name)))
    .find((files) => files.length > 0);
  const [, marker = ''] = /\*([\w.-]*)\.[^./]+$/.exec(String(textsOf(pattern)[0]?.parts.at(-1))) ?? [];
  const items = (below === '.' && !top ? [] : (found ?? []))
    .filter((file) => file !== call.site.file && file.replace(ENDING, '').endsWith(marker))
    .map((file) => text(`./${path.posix.relative(here, file)}`));
  return items.length > 0 ? { kind: 'list', items } : undefined;
}

/** `path.basename` and `path.parse`. */
export function fileName({ args, name }: Invocation): Value | undefined {
  const file = plainText(args[0]);
  if (file === undefined) return undefined;
  const stem = text(path.posix.parse(file).name);
  if (name === 'parse') return { kind: 'object', props: new Map([['name', stem]]), open: true };
  return args[1] ? stem : text(path.posix.basename(file));
}
