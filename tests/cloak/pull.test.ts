import fs from 'node:fs';
import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';
import { fakes, MAP, outcomes, pulled, sides, token } from './support.js';

test('replaces keywords in text and names, hides secrets, and seals the map', async () => {
  const password = fakes.fill('pw{d6}');
  const { box, real, cloaked, contents, result } = await pulled({
    'xcorp-api/XCorpService.ts': `class XCorpService { xcorpClient = XCORP_KEY; pkg = 'x-corp'; t = '${token}' }\n`,
    'xcorp-api/db.yaml': `password: ${password}\n`,
    'notes.txt': `Log in with ${password}.\n`,
    'run.sh': '#!/bin/sh\n',
    '.env': 'A=1\n',
    'logo.bin': Buffer.from('\0\0\0\x01XCorp\0\x02'),
    'plain.bin': Buffer.from([0, 0, 0, 1, 2, 3, 4]),
  });
  expect(contents()).toEqual({
    'acme-api/AcmeService.ts': expect.stringMatching(
      /^class AcmeService \{ acmeClient = ACME_KEY; pkg = 'acme'; t = 'REDACTED_SECRET_\w+' \}\n$/,
    ),
    'acme-api/db.yaml': expect.stringMatching(/^password: REDACTED_SECRET_\w+\n$/),
    'notes.txt': `Log in with ${cloaked.read('acme-api/db.yaml').slice(10, -1)}.\n`,
    'plain.bin': '\0\0\0\x01\x02\x03\x04',
    'run.sh': '#!/bin/sh\n',
  });
  expect(result).toMatchObject({
    replacements: [{ keyword: 'XCorp', replacement: 'Acme', count: 4 }],
    leftOut: [
      { file: '.env', reason: 'secret-file' },
      { file: 'logo.bin', reason: 'binary-keyword' },
    ],
    unscanned: ['plain.bin'],
  });
  expect(JSON.stringify(result)).not.toMatch(new RegExp(`${token}|${password}`));
  expect(cloaked.read(MAP)).not.toMatch(new RegExp(`xcorp|${token}|${password}|notes|metarepo-test`, 'i'));
  expect(fs.statSync(cloaked.path('run.sh')).mode).toBe(fs.statSync(real.path('run.sh')).mode);
  expect(fs.statSync(box.path('home/.config/metarepo/cloak.key')).mode & 0o777).toBe(0o600);
});

test('spans repos, follows the ignore rules of each, and follows no link', async () => {
  const { box, real, contents, pull } = sides({
    '.gitignore': '*.log\n',
    'top.log': '',
    'loose/a.txt': '',
    'loose/node_modules/b.js': '',
  });
  for (const name of ['one', 'group/two']) {
    real.git('init', '--quiet', name);
    real.at(name).commit({ '.gitignore': 'build/\n', 'kept.log': '', 'gone.txt': '' });
    real.at(name).write({ 'gone.txt': null, 'untracked.txt': '', 'build/out.js': '' });
  }
  box.write({ 'outside/secret.txt': 'outside\n' });
  fs.symlinkSync(box.path('outside'), real.path('one/folder-link'));
  fs.symlinkSync(box.path('outside/secret.txt'), real.path('file-link'));
  const { leftOut } = await pull('--all', '--exclude', '**/.gitignore');
  expect(Object.keys(contents())).toEqual([
    'group/two/kept.log',
    'group/two/untracked.txt',
    'loose/a.txt',
    'one/kept.log',
    'one/untracked.txt',
  ]);
  expect(leftOut.map(({ reason }) => reason)).toEqual(['symlink', 'symlink']);
});

test("from a workspace it takes the clones, under the team's rules", async () => {
  const box = sandbox();
  box.remote('shop', { 'a.txt': 'see wiki.acme-hq.com and ann@open.org\n', 'customers/list.csv': 'Ann\n' });
  const ws = await box.workspace({ apps: ['shop'] });
  ws.configure({ redaction: { internalDomains: ['acme-hq.com'], allow: ['ann@open.org'], leaveOut: ['customers'] } });
  await box.ok('cloak', 'pull', '--source', 'acme', '--dest', 'cloaked', 'apps/shop');
  expect(box.at('cloaked').snapshot(/^\./)).toEqual({
    'apps/shop/a.txt': expect.stringMatching(/^see REDACTED_HOST_\w+ and ann@open.org\n$/),
  });
});

test('pulling again adds files and replacements once, keeps a history, and overwrites no edit', async () => {
  const { real, cloaked, contents, pull, status } = sides({
    'src/edited.txt': 'XCorp\n',
    'src/stale.txt': 'old\n',
    'src/dropped.txt': '',
    'src/deleted.txt': '',
    'zephyr/[id].txt': 'Zephyr of XCorp\n',
  });
  await pull('src/**', 'zephyr/[id].txt', '--replace', 'XCorp=Acme');
  cloaked.write({ 'src/edited.txt': 'Acme, edited\n', 'src/deleted.txt': null });
  real.write({
    'src/edited.txt': 'XCorp, changed\n',
    'src/stale.txt': 'new\n',
    'src/dropped.txt': null,
    'src/late.txt': '',
    'other.txt': '',
  });
  expect((await status()).files.map(({ path, cloaked, real }) => `${path} ${cloaked} ${real}`)).toEqual([
    'src/deleted.txt deleted unchanged',
    'src/dropped.txt unchanged deleted',
    'src/edited.txt modified modified',
    'src/stale.txt unchanged modified',
    'src/late.txt unchanged added',
  ]);

  expect(outcomes(await pull('--replace', 'xcorp=acme', 'Zephyr=Breeze'))).toEqual({
    'src/deleted.txt': 'kept',
    'src/dropped.txt': 'removed',
    'src/edited.txt': 'kept',
    'src/late.txt': 'added',
    'src/stale.txt': 'updated',
    'zephyr/[id].txt': 'updated',
  });
  expect(contents()).toEqual({
    'breeze/[id].txt': 'Breeze of Acme\n',
    'src/edited.txt': 'Acme, edited\n',
    'src/late.txt': '',
    'src/stale.txt': 'new\n',
  });
  expect(cloaked.exists('zephyr')).toBe(false);
  expect(outcomes(await pull('src/deleted.txt'))['src/deleted.txt']).toBe('updated');
  await pull();
  const { history, replacements, pulled: count } = await status();
  expect(history.map(({ files, replacements: added }) => [files.length, added.length])).toEqual([
    [5, 1],
    [4, 1],
    [1, 0],
  ]);
  expect([replacements.length, count]).toEqual([2, 5]);
});

test('a keyword that would survive fails the pull, and nothing is written', async () => {
  const spelled = sides({ 'a.txt': 'fine\nZephyrCorp\n' });
  const { error, exitCode } = await spelled.pull('--all', '--replace', 'XCorp=Acme', '--replace', 'Zephyr=Fox');
  expect([exitCode, error.code, error.message]).toEqual([1, 'keyword-survives', expect.stringContaining('a.txt:2')]);
  expect(spelled.box.exists('cloaked')).toBe(false);

  const { cloaked, pull } = await pulled({ 'a.txt': 'Zephyr\n', 'b.txt': 'Zephyr\n' });
  const before = cloaked.edit('a.txt', (text) => `${text}more\n`).snapshot();
  expect((await pull('--replace', 'Zephyr=Breeze')).error.code).toBe('keyword-survives');
  expect(cloaked.snapshot()).toEqual(before);
});

test('names that would come out alike are kept apart', async () => {
  const { real, cloaked, contents, push } = await pulled({
    'acme/a.txt': '1',
    'xcorp/a.txt': '2',
    'XCorp.md': '3',
    'X-Corp.md': '4',
  });
  expect(contents()).toEqual({ 'acme/a.txt': '1', 'acme~2/a.txt': '2', 'Acme~2.md': '3', 'Acme.md': '4' });
  cloaked.write({ 'acme/new.txt': 'a', 'acme~2/new.txt': 'b' });
  await push('--yes');
  expect([real.read('acme/new.txt'), real.read('xcorp/new.txt')]).toEqual(['a', 'b']);
});

test('bad input is refused, and a dry run writes nothing anywhere', async () => {
  const { box, pull } = sides({ 'a.txt': 'XCorp\n' });
  expect(outcomes(await pull('--all', '--dry-run'))).toEqual({ 'a.txt': 'added' });
  expect(box.exists('home/.config')).toBe(false);
  const codeOf = async (...args) => (await pull(...args)).error.code;
  expect(await codeOf()).toBe('usage');
  expect(await codeOf('nothing/**')).toBe('no-match');
  for (const pairs of [['XCorp'], ['XCorp=../up'], ['XCorp=MyXCorp'], ['XCorp=Acme', 'Other=acme'], ['XCorp=Acme', 'xcorp=Else']])
    expect(await codeOf('--all', '--replace', ...pairs)).toBe('invalid-replacement');
  expect(box.exists('cloaked')).toBe(false);
  box.write({ 'cloaked/mine.txt': '' });
  expect(await codeOf('--all')).toBe('dest-not-empty');
  expect((await box.json('cloak', 'pull', '--source', 'real', '--dest', '.', '--all')).exitCode).toBe(2);
});
