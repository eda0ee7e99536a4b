import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { transform } from 'sucrase';
import { ASSETS, PROJECT } from '../project.js';

const FOLDER = '.ai/connectors';
const BIOME = path.join(PROJECT, 'node_modules/@biomejs/biome/bin/biome');

/** Takes the types out and keeps the comments, which esbuild would drop. */
function toJavaScript(source: string): string {
  return transform(source, { transforms: ['typescript'], disableESTransforms: true })
    .code.replace(/(from '\.[^']*)\.js'/g, "$1.mjs'")
    .replace(/^ *(\/\*\*(?:(?!\*\/)[\s\S])*\*\/\n(?= *;?\n)|\/\/ biome-ignore.*\n|;\n)/gm, '')
    .replace(/(?<=\.mjs';\n)\n+(?=import )/g, '');
}

/** Teams read and edit the connectors, so each source file becomes one tidy .mjs file. */
export default async function compileConnectors(): Promise<void> {
  const sources = fs.readdirSync(path.join(PROJECT, FOLDER), { recursive: true, encoding: 'utf8' });
  for (const file of sources.filter((name) => name.endsWith('.ts'))) {
    const code = toJavaScript(fs.readFileSync(path.join(PROJECT, FOLDER, file), 'utf8'));
    fs.writeFileSync(path.join(ASSETS, FOLDER, file.replace(/\.ts$/, '.mjs')), code);
  }
  const format = [BIOME, 'format', '--write', '--vcs-enabled=false', path.join(ASSETS, FOLDER)];
  execFileSync(process.execPath, format, { cwd: PROJECT, stdio: 'pipe' });
}
