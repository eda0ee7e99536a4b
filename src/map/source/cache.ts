// This machine's memory of what it has read. Losing it costs only time.
import path from 'node:path';
import { lstatIfExists, readBytesIfExists, writeFileAtomic } from '../../files/disk.js';
import { hashOf } from '../../files/text.js';
import { LAYOUT } from '../../workspace/layout.js';
import { currentTree } from '../../workspace/tree-record.js';

/** The bundler names this module's file after its content and that of all it imports. */
export const buildOf = (moduleUrl: string): string => `${PACKAGE_VERSION} ${path.basename(moduleUrl)}`;

/** A value as JSON. Most of a cache is not needed by a rerun, and is carried over without being parsed. */
export type Packed<Value> = Buffer & { readonly packed?: Value };

export const pack = <Value>(value: Value): Packed<Value> => Buffer.from(JSON.stringify(value));

/** Undefined when it is missing or damaged. */
export function unpack<Value>(packed: Packed<Value> | undefined): Value | undefined {
  try {
    return packed && (JSON.parse(packed.toString()) as Value);
  } catch {
    return undefined;
  }
}

export interface Cached<Head, Part> {
  head: Head;
  parts: Map<string, Packed<Part>>;
}

interface FirstLine<Head> {
  build: string;
  head: Head;
  /** The name and length of each part that follows. */
  lengths: [string, number][];
}

export class RepoCache<Head, Part> {
  private readonly file: string;
  private readonly inherited: string;
  private readonly build: string;

  /** What another `build` wrote is not used. */
  constructor(root: string, repoPath: string, name: string, build: string) {
    const fileIn = (folder: string): string => path.join(folder, LAYOUT.local, 'map', `${hashOf(repoPath)}.${name}.json`);
    this.file = fileIn(root);
    // A new tree holds nearly the files that its workspace has read.
    this.inherited = fileIn(currentTree(root)?.workspace ?? root);
    this.build = build;
  }

  exists(): boolean {
    return !!(lstatIfExists(this.file) ?? lstatIfExists(this.inherited));
  }

  read(): Cached<Head, Part> | undefined {
    try {
      const bytes = readBytesIfExists(this.file) ?? readBytesIfExists(this.inherited) ?? Buffer.alloc(0);
      let end = bytes.indexOf('\n') + 1;
      const first = unpack<FirstLine<Head>>(bytes.subarray(0, end));
      if (first?.build !== this.build) return undefined;
      const parts = new Map<string, Packed<Part>>();
      for (const [name, length] of first.lengths) {
        parts.set(name, bytes.subarray(end, end + length));
        end += length;
      }
      return end === bytes.length ? { head: first.head, parts } : undefined;
    } catch {
      return undefined;
    }
  }

  write({ head, parts }: Cached<Head, Part>): void {
    const first: FirstLine<Head> = { build: this.build, head, lengths: [...parts].map(([name, { length }]) => [name, length]) };
    try {
      writeFileAtomic(this.file, Buffer.concat([Buffer.from(`${JSON.stringify(first)}\n`), ...parts.values()]));
    } catch {
      // A read-only workspace or a full disk must not stop a question from being answered.
    }
  }
}
