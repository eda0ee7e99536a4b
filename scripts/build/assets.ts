import fs from 'node:fs';
import path from 'node:path';
import { ASSETS, expandStar, PROJECT, RUNTIME } from './project.js';
import { readSchema } from './schemas.js';

/** What a workspace is stamped from. */
const SHIPPED = [
  'templates',
  '.ai',
  '.githooks',
  'scripts/metarepo.mjs',
  'scripts/setup-workspace.mjs',
  'scripts/update-workspace.mjs',
  'scripts/yarn-plugin.cjs',
];

export function copyAssets(): void {
  for (const source of SHIPPED.filter((entry) => fs.existsSync(path.join(PROJECT, entry)))) {
    fs.cpSync(path.join(PROJECT, source), path.join(ASSETS, source), {
      recursive: true,
      filter: (file) => !file.endsWith('.ts'),
    });
  }
  fs.mkdirSync(path.join(ASSETS, 'configs'));
  for (const schema of expandStar(PROJECT, 'configs/*.schema.json')) {
    fs.writeFileSync(path.join(ASSETS, schema), `${JSON.stringify(readSchema(schema), null, 2)}\n`);
  }
  // husky copies this script from beside its own module.
  fs.copyFileSync(path.join(PROJECT, 'node_modules/husky/husky'), path.join(RUNTIME, 'husky'));
}
