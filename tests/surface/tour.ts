// One run through the commands on the demo's product, which leaves every kind of stored file behind.
import path from 'node:path';
import { Folder, PROJECT } from '../support/folder.js';
import type { Sandbox } from '../support/sandbox.js';

const PRODUCT = new Folder(path.join(PROJECT, 'scripts/demo/product'), {});

/** Commands, and between them what a person would do by hand. */
export type Step = string | ((root: Folder, box: Sandbox) => unknown);

export const STEPS: Step[] = [
  'setup',
  (_root, box) => box.remotes.deploy.push({ 'NOTES.md': 'News\n' }),
  'update',
  'add repo ../remotes/tools.git --group libraries',
  'remove repo tools --delete',
  'add skill release-notes',
  'add agent auditor --read-only',
  'add connector jira',
  'add ci github',
  'add stack',
  'import --scan ../teammate --dry-run',
  'list',
  'map',
  'map --check',
  'map --find users',
  'graph',
  'affected users-service',
  'add contract accounts --between users-service,storefront',
  'contracts check',
  'context backend/users-service',
  'memory add convention Cents --group backends',
  'memory add decision Postgres --rationale Transactions',
  'memory list',
  'work start Refunds --ticket SHOP-1 --protocol patch --repo users-service',
  'work log shop-1 Began --next Finish',
  'work decide shop-1 Partial --reason Law',
  'work list',
  'work status shop-1',
  'work resume shop-1',
  'work review shop-1',
  'sync',
  (root) => root.commit(),
  'doctor',
  'upgrade --dry-run',
  'tree new refunds users-service',
  'tree list',
  'tree status refunds',
  'tree down refunds',
  'focus users-service',
  (root) => root.edit('backend/users-service/src/server.ts', (text) => text.replace('/api/users', '/api/accounts')),
  'status',
  'contracts diff',
  'grep accounts',
  'exec -- git status',
  'git add',
  'git commit -m Rename',
  'git push',
  'gather --out ../bundle --yes',
  'cloak pull --source backend/users-service --dest ../cloaked --replace acme=xcorp --all --yes',
  (_root, box) => box.edit('cloaked/src/routes.ts', (text) => `${text}// Reviewed for xcorp.\n`),
  'cloak status --source ../cloaked',
  'cloak push --source ../cloaked --dry-run',
  'mcp --list',
];

export function makeRemotes(box: Sandbox) {
  const repos = new Set(Object.keys(PRODUCT.snapshot()).map((file) => file.split('/')[0]));
  for (const repo of repos) box.remote(repo, PRODUCT.at(repo).snapshot());
}

/** Returns what each command printed with `--json`. */
export async function tour(box: Sandbox, steps = STEPS) {
  makeRemotes(box);
  box.remote('tools');
  box.write({ 'acme/configs/workspace-repos.json': PRODUCT.read('../../../configs/workspace-repos.json') });
  const printed = { create: await box.json('create', 'acme', '--yes', '--no-setup') };
  for (const step of steps) {
    if (typeof step === 'string') printed[step] = await box.at('acme').json(...step.split(' '));
    else await step(box.at('acme'), box);
  }
  return printed;
}
