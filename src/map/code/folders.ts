// Code that finds its modules by listing a folder, or names them by a computed path.
import path from 'node:path';
import type { Machine } from './machine.js';
import type { SourceFile } from './scope.js';
import { plainText, textsOf } from './strings.js';
import { type Invocation, text, type Value } from './values.js';

/** `./routes` for `__dirname + '/routes'`, and any other path as it is written. */
function relativePath(value: Value | undefined): string | undefined {
  const [start, rest = '', more] = textsOf(value)[0]?.parts ?? [];
  const isHere = typeof start === 'object' && /dirname$/.test(start.name) && typeof rest === 'string' && !more;
  return isHere ? `./${rest}` : plainText(value);
}

export function importComputed(name: Value | undefined, importer: SourceFile, machine: Machine): Value | undefined {
  const from = relativePath(name);
  return from ? machine.modules.import(from, importer, machine) : undefined;
}

export function listFolder({ args, site }: Invocation, machine: Machine): Value | undefined {
  const folder = args.length === 1 ? relativePath(args[0]) : undefined;
  if (!folder?.startsWith('.')) return undefined;
  const names = machine.modules.namesIn(path.posix.join(path.posix.dirname(site.file), folder));
  return names.length > 0 ? { kind: 'list', items: names.map(text) } : undefined;
}

/** `path.basename` and `path.parse`. */
export function fileName({ args, name }: Invocation): Value | undefined {
  const file = plainText(args[0]);
  if (file === undefined) return undefined;
  const stem = text(path.posix.parse(file).name);
  if (name === 'parse') return { kind: 'object', props: new Map([['name', stem]]), open: true };
  return args[1] ? stem : text(path.posix.basename(file));
}
