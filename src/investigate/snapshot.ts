import { globMatcher } from '../files/globs.js';
import { type CommitFile, inBatches, listCommitFiles, readCommitFiles, type StoredCommit } from '../git/commit-files.js';
import type { Redacted, Screen } from '../model/material.js';
import { secretsOfCommit } from '../redaction/commit-secrets.js';
import { decodeContent } from '../redaction/content.js';
import type { KnownValues } from '../redaction/known-values.js';
import { isProse, keywordFinder } from './keywords.js';

const LARGEST_FILE = 512 * 1024;
const batchesOf = (files: readonly CommitFile[]): CommitFile[][] => inBatches(files, 4 * 1024 * 1024);

const NOT_SOURCE = [
  '{node_modules,vendor,third_party,dist,.yarn,.next,Pods,__snapshots__,__pycache__,generated,__generated__}/',
  '{,*[._]}{LICENSE,LICENCE,NOTICE}{,.txt,.md}',
  '{package-lock.json,npm-shrinkwrap.json,pnpm-lock.yaml,go.sum,*.arch.md}',
  '*.{lock,lockb,lockfile,snap,map,min.js,min.css,pb.go,pbxproj,csv,tsv,po}',
  '*.{png,jpg,jpeg,gif,webp,avif,ico,svg,pdf,zip,gz,tgz,jar,woff,woff2,ttf,otf,eot,mp3,mp4,wasm,so,dll,exe,bin}',
];
const isNotSource = globMatcher(NOT_SOURCE, { anyDepth: true, ignoreCase: true });

/** A repo's files at one commit. They come from git's objects, so no edit, untracked file or link can get in. */
export class Snapshot {
  /** Every path, whether or not it may be shown. */
  readonly paths: string[];
  /** The files that a prompt may be shown. */
  readonly files: CommitFile[];
  private readonly stored: StoredCommit;
  private readonly screen: Screen;
  private readonly secrets: KnownValues;
  /** The last batch that was scanned, which for most repos is all of them. */
  private scanned = new Map<string, string>();

  private constructor(stored: StoredCommit, screen: Screen, all: readonly CommitFile[], secrets: KnownValues) {
    this.secrets = secrets;
    this.stored = stored;
    this.screen = screen;
    this.paths = all.map(({ path }) => path);
    this.files = all
      .filter(({ kind, size }) => kind !== 'link' && size > 0 && size <= LARGEST_FILE)
      .filter(({ path }) => !isNotSource(path) && !screen.withholds(path));
  }

  static async open(stored: StoredCommit, screen: Screen): Promise<Snapshot> {
    const all = await listCommitFiles(stored);
    return new Snapshot(stored, screen, all, await secretsOfCommit(screen.scanner, stored, all));
  }

  /** Which of the keywords each file of code or configuration holds, by path. */
  async findWords(words: readonly string[]): Promise<Map<string, string[]>> {
    const found = new Map<string, string[]>();
    for (const batch of words.length > 0 ? batchesOf(this.files.filter(({ path }) => !isProse(path))) : []) {
      this.scanned = await this.load(batch);
      for (const [path, text] of this.scanned) {
        const held = words.filter(keywordFinder(text));
        if (held.length > 0) found.set(path, held);
      }
    }
    return found;
  }

  /** Those of the lowercase `words` that no path or file holds. `likely` files are read first, and mostly settle it. */
  async lacking(words: readonly string[], likely: ReadonlySet<string>): Promise<string[]> {
    let left = [...words];
    const strikeOff = (text: string): void => {
      const searched = text.toLowerCase();
      left = left.filter((word) => !searched.includes(word));
    };
    strikeOff(this.paths.join('\n'));
    for (const batch of [true, false].flatMap((isLikely) =>
      batchesOf(this.files.filter(({ path }) => likely.has(path) === isLikely)),
    )) {
      if (left.length === 0) break;
      for (const text of (await this.load(batch)).values()) strikeOff(text);
    }
    return left;
  }

  /** The files' text, by path. A binary file is left out. */
  async read(files: readonly CommitFile[]): Promise<Map<string, Redacted>> {
    const texts = new Map<string, Redacted>();
    const keep = (path: string, text: string | undefined): unknown =>
      text && texts.set(path, this.screen.redact(text, path, this.secrets));
    for (const { path } of files) keep(path, this.scanned.get(path));
    this.scanned = new Map();
    for (const batch of batchesOf(files.filter(({ path }) => !texts.has(path)))) {
      for (const [path, text] of await this.load(batch)) keep(path, text);
    }
    return texts;
  }

  private async load(files: readonly CommitFile[]): Promise<Map<string, string>> {
    const texts = new Map<string, string>();
    for (const [{ path }, bytes] of await readCommitFiles(this.stored, files)) {
      const content = decodeContent(bytes);
      if (content) texts.set(path, content.text.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n'));
    }
    return texts;
  }
}
