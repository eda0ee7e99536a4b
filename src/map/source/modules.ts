import { ancestorsOf } from '../../files/paths.js';

/** Finds the nearest of `folders` above a file. The top of the repo is ''. */
export function moduleFinder(folders: Iterable<string>): (file: string) => string {
  const known = new Set(folders);
  return (file) => ancestorsOf(file).findLast((folder) => known.has(folder)) ?? '';
}
