import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { systemCode } from '../support/errors.js';
import { decodeText } from './text.js';

const ABSENT = new Set(['ENOENT', 'ENOTDIR', 'EISDIR']);

function unlessAbsent<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (ABSENT.has(systemCode(error) ?? '')) return undefined;
    throw error;
  }
}

export function readBytesIfExists(file: string): Buffer | undefined {
  // Throwing is slow, and many files that we look for are absent.
  return unlessAbsent(() => (fs.statSync(file, { throwIfNoEntry: false }) ? fs.readFileSync(file) : undefined));
}

/** `name` is what errors call the file. */
export function readTextIfExists(file: string, name = file): string | undefined {
  const bytes = readBytesIfExists(file);
  return bytes && decodeText(bytes, name).text;
}

export function listIfExists(folder: string): fs.Dirent[] {
  return unlessAbsent(() => fs.readdirSync(folder, { withFileTypes: true })) ?? [];
}

export function lstatIfExists(file: string): fs.Stats | undefined {
  return unlessAbsent(() => fs.lstatSync(file, { throwIfNoEntry: false }));
}

/** Every regular file below `folder`, as sorted `/` paths relative to it. Links are not followed. */
export function listFilesBelow(folder: string, prefix = ''): string[] {
  return listIfExists(folder)
    .flatMap((entry) => {
      if (entry.isDirectory()) return listFilesBelow(path.join(folder, entry.name), `${prefix}${entry.name}/`);
      return entry.isFile() ? [prefix + entry.name] : [];
    })
    .sort();
}

export function uniqueSuffix(): string {
  return `${process.pid}-${randomBytes(4).toString('hex')}`;
}

/** Readers see the old content or the new, never a part. For caches and local state; tracked files go through a plan. */
export function writeFileAtomic(file: string, content: string | Buffer, mode?: number): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  const temporary = `${file}.${uniqueSuffix()}.tmp`;
  try {
    fs.writeFileSync(temporary, content, { mode });
    fs.renameSync(temporary, file);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  }
}

export function removeTree(folder: string): void {
  fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}

/** Removes `folder` and then its parents while they are empty, stopping below `root`. */
export function removeEmptyFolders(folder: string, root: string): void {
  for (let current = folder; current !== root && isInside(root, current); current = path.dirname(current)) {
    try {
      fs.rmdirSync(current);
    } catch {
      return;
    }
  }
}

/** Whether `target` is `folder` or lies below it. */
export function isInside(folder: string, target: string): boolean {
  const relative = path.relative(folder, target);
  return relative !== '..' && !relative.startsWith(`..${path.sep}`) && !path.isAbsolute(relative);
}

/** The `/` path from `folder` to `target`. */
export function relativePath(folder: string, target: string): string {
  return path.relative(folder, target).split(path.sep).join('/');
}

/** The real path of a folder that need not exist yet. */
export function withLinksResolved(folder: string): string {
  if (fs.existsSync(folder) || folder === path.dirname(folder)) return fs.realpathSync.native(folder);
  return path.join(withLinksResolved(path.dirname(folder)), path.basename(folder));
}
