import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { readBytesIfExists } from '../files/disk.js';
import { ancestorsOf, nameOf, parentOf } from '../files/paths.js';
import type { EntryKind, FileSource } from '../files/source.js';
import { gitEnvironment } from './environment.js';
import { gitList } from './run.js';

const GITLINK = '160000';

export interface StagedFiles extends FileSource {
  gitlinks: string[];
}

/** The files as the next commit will have them. `indexFile` is the hook's own, which `git commit -a` makes. */
export async function stagedSource(root: string, indexFile: string | undefined): Promise<StagedFiles> {
  const env = indexFile ? { GIT_INDEX_FILE: indexFile } : {};
  const [entries, differing] = await Promise.all([
    gitList(root, ['ls-files', '-z', '--stage'], { env }),
    gitList(root, ['diff-files', '-z', '--name-only', '--ignore-submodules'], { env }),
  ]);
  const differsOnDisk = new Set(differing);
  const files = new Map<string, { mode: string; id: string }>();
  const folders = new Map<string, Map<string, boolean>>();
  for (const entry of entries) {
    const [mode = '', id = ''] = entry.split(' ');
    const file = entry.slice(entry.indexOf('\t') + 1);
    files.set(file, { mode, id });
    for (const step of [...ancestorsOf(file), file]) {
      folders.set(parentOf(step), (folders.get(parentOf(step)) ?? new Map()).set(nameOf(step), step !== file));
    }
  }
  const blobOf = (file: string): Buffer =>
    execFileSync('git', ['cat-file', 'blob', files.get(file)?.id ?? ''], {
      cwd: root,
      env: gitEnvironment(),
      maxBuffer: 2 ** 30,
    });
  return {
    gitlinks: [...files].filter(([, { mode }]) => mode === GITLINK).map(([file]) => file),
    read(file: string): Buffer | undefined {
      const staged = files.get(file);
      if (!staged || staged.mode === GITLINK) return undefined;
      return (differsOnDisk.has(file) ? undefined : readBytesIfExists(path.join(root, file))) ?? blobOf(file);
    },
    readLink: (file) => blobOf(file).toString(),
    kind(file: string): EntryKind | undefined {
      const mode = files.get(file)?.mode;
      if (mode) return mode === '120000' ? 'link' : 'file';
      return folders.has(file) ? 'folder' : undefined;
    },
    list: (folder) => [...(folders.get(folder) ?? [])].map(([name, isFolder]) => ({ name, isFolder })),
  };
}
