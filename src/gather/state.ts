// What gather knows of a bundle. It is kept outside, so that the bundle can be handed over as it is.
import fs from 'node:fs';
import path from 'node:path';
import { listFilesBelow, listIfExists, lstatIfExists, readBytesIfExists, writeFileAtomic } from '../files/disk.js';
import { formatJson } from '../files/json.js';
import { hashOf } from '../files/text.js';
import type { RedactionReport } from '../redaction/inspect.js';
import { assertKnownFormat } from '../workspace/format-version.js';

const FORMAT = 1;

/** Proof that a folder is one that gather made. */
export interface FolderMark {
  /** Its inode and birth time, which a rename keeps and a new folder of the same name lacks. */
  identity: string;
  /** A hash of its files' names and sizes, which a copy keeps. */
  listing: string;
}

export interface GatherRecord extends RedactionReport {
  name: string;
  folder: string;
  url: string;
  description?: string;
  /** Null for an empty repo, as are the next two. */
  branch: string | null;
  commit: string | null;
  commitTime: string | null;
  lastChecked: string;
  lastRefreshed: string;
  /** A fingerprint of the rules and the key. */
  rules: string;
  files: number;
  mark: FolderMark;
  /** The folder that this one was about to replace, which a killed run may have left in place. */
  replaces?: FolderMark;
}

function identityOf(folder: string): string {
  const { ino, birthtimeNs } = fs.lstatSync(folder, { bigint: true });
  return `${ino}-${birthtimeNs}`;
}

const listingOf = (sizes: Iterable<[string, number]>): string =>
  hashOf(
    Array.from(sizes, ([file, size]) => `${file.normalize()}\0${size}`)
      .sort()
      .join('\n'),
  );

const sizesIn = (folder: string): [string, number][] =>
  listFilesBelow(folder).map((file) => [file, fs.statSync(path.join(folder, file)).size]);

export function markOf(folder: string, sizes: Iterable<[string, number]> = sizesIn(folder)): FolderMark {
  return { identity: identityOf(folder), listing: listingOf(sizes) };
}

/** `stale` is ours, but not what the record describes. `foreign` is anything that gather did not make. */
export type Standing = 'missing' | 'current' | 'stale' | 'foreign';

export function standingOf(folder: string, record: GatherRecord | undefined): Standing {
  const stats = lstatIfExists(folder);
  if (!stats) return 'missing';
  if (!stats.isDirectory() || !record) return 'foreign';
  if (record.files > 0 && listIfExists(folder).length === 0) return 'missing';
  // Where a file system keeps no birth time, a reused inode would prove nothing.
  const identity = stats.birthtimeMs > 0 ? identityOf(folder) : undefined;
  if (identity === record.mark.identity) return fs.existsSync(path.join(folder, '.git')) ? 'foreign' : 'current';
  if (identity && identity === record.replaces?.identity) return 'stale';
  const listing = listingOf(sizesIn(folder));
  if (listing === record.replaces?.listing) return 'stale';
  return listing === record.mark.listing ? 'current' : 'foreign';
}

/** One file for each repo, so that a run writes no more than it changes. */
export class GatherState {
  readonly folder: string;

  constructor(stateRoot: string, out: string) {
    this.folder = path.join(stateRoot, `${path.basename(out).slice(0, 40)}-${hashOf(out)}`);
  }

  /** By folder. A damaged record counts as none, so its folder is left alone. */
  readAll(): Map<string, GatherRecord> {
    const records = new Map<string, GatherRecord>();
    for (const { name } of listIfExists(path.join(this.folder, 'repos')).filter((entry) => entry.name.endsWith('.json'))) {
      const file = path.join(this.folder, 'repos', name);
      let stored: Partial<GatherRecord> | null;
      try {
        stored = JSON.parse(String(readBytesIfExists(file)));
      } catch {
        continue;
      }
      assertKnownFormat(stored, file, FORMAT);
      if (stored?.folder && stored.mark) records.set(stored.folder, stored as GatherRecord);
    }
    return records;
  }

  write(record: GatherRecord): void {
    writeFileAtomic(path.join(this.folder, 'repos', `${record.folder}.json`), formatJson({ formatVersion: FORMAT, ...record }));
  }
}
