// This machine's memory of what it has read. Losing it costs only time.
import path from 'node:path';
import { lstatIfExists, readBytesIfExists, writeFileAtomic } from '../../files/disk.js';
import { hashOf } from '../../files/text.js';
import { LAYOUT } from '../../workspace/layout.js';

/** The bundler names this module's file after its content and that of all it imports. */
export const buildOf = (moduleUrl: string): string => `${PACKAGE_VERSION} ${path.basename(moduleUrl)}`;

export class RepoCache<Content> {
  private readonly file: string;
  private readonly build: string;

  /** What another `build` wrote is not used. */
  constructor(root: string, repoPath: string, name: string, build: string) {
    this.file = path.join(root, LAYOUT.local, 'map', `${hashOf(repoPath)}.${name}.json`);
    this.build = build;
  }

  exists(): boolean {
    return !!lstatIfExists(this.file);
  }

  read(): Content | undefined {
    try {
      const stored = JSON.parse(readBytesIfExists(this.file)?.toString() ?? '{}') as { build?: string; content?: Content };
      return stored.build === this.build ? stored.content : undefined;
    } catch {
      return undefined;
    }
  }

  write(content: Content): void {
    try {
      writeFileAtomic(this.file, JSON.stringify({ build: this.build, content }));
    } catch {
      // A read-only workspace or a full disk must not stop a question from being answered.
    }
  }
}
