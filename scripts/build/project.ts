import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const PROJECT: string = fileURLToPath(new URL('../..', import.meta.url));
export const RUNTIME: string = path.join(PROJECT, 'dist/runtime');
export const ASSETS: string = path.join(RUNTIME, 'assets');

export function readJson<Value = Record<string, unknown>>(file: string): Value {
  return JSON.parse(fs.readFileSync(path.resolve(PROJECT, file), 'utf8')) as Value;
}

/** The paths from `folder` that match a pattern with one `*`, sorted. */
export function expandStar(folder: string, pattern: string): string[] {
  const [, before = '', head = '', tail = '', after = ''] = /^(.*\/)([^/*]*)\*([^/]*)(.*)$/.exec(pattern) ?? [];
  const parent = path.resolve(folder, before);
  return (fs.existsSync(parent) ? fs.readdirSync(parent) : [])
    .filter((name) => name.startsWith(head) && name.endsWith(tail))
    .map((name) => before + name + after)
    .filter((file) => fs.existsSync(path.resolve(folder, file)))
    .sort();
}
