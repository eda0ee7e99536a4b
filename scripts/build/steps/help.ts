import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { RUNTIME } from '../project.js';

/** Writing `--help` down now saves loading every command to print it. */
export default async function writeHelp(): Promise<void> {
  const { overview } = (await import(pathToFileURL(path.join(RUNTIME, 'cli.mjs')).href)) as { overview(): Promise<string> };
  fs.writeFileSync(path.join(RUNTIME, 'help.txt'), await overview());
}
