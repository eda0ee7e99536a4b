import fs from 'node:fs';
import path from 'node:path';
import { compareText } from '../support/words.js';
import { listIfExists, lstatIfExists, readBytesIfExists } from './disk.js';

export type EntryKind = 'file' | 'folder' | 'link';

export interface Entry {
  name: string;
  /** True also for a link to a folder. */
  isFolder: boolean;
}

/** Where a draft reads from: the disk, or what is staged in git. */
export interface FileSource {
  read(file: string): Buffer | undefined;
  kind(file: string): EntryKind | undefined;
  /** Where a link points, as it is written. */
  readLink(file: string): string;
  list(folder: string): Entry[];
}

export function diskSource(root: string): FileSource {
  const leadsToFolder = (link: string): boolean => fs.existsSync(link) && fs.statSync(link).isDirectory();
  return {
    read: (file) => readBytesIfExists(path.resolve(root, file)),
    readLink: (file) => fs.readlinkSync(path.resolve(root, file)),
    kind(file) {
      const stats = lstatIfExists(path.resolve(root, file));
      if (!stats) return undefined;
      return stats.isSymbolicLink() ? 'link' : stats.isDirectory() ? 'folder' : 'file';
    },
    list: (folder) =>
      listIfExists(path.resolve(root, folder))
        .map((entry) => ({
          name: entry.name,
          isFolder: entry.isDirectory() || (entry.isSymbolicLink() && leadsToFolder(path.join(root, folder, entry.name))),
        }))
        .sort((a, b) => compareText(a.name, b.name)),
  };
}
