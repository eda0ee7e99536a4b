import fs from 'node:fs';
import path from 'node:path';
import type { Metafile } from 'esbuild';
import { PROJECT, readJson } from './project.js';

function notice(folder: string): string {
  const { name, version, license } = readJson<Record<string, string>>(path.join(folder, 'package.json'));
  const file = fs.readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  const text = file ? fs.readFileSync(path.join(folder, file), 'utf8').replaceAll('\r', '').trim() : '';
  return `${name} ${version} (${license})\n\n${text}`.trim();
}

/** Our licence, then that of every package in the bundle. */
export function licenceNotices(metafile: Metafile): string {
  const folders = Object.keys(metafile.inputs).flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []);
  const notices = [...new Set(folders)].map((folder) => notice(path.resolve(PROJECT, folder))).sort();
  return `${[notice(PROJECT), ...notices].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}
