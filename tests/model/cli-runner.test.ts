// What surrounds a call to an agent CLI, with a stand-in. tests/agents/ runs the real ones.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test, vi } from 'vitest';
import { isProcessAlive } from '../../src/support/processes.js';
import { sandbox } from '../support/sandbox.js';
import { promptFiles } from './setup.js';

/** The PATH holds only git and the stand-in, so that no real client can be found. */
async function withStandIn(script?: string) {
  const box = sandbox();
  const ws = (await box.workspace({ apps: ['shop'] })).write(promptFiles({ one: [] }));
  const git = process.env.PATH.split(path.delimiter)
    .map((folder) => path.join(folder, 'git'))
    .find((file) => fs.existsSync(file));
  box.write({ 'bin/.keep': '', ...(script && { 'bin/claude': `#!${process.execPath}\n${script}` }) });
  fs.symlinkSync(git, box.path('bin/git'));
  return { box, ws: ws.withEnv({ PATH: box.path('bin') }).configure({ model: { runner: 'claude', timeoutSeconds: 10 } }) };
}

test("a client runs in an empty folder, with its own key and none of the connectors'", async () => {
  const { ws } = await withStandIn(`
    const seen = [require('fs').readdirSync('.').length, ...Object.values(process.env).filter((value) => value.startsWith('dummy'))];
    console.log(JSON.stringify([{ type: 'system' }, { type: 'result', result: seen.join(' ') }]));`);
  const tokens = {
    JIRA_TOKEN: 'dummy-jira',
    GITHUB_TOKEN: 'dummy-github',
    REDIS_URL: 'dummy-redis',
    ANTHROPIC_API_KEY: 'dummy-own',
  };
  await ws.withEnv(tokens).ok('investigate');
  expect(ws.read('docs/architecture/shop.arch.md')).toContain('## One\n\n0 dummy-own\n');
});

test('a missing client, and an error reported with exit code 0, both stop the run', async () => {
  const { box, ws } = await withStandIn();
  expect((await ws.json('investigate')).error).toMatchObject({ code: 'model-not-found', message: 'claude is not on the PATH' });
  const result = { type: 'result', subtype: 'success', is_error: true, result: 'Not logged in' };
  box.write({ 'bin/claude': `#!${process.execPath}\nconsole.log('${JSON.stringify(result)}')` });
  expect((await ws.json('investigate')).error.code).toBe('model-auth');
  expect(ws.exists('docs/architecture')).toBe(false);
});

test('a client that hangs is ended, with what it started', async () => {
  const { box, ws } = await withStandIn(`
    const child = require('child_process').spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)'], { stdio: 'inherit' });
    require('fs').writeFileSync(process.env.HOME + '/pid', String(child.pid));`);
  expect((await ws.json('investigate')).repos[0].error.code).toBe('model-timeout');
  await vi.waitFor(() => expect(isProcessAlive(Number(box.read('home/pid')))).toBe(false), 10_000);
});
