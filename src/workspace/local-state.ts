import path from 'node:path';
import { readBytesIfExists, writeFileAtomic } from '../files/disk.js';
import type { Draft } from '../files/draft.js';
import { formatJson } from '../files/json.js';
import { isRecord } from '../support/collections.js';
import { assertKnownFormat } from './format-version.js';
import { LAYOUT } from './layout.js';

/** A small JSON file of this machine's own, in .metarepo/local. Losing it must lose no work. */
export class LocalState<State extends object> {
  private readonly file: string;
  private readonly initial: State;
  private readonly formatVersion: number;

  constructor(name: string, initial: State, formatVersion = 1) {
    this.file = `${LAYOUT.local}/${name}.json`;
    this.initial = initial;
    this.formatVersion = formatVersion;
  }

  /** A missing or damaged file gives the initial state. */
  read(root: string): State {
    let stored: unknown;
    try {
      stored = JSON.parse(readBytesIfExists(path.join(root, this.file))?.toString() ?? '{}');
    } catch {
      stored = {};
    }
    assertKnownFormat(stored, this.file, this.formatVersion);
    const { formatVersion: _, ...state } = isRecord(stored) ? stored : {};
    return { ...structuredClone(this.initial), ...state };
  }

  write(root: string, state: State): void {
    writeFileAtomic(path.join(root, this.file), this.format(state));
  }

  /** Saves as part of a plan, so that the state and the files it describes change together. */
  writeTo(draft: Draft, state: State): void {
    if (this.format(state) === this.format(this.initial)) draft.delete(this.file, { local: true });
    else draft.writeBytes(this.file, Buffer.from(this.format(state)), { local: true });
  }

  private format(state: State): string {
    return formatJson({ formatVersion: this.formatVersion, ...state });
  }
}
