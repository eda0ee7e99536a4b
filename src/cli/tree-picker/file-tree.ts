import { ancestorsOf, nameOf, parentOf } from '../../files/paths.js';
import { compareText } from '../../support/words.js';

export interface Row {
  path: string;
  name: string;
  depth: number;
  isFolder: boolean;
  isOpen: boolean;
  /** The files that it stands for, among those that the search finds. */
  files: string[];
}

/** Folders first, then by name, at every depth. */
const sortKey = (file: string): string => file.toLowerCase().replace(/([^/]*)\//g, '\u0001$1\u0000');

/** What a file picker shows and has chosen. It draws nothing. */
export class FileTree {
  readonly chosen = new Set<string>();
  /** Files from before, which cannot be dropped here. */
  readonly fixed: ReadonlySet<string>;
  query = '';
  cursor = 0;
  rows: Row[] = [];
  private readonly files: string[];
  /** Folders that are not as they start: closed, or in a search, open. */
  private flipped = new Set<string>();

  constructor(files: readonly string[], fixed: readonly string[] = []) {
    const keyed = files.map((file) => ({ file, key: sortKey(file) + file }));
    this.files = keyed.sort((a, b) => compareText(a.key, b.key)).map(({ file }) => file);
    this.fixed = new Set(fixed);
    this.layOut();
  }

  /** Keeps the files whose path holds every part of the query, with `*` between the parts. */
  search(query: string): void {
    [this.query, this.cursor, this.flipped] = [query, 0, new Set()];
    this.layOut();
  }

  move(by: number): void {
    this.cursor = Math.max(0, Math.min(this.rows.length - 1, this.cursor + by));
  }

  /** Closing what is not open goes up to its folder. */
  setOpen(open: boolean): void {
    const row = this.rows[this.cursor];
    if (!row) return;
    if (row.isFolder && row.isOpen !== open) {
      if (!this.flipped.delete(row.path)) this.flipped.add(row.path);
      this.layOut();
    } else if (!open && row.depth > 0) this.cursor = this.rows.findIndex(({ path }) => path === parentOf(row.path));
  }

  toggle(): void {
    this.flip(this.rows[this.cursor]?.files ?? []);
  }

  toggleAll(): void {
    this.flip(this.rows.filter(({ depth }) => depth === 0).flatMap(({ files }) => files));
  }

  countChosen(files: readonly string[]): number {
    return files.filter((file) => this.chosen.has(file) || this.fixed.has(file)).length;
  }

  private flip(files: readonly string[]): void {
    const isWhole = this.countChosen(files) === files.length;
    for (const file of files) {
      if (isWhole) this.chosen.delete(file);
      else if (!this.fixed.has(file)) this.chosen.add(file);
    }
  }

  private layOut(): void {
    const words = this.query.toLowerCase().split('*').filter(Boolean);
    const rows = new Map<string, Row>();
    for (const file of this.files.filter((one) => words.every((word) => one.toLowerCase().includes(word)))) {
      for (const [depth, path] of [...ancestorsOf(file), file].entries()) {
        const isOpen = path !== file && this.flipped.has(path) !== words.length > 0;
        const row = rows.get(path) ?? { path, name: nameOf(path), depth, isFolder: path !== file, isOpen, files: [] };
        row.files.push(file);
        rows.set(path, row);
        if (!isOpen) break;
      }
    }
    this.rows = [...rows.values()];
  }
}
