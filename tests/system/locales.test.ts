// Real locales, in which git translates its messages, "I" has another lower case, or the bytes are not UTF-8.
import { once } from 'node:events';
import net from 'node:net';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { CLI } from '../support/folder.js';
import { outcomes } from '../support/results.js';
import { lastingSandbox, Sandbox } from '../support/sandbox.js';

const box = lastingSandbox();
const REPOS = ['Images', 'äpfel', 'zebra', 'íris'];
const FILES = {
  '.gitignore': '.env\n',
  'package.json': { description: 'İstanbul café, 日本語', scripts: { test: 'node test.js' }, dependencies: { express: '4' } },
  'src/größe.js': "const app = require('express')();\napp.get('/Items/größe', list);\n",
};
let closedPort: number;
let underC: Awaited<ReturnType<typeof liveADay>>;

/** The main commands, and failures that git words. Every locale does it at the same path and the same time. */
async function liveADay(locale: string) {
  const when = '2026-01-01T00:00:00Z';
  const env = { ...box.env, LOCPATH: box.path('locales'), LC_ALL: locale, GIT_AUTHOR_DATE: when, GIT_COMMITTER_DATE: when };
  const day = new Sandbox(box.write({ day: null }).write({ 'day/nobody': '[user]\n\tuseConfigOnly = true\n' }).path('day'), env);
  for (const name of REPOS) day.remote(name, FILES);
  const root = await day.workspace({ Ürün: REPOS }, '--tools', 'claude,codex');
  const said = { nobody: (await day.withEnv({ GIT_CONFIG_GLOBAL: day.path('nobody') }).json('create', 'other', '--yes')).commit };
  const run = async (...lines: string[]) => {
    for (const line of lines) said[line] = await root.json(...line.split(' '));
  };
  await run('add skill index --description Über', 'add stack', 'map');
  root.commit();
  const tracked = root.git('ls-tree', '-r', 'HEAD');

  day.remotes.Images.push({ 'news.txt': 'news' });
  day.remotes.zebra.push({ '.gitignore': '', '.env': 'THEIRS=1' });
  day.remotes.äpfel.push({ 'both.txt': 'theirs\n' });
  root.write({ 'Ürün/zebra/.env': 'MINE=1' }).at('Ürün/äpfel').commit({ 'both.txt': 'ours\n' });
  const broken = [
    { name: 'gone', git: day.path('remotes/gone.git') },
    { name: 'offline', git: `git://127.0.0.1:${closedPort}/offline.git` },
    { name: 'no-branch', git: day.remotes.zebra.url, branch: 'nope' },
  ];
  root.write({ 'configs/workspace-repos.json': { ...root.readJson('configs/workspace-repos.json'), broken } });
  await run('update', 'git push --repo äpfel', 'git pull --repo äpfel', 'status', 'grep -i items', 'grep (');
  await run('tree new fix zebra --branch main', 'doctor');
  return { tracked, said };
}

beforeAll(async () => {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  closedPort = (server.address() as net.AddressInfo).port;
  server.close();
  underC = await liveADay('C');
});
afterAll(() => box.remove());

test('under C, each failure is told from the others', () => {
  expect(underC.said.nobody.hint).toContain('user.name');
  expect(outcomes(underC.said.update)).toEqual({
    Images: 'updated',
    äpfel: 'skipped: diverged',
    zebra: 'skipped: dirty',
    íris: 'unchanged',
    gone: 'failed: not-found',
    offline: 'failed: unreachable',
    'no-branch': 'failed: unknown-ref',
  });
});

// Git has no Japanese. There it is the system that words the errors, such as a refused connection.
test.each([
  ['de_DE.UTF-8', 'git status', 'Kein Git-Repository'],
  ['tr_TR.UTF-8', 'git status', 'bir git deposu'],
  ['ja_JP.UTF-8', 'git -C nowhere status', 'ありません'],
  ['de_DE.ISO-8859-1', 'git status', 'Kein Git-Repository'],
])('in %s the tracked files and every result are as under C', async (locale, probe, translated) => {
  const [language, charset] = locale.split('.');
  box.write({ 'locales/.keep': '' });
  await box.spawn('localedef', ['-i', language, '-f', charset, box.path('locales', locale)], { reject: true });
  const local = box.withEnv({ LOCPATH: box.path('locales'), LC_ALL: locale });
  expect((await local.spawn('sh', ['-c', probe])).stderr).toContain(translated);

  expect(await liveADay(locale)).toEqual(underC);
});

test('an accent typed in a Latin-1 terminal is refused, and not stored as a replacement character', async () => {
  const typed = '"$@" create latin --yes --description "$(printf "caf\\351")"';
  const { exitCode, all } = await box.spawn('sh', ['-c', typed, 'sh', process.execPath, CLI]);
  expect([exitCode, all]).toEqual([2, expect.stringContaining('UTF-8')]);
  expect(box.exists('latin')).toBe(false);
});
