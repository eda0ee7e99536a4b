// npm start: an offline tour, in .demo/, on local remotes made from product/.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { listFilesBelow, removeTree } from '../../src/files/disk.js';
import { PROJECT } from '../build/project.js';
import { METAREPO, Scratch } from '../scratch.js';

const PRODUCT = path.join(PROJECT, 'scripts/demo/product');
const folder = path.join(PROJECT, '.demo');
removeTree(folder);
const demo = new Scratch(folder);

const say = (text: string): void => console.log(`\n# ${text}`);

function metarepo(args: string[], { cwd = 'acme', exitCode = 0 } = {}): void {
  console.log(`$ metarepo ${args.map((word) => (word.includes(' ') ? `"${word}"` : word)).join(' ')}`);
  const [node = '', ...cli] = METAREPO;
  const { status } = spawnSync(node, [...cli, ...args], { cwd: demo.path(cwd), env: demo.env, stdio: 'inherit' });
  if (status !== exitCode) throw new Error(`That exited with ${status}, not ${exitCode}.`);
}

for (const repo of fs.readdirSync(PRODUCT)) {
  const files = listFilesBelow(path.join(PRODUCT, repo));
  demo.push(repo, Object.fromEntries(files.map((file) => [file, fs.readFileSync(path.join(PRODUCT, repo, file), 'utf8')])));
}

say('A lead makes a workspace from a list of five repos.');
metarepo(['create', 'acme', '--yes', '--no-setup', '--from', '../configs/workspace-repos.json'], { cwd: '.' });

say('One command clones them all and installs the hooks.');
metarepo(['setup']);

say('A skill is written once, for every agent tool.');
metarepo(['add', 'skill', 'release-notes', '--description', 'Write release notes from merged changes']);

say('Teammates push to two repos, while you have an edit under way in one of them.');
for (const repo of ['users-service', 'deploy']) demo.push(repo, { CODEOWNERS: '* @acme/platform\n' }, 'Name the owners');
fs.appendFileSync(demo.path('acme/infrastructure/deploy/main.tf'), '\n# Try a second region.\n');
metarepo(['update']);
metarepo(['status']);

say('An agent started inside one repo still gets every layer of context.');
metarepo(['context', 'backend/users-service', '--tool', 'codex']);

say('The map is computed from source: who serves what, and who calls it.');
metarepo(['map']);
metarepo(['graph']);
for (const args of [
  ['add', '--all'],
  ['commit', '--quiet', '-m', 'Add a skill and the map'],
])
  demo.run('acme', ['git', ...args]);

say('Someone renames a route in users-service. Two other repos would break, and that is caught before the push.');
const server = demo.path('acme/backend/users-service/src/server.ts');
fs.writeFileSync(server, fs.readFileSync(server, 'utf8').replace('/api/users', '/api/accounts'));
metarepo(['contracts', 'diff'], { exitCode: 1 });

say('Where to look, in .demo/acme/');
for (const [file, what] of [
  ['AGENTS.md', "the organisation's layer of context"],
  ['backend/AGENTS.md', "a team's layer"],
  ['configs/workspace-repos.json', 'the registry'],
  ['.ai/skills/release-notes/', 'the new skill'],
  ['docs/map/TOPOLOGY.md', 'the map'],
] as const) {
  console.log(`  ${file.padEnd(30)}${what}`);
}
console.log('To go on: cd .demo/acme && npm run metarepo');
