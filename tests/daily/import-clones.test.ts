import fs from 'node:fs';
import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';
import { entriesIn } from './entries.js';
import { outcomes } from './support.js';

test('.code-workspace and --scan read remotes from clones, and --link uses a clone where it is', async () => {
  const box = sandbox();
  const ws = await box.workspace({}, '--tools', 'claude');
  for (const folder of ['code/api', 'code/clients/web', 'code/api/vendored', 'acme/tools/cli'])
    box.git('clone', '-q', box.remote(folder.split('/').at(-1) as string).url, folder);
  box.git('init', '-q', 'code/scratch');
  box.at('code/api').git('worktree', 'add', '-q', '../api-hotfix');
  ws.at('tools/cli').git('remote', 'set-url', 'origin', `https://${'ghp'}_abc@example.com/cli.git`);
  ws.write({
    'team.code-workspace':
      '{ // Ours\n "folders": [{ "path": "." }, { "name": "CLI", "path": "tools\\\\cli" }, { "uri": "vscode-remote://x/y" },],\n' +
      '"tasks": { "tasks": [{ "label": "fmt", "command": "make", "args": ["a b"], "options": { "cwd": "${workspaceFolder:CLI}" } }] } }',
  });
  await ws.ok('import', 'team.code-workspace');
  expect(entriesIn(ws)).toEqual({
    'tools/cli': { git: 'https://example.com/cli.git', description: 'CLI', commands: { fmt: "make 'a b'" } },
  });
  expect(outcomes(await ws.json('import', '--scan', '.'))).toEqual({ cli: 'unchanged' });

  const scanned = await ws.json('import', '--scan', '../code');
  expect(scanned.repos.map((repo) => `${repo.outcome} ${repo.path}`)).toEqual([
    'added repos/api',
    'added clients/web',
    'skipped scratch',
  ]);
  expect(ws.exists('repos/api')).toBe(false);
  ws.commit();
  const theirs = box.at('code').snapshot();
  expect((await ws.json('import', '--scan', '../code', '--link')).links).toHaveLength(2);
  expect(fs.realpathSync(ws.path('repos/api'))).toBe(box.path('code/api'));
  expect(await ws.json('setup', '--repo', 'api,web')).toMatchObject({
    repos: [{ outcome: 'unchanged' }, { outcome: 'unchanged' }],
    problems: [],
  });
  expect(ws.git('status', '--porcelain')).toBe('');
  expect(ws.read('configs/workspace-repos.json')).not.toContain('code/');
  await ws.ok('tree', 'new', 'fix', 'api');
  await ws.ok('tree', 'down', 'fix');
  await ws.ok('remove', 'repo', 'api', '--delete', '--yes');
  expect(box.at('code').snapshot()).toEqual(theirs);
});
