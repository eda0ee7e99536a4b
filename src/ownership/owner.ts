import type { Draft } from '../files/draft.js';
import type { KeyPath } from '../files/json.js';
import { emptyLedger, type Ledger } from '../workspace/lock-file.js';
import { claimBlock, releaseBlock } from './blocks.js';
import type { Claims } from './claims.js';
import { claimFile, releaseFile } from './files.js';
import { claimItem, claimKey, releaseItem, releaseKey } from './settings.js';

/**
 * Writes generated content while touching only what we own. Claim everything that should exist, then
 * `finish` removes what was owned before and is no longer claimed. A file that cannot be read is
 * reported and left alone.
 */
export class Owner implements Claims {
  readonly draft: Draft;
  readonly previous: Ledger;
  readonly next: Ledger = emptyLedger();
  readonly force: boolean;

  constructor(draft: Draft, previous: Ledger, force = false) {
    this.draft = draft;
    this.previous = previous;
    this.force = force;
  }

  file(file: string, text: string): void {
    this.draft.attempt(file, () => claimFile(this, file, text));
  }

  /** Keeps the files that match as they are, for when their source cannot be read. */
  keepFiles(matches: (file: string) => boolean): void {
    for (const [file, hash] of Object.entries(this.previous.files)) if (matches(file)) this.next.files[file] ??= hash;
  }

  block(file: string, id: string, body: string, scaffold?: string): void {
    this.draft.attempt(file, () => claimBlock(this, file, id, body, scaffold));
  }

  key(file: string, keyPath: KeyPath, value: unknown): void {
    this.draft.attempt(file, () => claimKey(this, file, keyPath, value));
  }

  item(file: string, keyPath: KeyPath, item: unknown): void {
    this.draft.attempt(file, () => claimItem(this, file, keyPath, item));
  }

  /** Removes the files that are no longer claimed. `finish` does so too, but indexes need it done before them. */
  releaseFiles(): void {
    for (const file of Object.keys(this.previous.files)) {
      if (!this.next.files[file]) this.draft.attempt(file, () => releaseFile(this, file), 'warning');
    }
  }

  finish(): Ledger {
    const { draft, previous, next } = this;
    // What cannot be removed now, because its file does not parse, stays ours for a later run.
    const release = (file: string, remove: () => void): boolean => draft.attempt(file, () => remove() ?? true) ?? false;
    this.releaseFiles();
    // A copy has the blocks of its source.
    for (const [file, ids] of Object.entries(previous.blocks).filter(([held]) => !next.mirrors.includes(held))) {
      for (const id of ids.filter((owned) => !next.blocks[file]?.includes(owned))) {
        if (!release(file, () => releaseBlock(this, file, id))) next.blocks[file] = [...(next.blocks[file] ?? []), id];
      }
    }
    for (const [file, keys] of Object.entries(previous.keys)) {
      for (const [pointer, hash] of Object.entries(keys).filter(([owned]) => !next.keys[file]?.[owned])) {
        if (!release(file, () => releaseKey(this, file, pointer, hash)))
          next.keys[file] = { ...next.keys[file], [pointer]: hash };
      }
    }
    for (const [file, lists] of Object.entries(previous.items)) {
      for (const [pointer, hashes] of Object.entries(lists)) {
        for (const hash of hashes.filter((owned) => !next.items[file]?.[pointer]?.includes(owned))) {
          if (!release(file, () => releaseItem(this, file, pointer, hash))) next.items[file] = lists;
        }
      }
    }
    return next;
  }
}
