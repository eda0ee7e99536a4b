// What every manifest format is read into.
import { homedir } from 'node:os';
import path from 'node:path';
import type { TaskSetting } from '../across/tasks.js';
import { lstatIfExists, readTextIfExists, relativePath } from '../files/disk.js';
import { isRecord } from '../support/collections.js';
import { type MetarepoError, usageError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import type { FoundRepo } from './register.js';

const MOST_FILES = 1_000;

export interface ManifestRepo extends Omit<FoundRepo['entry'], 'git'> {
  /** What the manifest calls it, for `dependsOn` and tasks. */
  name: string;
  /** As written, or absolute. */
  folder: string;
  /** Without one, the folder's own remote is used. */
  url?: string;
  skip?: string;
  role?: string;
  group?: string;
}

/** Collects what a manifest and those that it includes hold. Nothing in them is ever run. */
export class Manifest {
  /** Absolute. */
  readonly file: string;
  readonly folder: string;
  repos: ManifestRepo[] = [];
  /** Their `repos` are names of this manifest's. */
  readonly tasks = new Map<string, TaskSetting>();
  /** What could not be carried, and whose it was. */
  readonly lost = new Map<string, Set<string>>();
  private readonly cwd: string;
  private readonly reading: string[] = [];
  private filesRead = 0;

  constructor(file: string, cwd: string) {
    this.file = path.resolve(cwd, file);
    this.folder = path.dirname(this.file);
    this.cwd = cwd;
  }

  add(repo: ManifestRepo): void {
    if (this.repos.push(repo) > LIMITS.repos) throw this.error(`it lists more than ${LIMITS.repos} repos`);
  }

  lose(what: string, whose = ''): void {
    this.lost.set(what, (this.lost.get(what) ?? new Set()).add(whose));
  }

  /** Lists each field of `record` that has a value and is not among `carried`. */
  loseOthers(record: Record<string, unknown>, carried: readonly string[], whose = ''): void {
    for (const [key, value] of Object.entries(record))
      if (!carried.includes(key) && !isEmpty(value)) this.lose(`"${key}"`, whose);
  }

  /** What messages call the file that is being read. */
  get name(): string {
    return this.nameOf(this.reading.at(-1) ?? this.file);
  }

  error(cause: string, line?: number): MetarepoError {
    return usageError(
      'invalid-manifest',
      `${this.name}${line ? `:${line}` : ''}: ${cause}.`,
      'Correct it there. Nothing was changed.',
    );
  }

  /** Reads the manifest, or a file that it includes. */
  async read<Result>(file: string, use: (text: string) => Result | Promise<Result>): Promise<Result> {
    if (this.reading.includes(file)) throw this.error(`it includes ${this.nameOf(file)}, which leads back to it`);
    if (++this.filesRead > MOST_FILES || this.reading.length > LIMITS.nesting) throw this.error('it includes too many files');
    const text = readTextIfExists(file, this.nameOf(file));
    if (text === undefined && this.reading.length > 0) throw this.error(`it includes ${this.nameOf(file)}, which does not exist`);
    if (text === undefined)
      throw usageError(
        'missing-file',
        lstatIfExists(file)?.isDirectory() ? `${this.nameOf(file)} is a folder.` : `There is no file ${this.nameOf(file)}.`,
        'Give the path of a manifest. For a folder of clones, use `import --scan`.',
      );
    this.reading.push(file);
    const result = await use(text);
    this.reading.pop();
    return result;
  }

  private nameOf(file: string): string {
    const relative = relativePath(this.cwd, file);
    return relative.startsWith('../..') || !relative ? file : relative;
  }
}

/** One row of the table of formats. */
export interface Format {
  /** Whether folders are relative to the file. Otherwise they are relative to wherever the repos are checked out. */
  isAnchored?: boolean;
  read(manifest: Manifest, text: string): void | Promise<void>;
}

/** YAML is read with every scalar as text, so that `1.10` and `0123456` stay as written. These are its nulls. */
const NOTHING = /^(|~|null)$/i;

function isEmpty(value: unknown): boolean {
  if (typeof value === 'string') return NOTHING.test(value);
  return value === null || value === undefined || (typeof value === 'object' && Object.keys(value).length === 0);
}

export function textOf(value: unknown): string | undefined {
  return typeof value === 'string' && !isEmpty(value.trim()) ? value.trim() : undefined;
}

/** A list of words, or a single one. */
export function wordsOf(value: unknown): string[] | undefined {
  const words = [value].flat().flatMap((item) => textOf(item) ?? []);
  return words.length > 0 ? [...new Set(words)] : undefined;
}

export const recordOf = (value: unknown): Record<string, unknown> => (isRecord(value) ? value : {});

/** The entries of a map that may be absent or empty. Anything else is an error. */
export function entriesOf(manifest: Manifest, value: unknown, what: string): [string, unknown][] {
  if (isRecord(value) || isEmpty(value)) return Object.entries(recordOf(value));
  throw manifest.error(`"${what}" is not a map`);
}

export const isTrue = (value: unknown): boolean => /^(true|yes|on|1)$/i.test(String(value));
export const isFalse = (value: unknown): boolean => /^(false|no|off|0)$/i.test(String(value));

/** Fills in a leading `~` or `$HOME`, which is all that is ever filled in. */
export const withHome = (written: string): string => written.replace(/^(~|\$HOME|\$\{HOME\})(?=[\\/]|$)/, () => homedir());

/** Turns what only a shell or the manifest's own tool could fill in into a reason to skip. */
export function variableIn(...texts: (string | undefined)[]): string | undefined {
  const variable = /\$(\{[^}]*\}|\([^)]*\)|[A-Za-z_]\w*)/.exec(texts.join(' '))?.[0];
  return variable && `it uses ${variable}, and nothing in a manifest is evaluated`;
}
