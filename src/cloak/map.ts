// The map: one line of JSON, then a nonce, a tag and the gzipped JSON of `CloakMap` under AES-256-GCM.
import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { lstatIfExists } from '../files/disk.js';
import type { ContentEncoding } from '../redaction/content.js';
import { deriveKey, readKey, userConfigFolder } from '../redaction/keys.js';
import type { RedactionSettings } from '../redaction/rules.js';
import { isRecord } from '../support/collections.js';
import { failure } from '../support/errors.js';
import { assertKnownFormat } from '../workspace/format-version.js';
import type { Replacement } from './keywords.js';

export const MAP_FILE = '.metarepo-cloak.map';
const FORMAT = 1;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** A file as both sides had it at the last pull or push. */
export interface MapEntry {
  path: string;
  cloakedPath: string;
  realHash: string;
  cloakedHash: string;
  /** The cloaked text and its swaps. A binary file has none. */
  base?: { text: string; swaps: { start: number; end: number; real: string }[]; encoding: ContentEncoding };
}

export interface HistoryItem {
  at: string;
  action: 'pull' | 'push';
  /** The real paths that it changed. */
  files: string[];
  /** Those that it added. */
  replacements: Replacement[];
}

export interface CloakMap {
  /** The real folder. */
  source: string;
  createdAt: string;
  replacements: Replacement[];
  settings: RedactionSettings;
  /** Placeholder to value. */
  secrets: Record<string, string>;
  /** Values to hide even where no rule would find them. */
  hiddenEverywhere: string[];
  files: MapEntry[];
  /** What pulls asked for. A real file that appears under one later is new to the cloaked folder. */
  selections: { globs: string[]; exclude: string[] }[];
  /** Real paths that the last pull left out. */
  leftOut: string[];
  history: HistoryItem[];
  /** The real paths of a pull that has not finished. */
  pulling?: string[];
}

export const keyFile = (): string => path.join(userConfigFolder(), 'cloak.key');
export const placeholderKey = (key: Uint8Array): Buffer => deriveKey(key, 'cloak placeholders');
const keyId = (key: Uint8Array): string => deriveKey(key, 'cloak key id').toString('hex', 0, 8);

export function newMap(source: string): CloakMap {
  const createdAt = new Date().toISOString();
  return {
    source,
    createdAt,
    replacements: [],
    settings: {},
    secrets: {},
    hiddenEverywhere: [],
    files: [],
    selections: [],
    leftOut: [],
    history: [],
  };
}

export function sealMap(map: CloakMap, key: Uint8Array): Buffer {
  const header = Buffer.from(
    `${JSON.stringify({ formatVersion: FORMAT, cipher: 'aes-256-gcm', keyId: keyId(key), createdAt: map.createdAt })}\n`,
  );
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv('aes-256-gcm', deriveKey(key, 'cloak map'), nonce).setAAD(header);
  const sealed = Buffer.concat([cipher.update(gzipSync(JSON.stringify(map), { level: 1 })), cipher.final()]);
  return Buffer.concat([header, nonce, cipher.getAuthTag(), sealed]);
}

function readSealed(folder: string): { header: Record<string, unknown>; head: Buffer; body: Buffer } | undefined {
  const file = path.join(folder, MAP_FILE);
  const stats = lstatIfExists(file);
  if (!stats) return undefined;
  const bytes = stats.isFile() ? fs.readFileSync(file) : Buffer.alloc(0);
  const head = bytes.subarray(0, bytes.subarray(0, 1024).indexOf('\n') + 1);
  let header: unknown;
  try {
    header = JSON.parse(head.toString());
  } catch {
    // Opening it reports the damage.
  }
  return { header: isRecord(header) ? header : {}, head, body: bytes.subarray(head.length) };
}

/** When the first pull was, by the part of the map that needs no key. */
export function firstPullTime(folder: string): number | undefined {
  return Date.parse(String(readSealed(folder)?.header.createdAt)) || undefined;
}

/** The codes of the errors that mean the map is there and cannot be opened. */
export const UNREADABLE_MAP: readonly string[] = ['no-key', 'bad-key', 'wrong-key', 'map-damaged'];

/** Undefined when the folder has no map. */
export function openMap(folder: string): { map: CloakMap; key: Buffer } | undefined {
  const sealed = readSealed(folder);
  if (!sealed) return undefined;
  const { header, head, body } = sealed;
  const file = path.join(folder, MAP_FILE);
  assertKnownFormat(header, file, FORMAT);
  const without =
    'Without it, give the keywords again: `metarepo cloak push --source <cloaked> --dest <real> --replace XCorp=Acme`.';
  const damaged = failure('map-damaged', `${file} was tampered with or is damaged.`, `Restore it from a copy. ${without}`);
  if (typeof header.keyId !== 'string') throw damaged;
  const key = readKey(keyFile());
  if (!key) throw failure('no-key', `The key that opens ${file} is missing from ${keyFile()}.`, `Put it back. ${without}`);
  if (header.keyId !== keyId(key))
    throw failure(
      'wrong-key',
      `${file} was made with another key than ${keyFile()}.`,
      `Use the key of whoever pulled. ${without}`,
    );
  try {
    const nonce = body.subarray(0, NONCE_BYTES);
    const decipher = createDecipheriv('aes-256-gcm', deriveKey(key, 'cloak map'), nonce, { authTagLength: TAG_BYTES });
    decipher.setAAD(head).setAuthTag(body.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
    const packed = Buffer.concat([decipher.update(body.subarray(NONCE_BYTES + TAG_BYTES)), decipher.final()]);
    return { map: JSON.parse(gunzipSync(packed).toString()), key };
  } catch {
    throw damaged;
  }
}
