// npx tsx tests/surface/freeze.ts: at a release, keeps what that version stores, for released.test.ts.
import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import { PROJECT } from '../support/folder.js';
import { lastingSandbox } from '../support/sandbox.js';
import { tour } from './tour.js';

const box = lastingSandbox();
await tour(box);
const root = box.at('acme');
// The runtime's templates are the base of an upgrade's merge. Its code is not needed.
const shared = root
  .git('ls-files')
  .split('\n')
  .filter((file) => !/^scripts\/runtime\/[^/]+\.(mjs|txt)$/.test(file));
const isStored = (file: string) =>
  shared.includes(file.replace(/^acme\//, '')) ||
  /^(cloaked\/|home\/.*cloak\.key$|acme\/\.metarepo\/local\/focus\.json$)/.test(file);
const files = Object.entries(box.snapshot(/(^|\/)\.git(\/|$)/)).filter(([file]) => isStored(file));
const { version } = JSON.parse(fs.readFileSync(`${PROJECT}/package.json`, 'utf8'));
fs.writeFileSync(new URL(`released/${version}.json.gz`, import.meta.url), gzipSync(JSON.stringify(Object.fromEntries(files))), {
  flag: 'wx',
});
box.remove();
