import fs from 'node:fs';
import path from 'node:path';
import { listFilesBelow, lstatIfExists } from '../files/disk.js';
import type { Draft } from '../files/draft.js';
import { renderTemplate } from '../files/template.js';
import { decodeText } from '../files/text.js';
import { unique } from '../support/collections.js';
import { ASSETS_FOLDER } from './assets.js';
import { readLock, writeLock } from './lock-file.js';
import { type FileSet, readTemplateCopy } from './template-copy.js';

export function isScript(content: Buffer): boolean {
  return content.subarray(0, 2).toString() === '#!';
}

/**
 * The workspace file that a shipped file gives. What is in `templates/<name>/` goes to the root;
 * anything else keeps its path. A `.hbs` file is filled in with `answers` and loses that ending.
 */
export function renderShippedFile(file: string, bytes: Buffer, answers: object): [string, Buffer] {
  const target = file.replace(/^templates\/[^/]+\//, '');
  if (!file.endsWith('.hbs')) return [target, bytes];
  return [target.slice(0, -'.hbs'.length), Buffer.from(renderTemplate(decodeText(bytes, file).text, answers))];
}

/** The workspace files that a shipped file or folder gives. */
export function renderShipped(assetsFolder: string, asset: string, answers: object): FileSet {
  const source = path.join(assetsFolder, asset);
  const files = lstatIfExists(source)?.isFile() ? [asset] : listFilesBelow(source, `${asset}/`);
  return new Map(files.map((file) => renderShippedFile(file, fs.readFileSync(path.join(assetsFolder, file)), answers)));
}

/**
 * Gives the team shipped files to own and edit, and records them so that `upgrade` merges later
 * versions in. A file that exists is kept. What was stamped before is not stamped again, so a
 * deleted file stays deleted, unless `restore` is set. The organisation's template wins over ours.
 */
export function stampShipped(draft: Draft, assets: readonly string[], { restore = false } = {}): void {
  const lock = readLock(draft);
  const overlay = readTemplateCopy(draft);
  const kept = new Set(lock.kept);
  for (const asset of assets) {
    const isNew = !lock.stamped.includes(asset);
    if (!isNew && !restore) continue;
    for (const [file, shipped] of renderShipped(ASSETS_FOLDER, asset, lock.answers)) {
      const content = overlay.get(file) ?? shipped;
      if (!draft.exists(file)) {
        if (draft.writeBytes(file, content, { executable: isScript(content) })) kept.delete(file);
      } else if (isNew && !overlay.has(file) && !draft.readBytes(file)?.equals(content)) kept.add(file);
    }
  }
  writeLock(draft, { ...lock, stamped: unique([...lock.stamped, ...assets]), kept: [...kept] });
}
