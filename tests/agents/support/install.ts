import fs from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { PROJECT } from '../../support/folder.js';
import { CLIENTS } from './clients.mjs';

/** An npm project that holds the clients. They never come from the PATH. */
export const CLIENTS_DIR = process.env.CLIENTS_DIR ?? path.join(PROJECT, '.cache/clients');

/** Vitest's global setup: installs the pinned clients once. */
export default async function install() {
  const wanted = Object.values(CLIENTS).map((client) => client.package);
  const stamp = path.join(CLIENTS_DIR, 'installed.txt');
  if (process.env.CLIENTS_DIR || (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === wanted.join())) return;
  fs.mkdirSync(CLIENTS_DIR, { recursive: true });
  fs.writeFileSync(path.join(CLIENTS_DIR, 'package.json'), '{ "private": true }\n');
  await execa('npm', ['install', '--no-audit', '--no-fund', '--prefix', CLIENTS_DIR, ...wanted], { stdio: 'inherit' });
  fs.writeFileSync(stamp, wanted.join());
}
