import { parentOf } from '../../files/paths.js';

/** Finds the nearest of `folders` above a file. The top of the repo is ''. */
export function moduleFinder(folders: Iterable<string>): (file: string) => string {
  const known = new Set(folders);
  return (file) => {
    let folder = parentOf(file);
    while (folder && !known.has(folder)) folder = parentOf(folder);
    return folder;
  };
}
