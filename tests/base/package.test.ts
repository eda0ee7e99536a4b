import { expect, test } from 'vitest';
import type { Folder } from '../support/folder.js';
import { PROJECT } from '../support/folder.js';
import { pack } from '../support/packed.js';
import { sandbox } from '../support/sandbox.js';

const run = (folder: Folder, program: string, ...args: string[]) => folder.spawn(program, args, { reject: true });

test('the main job runs from the tarball, offline, and the workspace outlives the package', async () => {
  const box = sandbox().write({ 'tools/package.json': {} });
  const api = box.remote('api');
  const offline = box.withEnv({ npm_config_offline: 'true' });
  await run(offline.at('tools'), 'npm', 'install', await pack(box));
  await run(offline, box.path('tools/node_modules/.bin/create-metarepo'), 'acme', '--yes');
  const script = "import('create-metarepo').then((api) => console.log(api.openWorkspace({ cwd: '../acme' }).config.name))";
  expect((await run(box.at('tools'), process.execPath, '-e', script)).stdout).toBe('acme');
  box.write({ tools: null, pack: null });

  const lead = offline.at('acme');
  expect(['.gitignore', '.gitattributes', '.yarnrc.yml', '.vscode/settings.json'].filter((file) => !lead.exists(file))).toEqual(
    [],
  );
  for (const file of ['.githooks/pre-commit', 'scripts/metarepo.mjs', '.ai/skills/onboard/SKILL.md'])
    expect(lead.read(file)).toBe(box.at(PROJECT).read(file));
  expect(lead.git('ls-files', '--stage', '.githooks/post-merge')).toMatch(/^100755/);
  await run(lead, 'npm', 'run', 'metarepo', '--', 'add', 'repo', api.url, '--group', 'backend');
  lead.git('add', '--all');
  lead.git('commit', '-qm', 'Add api');
  const teammate = box.share(lead);
  await run(teammate, 'npm', 'run', 'setup');

  api.push({ 'news.txt': 'news' });
  const swallowed = await lead.spawn('npm', ['run', 'metarepo', 'add', 'skill', 'release-notes', '--dry-run']);
  expect([swallowed.exitCode, swallowed.all]).toEqual([2, expect.stringContaining('npm took --dry-run')]);
  await run(lead, 'npm', 'run', 'metarepo', '--', 'add', 'skill', 'release-notes');
  lead.commit();
  lead.git('push', '-q');
  teammate.git('pull', '-q');
  expect(teammate.read('backend/api/news.txt')).toBe('news');
  expect(teammate.exists('backend/api/.agents/skills/release-notes/SKILL.md')).toBe(true);
  expect(teammate.git('status', '--porcelain')).toBe('');
});

test('the stamped runtime is under 3 MB, and holds the licence of what it bundles', async () => {
  const runtime = (await sandbox().workspace()).at('scripts/runtime');
  expect(Object.values(runtime.snapshot()).join('').length).toBeLessThan(3_000_000);
  const notices = runtime.read('LICENCES.txt');
  for (const name of ['create-metarepo', 'yaml', 'execa', 'protobufjs', '@modelcontextprotocol/server'])
    expect(notices).toMatch(new RegExp(`^${name} \\d`, 'm'));
  expect(notices.match(/END OF TERMS AND CONDITIONS/g)).toHaveLength(1);
});
