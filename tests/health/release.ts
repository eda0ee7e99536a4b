import fs from 'node:fs';
import path from 'node:path';
import { CLI, type Folder, PROJECT } from '../support/folder.js';

const { version: CURRENT } = JSON.parse(fs.readFileSync(path.join(PROJECT, 'package.json'), 'utf8'));

/** Another release of the package: this build with a different version, whose `assets` a test then changes. */
export function release(box: Folder, version: string) {
  const runtime = box.at(`release-${version}`);
  fs.cpSync(path.dirname(CLI), runtime.dir, { recursive: true });
  for (const file of fs.readdirSync(runtime.dir).filter((name) => name.endsWith('.mjs'))) {
    if (runtime.read(file).includes(`"${CURRENT}"`))
      runtime.edit(file, (text) => text.replaceAll(`"${CURRENT}"`, `"${version}"`));
  }
  const cli = runtime.path('metarepo.mjs');
  return {
    cli,
    runtime,
    assets: runtime.at('assets'),
    templates: runtime.at('assets/templates/workspace'),
    async json(folder: Folder, ...args: string[]) {
      const { stdout, exitCode } = await folder.spawn(process.execPath, [cli, '--json', ...args]);
      return { ...JSON.parse(stdout), exitCode };
    },
  };
}

export const outcomes = (result) => Object.fromEntries(result.files.map(({ path, outcome }) => [path, outcome]));
export const lines = (...words: string[]) => `${words.join('\n\n')}\n`;
