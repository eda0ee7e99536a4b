import { posix } from 'node:path';
import { type ErrorInfo, MetarepoError, usageError } from '../support/errors.js';
import { compareText } from '../support/words.js';
import { ancestorsOf, joinPath, nameOf, parentOf, pathProblem } from './paths.js';
import type { Change, Plan, Problem } from './plan.js';
import { diskSource, type Entry, type EntryKind, type FileSource } from './source.js';
import { decodeText, encodeText } from './text.js';

export interface WriteOptions {
  /** Never committed. Only such a write may go into `.git`. */
  local?: boolean;
  executable?: boolean;
  /** Write UTF-8 with no byte-order mark however the file was saved, because its readers need that. */
  plainUtf8?: boolean;
}

interface Pending {
  content: Buffer | undefined;
  options: WriteOptions;
}

/**
 * A folder as it will be. Reads see the source with earlier writes laid over it, and writes touch
 * nothing until `plan()` is applied. Generators and sync share one draft, so a command is one plan.
 */
export class Draft {
  readonly root: string;
  private readonly source: FileSource;
  private readonly originals = new Map<string, Buffer | undefined>();
  private readonly kinds = new Map<string, EntryKind | undefined>();
  private readonly pending = new Map<string, Pending>();
  /** For each folder, the names in it that writes or deletions went to or through. */
  private readonly touched = new Map<string, Set<string>>();
  private readonly problems = new Map<string, Problem>();

  constructor(root: string, source: FileSource = diskSource(root)) {
    this.root = root;
    this.source = source;
  }

  readBytes(file: string): Buffer | undefined {
    const pending = this.pending.get(file) ?? this.pending.get(this.linkTarget(file) ?? file);
    return pending ? pending.content : this.original(file);
  }

  /** Where a link leads, from the root. Undefined for anything else. */
  linkTarget(file: string): string | undefined {
    return this.originalKind(file) === 'link' ? posix.join(parentOf(file), this.source.readLink(file)) : undefined;
  }

  /** With `\n` line ends and no byte-order mark, however it was saved. */
  readText(file: string): string | undefined {
    const bytes = this.readBytes(file);
    return bytes && decodeText(bytes, file).text;
  }

  kind(file: string): EntryKind | undefined {
    const pending = this.pending.get(file);
    if (pending) return pending.content && 'file';
    if (this.touched.has(file)) return this.list(file).length > 0 ? 'folder' : undefined;
    return this.originalKind(file);
  }

  exists(file: string): boolean {
    return this.kind(file) !== undefined;
  }

  list(folder: string): Entry[] {
    const touched = this.touched.get(folder);
    const entries = this.source.list(folder).filter(({ name }) => !touched?.has(name));
    for (const name of touched ?? []) {
      const kind = this.kind(joinPath(folder, name));
      if (kind) entries.push({ name, isFolder: kind === 'folder' });
    }
    return entries.sort((a, b) => compareText(a.name, b.name));
  }

  /** Every file below `folder`. A link counts as a file and is not followed. */
  filesBelow(folder: string): string[] {
    return this.list(folder).flatMap(({ name }) => {
      const file = joinPath(folder, name);
      return this.kind(file) === 'folder' ? this.filesBelow(file) : [file];
    });
  }

  /** Keeps the encoding and line ends of an existing file. False when refused; see `writeBytes`. */
  writeText(file: string, text: string, options: WriteOptions = {}): boolean {
    const bytes = this.readBytes(file);
    const saved = bytes && decodeText(bytes, file);
    const form = saved && options.plainUtf8 ? { ...saved, encoding: 'utf-8' as const, bom: false } : saved;
    if (saved?.text === text && form?.bom === saved.bom && form.encoding === saved.encoding) return true;
    return this.writeBytes(file, encodeText(text, form), options);
  }

  /** False, with a problem recorded, when a link or another kind of entry is in the way. */
  writeBytes(file: string, content: Buffer, options: WriteOptions = {}): boolean {
    return this.record(file, { content, options });
  }

  delete(file: string, options: WriteOptions = {}): boolean {
    return !this.exists(file) || this.record(file, { content: undefined, options });
  }

  /** The link, or the entry of the wrong kind, that stops `file` from being written. */
  obstacle(file: string): string | undefined {
    const kind = this.originalKind(file);
    if (kind === 'link' || kind === 'folder') return file;
    return ancestorsOf(file).find((folder) => (this.originalKind(folder) ?? 'folder') !== 'folder');
  }

  report(level: Problem['level'], path: string, { code, message, hint }: ErrorInfo): void {
    this.problems.set(`${code} ${message}`, { level, path, code, message, hint });
  }

  /** Runs `edit`. If it finds `file` unreadable, that becomes a problem and the rest of the plan goes on. */
  attempt<Result>(file: string, edit: () => Result, level: Problem['level'] = 'error'): Result | undefined {
    try {
      return edit();
    } catch (error) {
      if (!(error instanceof MetarepoError)) throw error;
      this.report(level, file, error);
      return undefined;
    }
  }

  plan(): Plan {
    const changes: Change[] = [];
    for (const [path, { content: after, options }] of this.pending) {
      const before = this.original(path);
      if (before && after ? before.equals(after) : before === after) continue;
      const action = !after ? 'delete' : before ? 'update' : 'create';
      changes.push({ action, path, before, after, local: !!options.local, executable: !!options.executable });
    }
    return { changes: changes.sort((a, b) => compareText(a.path, b.path)), problems: [...this.problems.values()] };
  }

  private original(file: string): Buffer | undefined {
    if (!this.originals.has(file)) this.originals.set(file, this.originalKind(file) && this.source.read(file));
    return this.originals.get(file);
  }

  private originalKind(file: string): EntryKind | undefined {
    if (!this.kinds.has(file)) {
      const parent = parentOf(file);
      // Nothing exists below a missing folder, which saves a system call for each new file.
      this.kinds.set(file, parent && !this.originalKind(parent) ? undefined : this.source.kind(file));
    }
    return this.kinds.get(file);
  }

  private record(file: string, pending: Pending): boolean {
    const unsafe = pending.options.local ? undefined : pathProblem(file);
    if (unsafe) throw usageError('unsafe-path', `The path "${file}" ${unsafe}.`, 'Use a path inside the workspace.');
    const obstacle = this.obstacle(file);
    if (obstacle) {
      const kind = this.originalKind(obstacle);
      this.report(pending.options.local ? 'warning' : 'error', obstacle, {
        code: kind === 'link' ? 'symlink' : 'path-taken',
        message: `${obstacle} is a ${kind === 'link' ? 'symbolic link' : kind}, so nothing was written there.`,
        hint: 'Move it out of the way, then run `yarn metarepo sync`.',
      });
      return false;
    }
    this.original(file);
    this.pending.set(file, pending);
    for (const step of [...ancestorsOf(file), file]) {
      const names = this.touched.get(parentOf(step)) ?? new Set();
      this.touched.set(parentOf(step), names.add(nameOf(step)));
    }
    return true;
  }
}
