import fs from 'node:fs';
import path from 'node:path';
import { listFilesBelow } from '../files/disk.js';
import type { Draft } from '../files/draft.js';
import { formatJson } from '../files/json.js';
import { hashOf } from '../files/text.js';
import { isRecord } from '../support/collections.js';
import { failure } from '../support/errors.js';
import { RUNTIME_FOLDER } from './assets.js';
import { assertKnownFormat } from './format-version.js';
import { LAYOUT } from './layout.js';

const MANIFEST_NAME = 'manifest.json';
const MANIFEST_FORMAT = 1;
/** Lists the runtime's files with their hashes, which tells damage, and someone's own file, from ours. */
export const RUNTIME_MANIFEST = `${LAYOUT.runtime}/${MANIFEST_NAME}`;
const CHUNK = /^[\w.-]+-[A-Z\d]{8}\.mjs$/;

/** How to run the published package, whose `upgrade` does not hand over to the workspace's runtime. */
export const fromPackage = (version: string): string => `npx --package create-metarepo@${version} metarepo`;

/** Hashes by path in the runtime. Undefined when the manifest is missing or damaged. */
export function parseManifest(bytes: Buffer | undefined): Record<string, string> | undefined {
  let stored: unknown;
  try {
    stored = JSON.parse(bytes?.toString() ?? '');
  } catch {
    return undefined;
  }
  assertKnownFormat(stored, RUNTIME_MANIFEST, MANIFEST_FORMAT);
  return isRecord(stored) && isRecord(stored.files) ? (stored.files as Record<string, string>) : undefined;
}

/** The files of the workspace's runtime that are missing or changed, from the root. */
export function damagedRuntimeFiles(draft: Draft): string[] {
  const manifest = parseManifest(draft.readBytes(RUNTIME_MANIFEST));
  if (!manifest) return [RUNTIME_MANIFEST];
  return Object.entries(manifest).flatMap(([name, hash]) => {
    const bytes = draft.readBytes(`${LAYOUT.runtime}/${name}`);
    return bytes && hashOf(bytes) === hash ? [] : `${LAYOUT.runtime}/${name}`;
  });
}

/** Whether the code that is running is this workspace's own copy. */
export function isOwnRuntime(root: string): boolean {
  const folder = path.join(root, LAYOUT.runtime);
  return fs.existsSync(folder) && fs.realpathSync(folder) === fs.realpathSync(RUNTIME_FOLDER);
}

/** The running bundle, by path in it. */
export function runningRuntime(): Map<string, Buffer> {
  const manifest = path.join(RUNTIME_FOLDER, MANIFEST_NAME);
  const listed = fs.existsSync(manifest) ? parseManifest(fs.readFileSync(manifest)) : undefined;
  const names = listFilesBelow(RUNTIME_FOLDER).filter((name) => (listed ? name in listed : name !== MANIFEST_NAME));
  return new Map(names.map((name) => [name, fs.readFileSync(path.join(RUNTIME_FOLDER, name))]));
}

/** Makes the workspace's scripts/runtime a copy of `files`. A file there that was never ours stays. Call it before the first lock is written. */
export function installRuntime(draft: Draft, files: ReadonlyMap<string, Buffer> = runningRuntime()): void {
  const manifest = parseManifest(draft.readBytes(RUNTIME_MANIFEST));
  const isOurs = !!manifest || draft.exists(LAYOUT.lock);
  for (const file of draft.filesBelow(LAYOUT.runtime)) {
    const name = file.slice(LAYOUT.runtime.length + 1);
    if (!isOurs && (files.has(name) || name === MANIFEST_NAME) && !files.get(name)?.equals(draft.readBytes(file) ?? Buffer.of()))
      throw failure('exists', `${file} is in the way of the runtime.`, 'Move it elsewhere. Nothing was changed.');
    if (isOurs && !files.has(name) && (manifest ? name in manifest : CHUNK.test(name))) draft.delete(file);
  }
  for (const [name, bytes] of files) draft.writeBytes(`${LAYOUT.runtime}/${name}`, bytes);
  const hashes = Object.fromEntries([...files].map(([name, bytes]) => [name, hashOf(bytes)]));
  draft.writeBytes(RUNTIME_MANIFEST, Buffer.from(formatJson({ formatVersion: MANIFEST_FORMAT, files: hashes })));
}
