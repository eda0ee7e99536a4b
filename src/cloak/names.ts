// The paths of files on the two sides.
import path from 'node:path';
import { listIfExists } from '../files/disk.js';
import { ancestorsOf, collisionKey, joinPath, nameOf, parentOf, pathProblem } from '../files/paths.js';
import { type Cloaker, realText } from './cloaker.js';
import type { MapEntry } from './map.js';
import type { Restorer } from './restore.js';

const stepsOf = (file: string): string[] => [...ancestorsOf(file), file];

/** Each real file and folder, with its cloaked path. */
function pairsOf(entries: readonly MapEntry[]): [real: string, cloaked: string][] {
  return entries.flatMap((entry) => {
    const cloaked = stepsOf(entry.cloakedPath);
    return stepsOf(entry.path).map((real, depth): [string, string] => [real, cloaked[depth] ?? '']);
  });
}

/** Gives real paths their cloaked ones. Two names that would come out alike are told apart by `~2`. */
export function cloakedPaths(files: readonly string[], entries: readonly MapEntry[], cloaker: Cloaker): (file: string) => string {
  const names = new Map<string, string>();
  const holders = new Map<string, string>();
  const slot = (real: string, name: string): string => joinPath(parentOf(real), collisionKey(name));
  const claim = (real: string, name: string): void => {
    names.set(real, name);
    holders.set(slot(real, name), real);
  };
  // A name that was given once stays, unless there is now more in it to hide.
  for (const [real, cloaked] of new Map(pairsOf(entries))) {
    if (cloaker.cloakName(nameOf(cloaked)).swaps.length === 0) claim(real, nameOf(cloaked));
  }
  const wanted = [...new Set(files.flatMap(stepsOf))].filter((real) => !names.has(real)).sort();
  const plain = new Map(wanted.map((real) => [real, cloaker.cloakName(nameOf(real)).text]));
  const isUnchanged = (real: string): boolean => names.get(real) === nameOf(real) || plain.get(real) === nameOf(real);
  for (const real of wanted.toSorted((a, b) => Number(isUnchanged(b)) - Number(isUnchanged(a)))) {
    const first = plain.get(real) ?? '';
    const isTaken = (name: string): boolean => {
      const holder = holders.get(slot(real, name));
      return holder !== undefined && !(name === nameOf(real) && names.get(holder) !== name && isUnchanged(holder));
    };
    let name = first;
    for (let count = 2; isTaken(name); count++) name = first.replace(/(?<=.)(?=\.)|$/, `~${count}`);
    claim(real, name);
  }
  return (file) => joinPath(...stepsOf(file).map((step) => names.get(step) ?? ''));
}

/** Gives a new cloaked file its real path. Undefined when a name holds a placeholder that is not known. */
export function realPaths(
  real: string,
  entries: readonly MapEntry[],
  cloaker: Cloaker,
  restorer: Restorer,
): (file: string) => string | undefined {
  const known = new Map<string, string | undefined>([
    ['', ''],
    ...pairsOf(entries).map(([from, to]): [string, string] => [to, from]),
  ]);
  const listings = new Map<string, Map<string, string>>();
  /** What a real folder holds that was never pulled, by the name it would have got. */
  const namesIn = (folder: string): Map<string, string> => {
    const names = pathProblem(folder) ? [] : listIfExists(path.join(real, folder)).map(({ name }) => name);
    return new Map(names.map((name) => [cloaker.cloakName(name).text, name]));
  };
  const resolve = (file: string): string | undefined => {
    if (known.has(file)) return known.get(file);
    const folder = resolve(parentOf(file));
    if (folder === undefined) return undefined;
    if (!listings.has(folder)) listings.set(folder, namesIn(folder));
    const restored = restorer.restore('', nameOf(file));
    const name = listings.get(folder)?.get(nameOf(file)) ?? (restored.unknown.length === 0 ? realText(restored) : undefined);
    known.set(file, name === undefined ? undefined : joinPath(folder, name));
    return known.get(file);
  };
  return resolve;
}
