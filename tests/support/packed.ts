import fs from 'node:fs';
import path from 'node:path';
import { PROJECT } from './folder.js';
import type { Sandbox } from './sandbox.js';

/** Packs the built package, and returns the tarball's path. */
export async function pack(box: Sandbox) {
  // Packing in place would run `prepare`, and rebuild dist/ under the other tests.
  for (const entry of ['dist', 'docs', 'LICENSE', 'README.md'])
    fs.cpSync(path.join(PROJECT, entry), box.path('pack', entry), { recursive: true });
  const { scripts: _scripts, ...manifest } = JSON.parse(fs.readFileSync(path.join(PROJECT, 'package.json'), 'utf8'));
  const { stdout } = await box
    .at('pack')
    .write({ 'package.json': manifest })
    .spawn('npm', ['pack', '--silent'], { reject: true });
  return box.path('pack', String(stdout).trim());
}
