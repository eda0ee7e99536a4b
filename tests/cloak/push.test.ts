import fs from 'node:fs';
import { expect, test } from 'vitest';
import { SAVED_FORMS } from '../support/saved-forms.js';
import { fakes, MAP, outcomes, pulled, sides, token } from './support.js';

const KEY = 'home/.config/metarepo/cloak.key';
const EVERYTHING = /^$/;

test('shows a diff without secrets, asks, and brings edits and new files back under their real names', async () => {
  const original = `// Acme is a rival of XCorp, or Xcorp.\nconst xcorpKey = '${token}';\n`;
  const { box, real, cloaked, push, status } = await pulled({ 'xcorp/XCorpService.js': original, 'old.txt': 'old\n' });
  const [placeholder] = /REDACTED_\w+/.exec(cloaked.read('acme/AcmeService.js')) ?? [];
  cloaked.edit('acme/AcmeService.js', (text) => `${text.replace('a rival', 'no friend')}use(acmeKey);\n`);
  cloaked.write({ 'acme/acme-tools/AcmeCli.sh': `#!/bin/sh\nACME_HOME=${placeholder}\n`, 'old.txt': null });
  const before = real.snapshot();

  const { all } = await box.ok('cloak', 'push', '--source', 'cloaked', '--dry-run');
  expect(all).toContain('+// Acme is no friend of XCorp, or Xcorp.');
  expect(all).not.toContain(token);
  expect(await push()).toMatchObject({ exitCode: 1, applied: false, error: { code: 'needs-confirmation' } });
  expect(real.snapshot()).toEqual(before);

  expect(outcomes(await push('--yes', '--no-delete'))['old.txt']).toBe('kept');
  expect(real.snapshot()).toEqual({
    'old.txt': 'old\n',
    'xcorp/XCorpService.js': `${original.replace('a rival', 'no friend')}use(xcorpKey);\n`,
    'xcorp/xcorp-tools/XCorpCli.sh': `#!/bin/sh\nXCORP_HOME=${token}\n`,
  });
  expect(fs.statSync(real.path('xcorp/xcorp-tools/XCorpCli.sh')).mode & 0o100).toBe(0o100);
  const { backup } = await push('--yes');
  expect([real.exists('old.txt'), box.at(backup).read('old.txt')]).toEqual([false, 'old\n']);
  expect((await status()).files).toEqual([]);
  expect((await cloaked.at('acme').ok('cloak', 'push')).stdout).toBe('Nothing to push.');
});

test('an edit keeps the encoding, the mark, the line ends and the mode', async () => {
  const forms = [...SAVED_FORMS.map(([, save]) => save), (text) => Buffer.from(text, 'latin1')];
  const saved = (text) => Object.fromEntries(forms.map((save, index) => [`${index}.txt`, save(text)]));
  const { real, cloaked, pull, push } = sides(saved('café Xcorp\nx-corp\n'));
  fs.chmodSync(real.path('0.txt'), 0o600);
  await pull('--all', '--replace', 'XCorp=Acme');
  for (const [file, bytes] of Object.entries(saved('café Acme\nacme\n')))
    expect(fs.readFileSync(cloaked.path(file))).toEqual(bytes);
  cloaked.write(saved('café Acme\né ACME_ID\nacme\n'));
  await push('--yes');
  for (const [file, bytes] of Object.entries(saved('café Xcorp\né XCORP_ID\nx-corp\n')))
    expect(fs.readFileSync(real.path(file))).toEqual(bytes);
  for (const side of [real, cloaked]) expect(fs.statSync(side.path('0.txt')).mode & 0o777).toBe(0o600);
});

test('a renamed file comes back byte for byte', async () => {
  const text = 'Acme\nXcorp\nXCorp\nx-corp\nxcorp\n';
  const { real, cloaked, push } = await pulled({ 'a.txt': text, 'b.txt': `${text}b\n` });
  cloaked.write({ 'c.txt': cloaked.read('a.txt'), 'd.txt': `${cloaked.read('b.txt')}more\n`, 'a.txt': null, 'b.txt': null });
  await push('--yes');
  expect(real.snapshot()).toEqual({ 'c.txt': text, 'd.txt': `${text}b\nmore\n` });
});

test('a file that became a folder takes two pushes, and the first says so', async () => {
  const { real, cloaked, push } = await pulled({ a: 'XCorp\n' });
  cloaked.write({ a: null }).write({ 'a/b': 'Acme\n' });
  expect((await push('--yes')).files).toMatchObject([{ outcome: 'deleted' }, { detail: expect.stringContaining('push again') }]);
  await push('--yes');
  expect(real.snapshot()).toEqual({ 'a/b': 'XCorp\n' });
});

test('neighbours that would cloak alike are told apart. When nothing says which line was deleted, it stops', async () => {
  const files = { 'a.txt': 'use Acme\nor\nuse XCorp\n', 'b.txt': 'use Acme\nuse XCorp\n', 'c.txt': '- xcorp\n- x-corp\nxcorp\n' };
  const { real, cloaked, push, result } = await pulled(files);
  expect(result.problems).toMatchObject([{ level: 'warning', code: 'replacement-in-use' }]);
  expect([cloaked.read('b.txt'), cloaked.read('c.txt')]).toEqual(['use Acme\nuse ACme\n', '- acme\n- aCme\nacme\n']);
  cloaked.write({ 'a.txt': 'use Acme\n', 'b.txt': 'use Acme\n', 'c.txt': '- aCme\nacme\n"aCme"\n' });
  expect(outcomes(await push('--yes'))).toEqual({ 'a.txt': 'conflict', 'b.txt': 'updated', 'c.txt': 'updated' });
  expect(real.snapshot()).toEqual({ ...files, 'b.txt': 'use Acme\n', 'c.txt': '- x-corp\nxcorp\n"x-corp"\n' });
});

test('merges with what changed in the real file, and leaves a conflict alone', async () => {
  const lines = 'one XCorp\ntwo\nthree\nfour\n';
  const names = ['merged.txt', 'clash.txt', 'forced.txt', 'deleted-there.txt', 'deleted-here.txt'];
  const { box, real, cloaked, pull, push } = await pulled(Object.fromEntries(names.map((name) => [name, lines])));
  for (const name of names) cloaked.edit(name, (text) => text.replace('one', 'ours'));
  cloaked.write({ 'deleted-here.txt': null, 'new.txt': 'ours\n' });
  const theirs = lines.replace('one', 'theirs');
  real.write({ 'merged.txt': lines.replace('four', 'theirs'), 'deleted-there.txt': null, 'new.txt': 'theirs\n' });
  const before = real.write({ 'clash.txt': theirs, 'forced.txt': theirs, 'deleted-here.txt': theirs }).snapshot();

  const result = await push('--yes');
  expect([result.exitCode, result.error.code]).toEqual([1, 'conflict']);
  expect(result.files.filter(({ outcome }) => outcome === 'conflict')).toHaveLength(5);
  expect(real.snapshot()).toEqual({ ...before, 'merged.txt': 'ours XCorp\ntwo\nthree\ntheirs\n' });

  await push('--yes', '--conflict-markers', 'clash.txt');
  expect(real.read('clash.txt')).toBe('<<<<<<< real\ntheirs XCorp\n=======\nours XCorp\n>>>>>>> cloaked\ntwo\nthree\nfour\n');
  const { backup } = await push('--yes', '--force', 'forced.txt');
  expect([real.read('forced.txt'), box.at(backup).read('forced.txt')]).toEqual([lines.replace('one', 'ours'), theirs]);
  await pull();
  expect(cloaked.read('merged.txt')).toBe('ours Acme\ntwo\nthree\ntheirs\n');
});

test('a long file is merged, and a minified one restored, around the edits', async () => {
  const parts = Array.from(
    { length: 3000 },
    (_, index) => `function f${index}() {\n  return ${['XCorp', 'Acme', 'Xcorp'][index % 3]};\n}\n\n`,
  );
  const files = { 'long.js': parts.join(''), 'min.js': parts.join('').replaceAll('\n', '') };
  const { real, cloaked, push } = await pulled(files);
  const ours = (text) => text.replace('f5(', 'g5(').replace('f2900(', 'g2900(');
  const theirs = (text) => text.replace('function f1500(', '// new\nfunction f1500(');
  cloaked.edit('long.js', ours).edit('min.js', ours);
  real.edit('long.js', theirs);
  expect(outcomes(await push('--yes'))).toEqual({ 'long.js': 'merged', 'min.js': 'updated' });
  expect(real.snapshot()).toEqual({ 'long.js': ours(theirs(files['long.js'])), 'min.js': ours(files['min.js']) });
});

test('nothing in the cloaked folder makes it write outside the real one, or into .git', async () => {
  const { box, real, cloaked, pull, push } = sides({ 'src/a.txt': 'git\n', 'b.txt': 'b\n', '.gitignore': 'dist/\n' });
  real.git('init', '--quiet');
  real.git('init', '--quiet', '--bare', 'store');
  await pull('src', 'b.txt', '--replace', 'git=vcs');
  box.write({ 'outside/a.txt': 'outside\n' });
  fs.symlinkSync(box.path('outside'), real.path('way-out'));
  cloaked.git('init', '--quiet');
  cloaked.git('config', 'core.fsmonitor', `echo ran > "${box.path('outside/ran')}"`);
  const planted = [
    '.git/hooks/pre-commit',
    '.vcs/hooks/pre-commit',
    '.VCS./config',
    'store/hooks/update',
    'way-out/new.txt',
    '..\\up.txt',
    'dist/out.js',
  ];
  cloaked.write({ ...Object.fromEntries(planted.map((file) => [file, 'planted\n'])), src: null, 'b.txt': null });
  fs.symlinkSync(box.path('outside'), cloaked.path('src'));
  fs.symlinkSync(box.path('outside/a.txt'), cloaked.path('b.txt'));
  const everything = () => ({ ...real.snapshot(EVERYTHING), ...box.at('outside').snapshot() });
  const before = everything();

  const result = await push('--yes', '--force');
  expect([result.exitCode, new Set(Object.values(outcomes(result))), result.ignored]).toEqual([
    1,
    new Set(['refused']),
    ['dist/out.js'],
  ]);
  expect(result.files).toHaveLength(8);
  real.write({ 'src/a.txt': 'changed\n', 'b.txt': 'changed\n' });
  await pull();
  real.write({ 'src/a.txt': 'git\n', 'b.txt': 'b\n' });
  expect(everything()).toEqual(before);
});

test('a placeholder that cannot be restored is never written, and a moved secret stays hidden', async () => {
  const { real, cloaked, pull, push } = await pulled({
    'a.yaml': 'password: opensesame\n',
    'b.yaml': `id: ${token}\n`,
    'c.yaml': `id: ${token}\n`,
  });
  cloaked.edit('b.yaml', (text) => text.replace(/.\n/, '\n'));
  cloaked.edit('c.yaml', (text) => text.toLowerCase());
  cloaked.write({ 'moved.txt': `send ${cloaked.read('a.yaml').slice(10)}` });
  const result = await push('--yes', '--force');
  expect(outcomes(result)).toEqual({ 'b.yaml': 'refused', 'c.yaml': 'refused', 'moved.txt': 'created' });
  expect(JSON.stringify(result)).not.toContain('opensesame');
  expect(real.read('b.yaml') + real.read('c.yaml') + real.read('moved.txt')).toBe(
    `id: ${token}\nid: ${token}\nsend opensesame\n`,
  );
  real.edit('moved.txt', (text) => `${text}more\n`);
  await pull();
  expect(cloaked.read('moved.txt')).toMatch(/^send REDACTED_SECRET_\w+\nmore\n$/);
});

test('overruling a file that was left out does not show its secrets', async () => {
  const { cloaked, push } = await pulled({ 'a.txt': 'XCorp\n', '.env': 'PLAIN=opensesame\n' });
  cloaked.write({ '.env': 'PLAIN=other\n' });
  const { files } = await push('--dry-run', '--force');
  expect(files).toMatchObject([{ outcome: 'updated', diff: expect.not.stringContaining('opensesame') }]);
});

test('tampering, a wrong key and a lost key are clear errors', async () => {
  const { box, cloaked, push, status } = await pulled({ 'a.txt': 'XCorp\n' });
  const sealed = fs.readFileSync(cloaked.path(MAP));
  for (const offset of [0, sealed.indexOf('createdAt') + 13, sealed.indexOf('\n') + 20, sealed.length - 1]) {
    cloaked.write({ [MAP]: Buffer.from(sealed.map((byte, index) => (index === offset ? byte ^ 1 : byte))) });
    expect(await status()).toMatchObject({ exitCode: 1, error: { code: 'map-damaged' } });
  }
  cloaked.write({ [MAP]: sealed });
  box.write({ [KEY]: `v1:${fakes.fill('{h64}')}\n` });
  expect((await push('--yes')).error.code).toBe('wrong-key');
  box.write({ [KEY]: null });
  expect((await push('--yes')).error).toMatchObject({ code: 'no-key', hint: expect.stringContaining('--replace') });
});

test('with the key lost, the keywords bring edits back, and no real value or newer work is overwritten', async () => {
  const text = `Acme and Xcorp, or XCorp\nkey = "${token}"\n`;
  const { box, real, cloaked, push } = await pulled({
    'xcorp/edited.py': text,
    'on-the-line.py': text,
    'newer.py': text,
    'same.py': text,
  });
  box.write({ [KEY]: null });
  cloaked.edit('acme/edited.py', (old) => `${old}AcmeThing()\n`).write({ 'acme/AcmeNew.py': 'ACME = 1\n' });
  cloaked.edit('on-the-line.py', (old) => old.replace('key', 'renamed'));
  const before = real.write({ 'newer.py': `${text}newer\n` }).snapshot();
  const result = await push('--dest', 'real', '--replace', 'XCorp=Acme', '--yes');
  expect(outcomes(result)).toEqual({
    'newer.py': 'conflict',
    'on-the-line.py': 'refused',
    'xcorp/edited.py': 'updated',
    'xcorp/XCorpNew.py': 'created',
  });
  expect(real.snapshot()).toEqual({ ...before, 'xcorp/edited.py': `${text}XCorpThing()\n`, 'xcorp/XCorpNew.py': 'XCORP = 1\n' });
});

test('a push to a second copy leaves the edits to be pushed to the first', async () => {
  const { box, real, cloaked, push } = await pulled({ 'a.txt': 'XCorp\n' });
  box.write({ 'second/a.txt': 'XCorp\n' });
  cloaked.write({ 'a.txt': 'Acme!\n' });
  await push('--yes', '--dest', 'second');
  expect([box.read('second/a.txt'), real.read('a.txt')]).toEqual(['XCorp!\n', 'XCorp\n']);
  await push('--yes');
  expect(real.read('a.txt')).toBe('XCorp!\n');
});

test('a secret stays hidden when an edit takes away what gave it away', async () => {
  const { cloaked, pull, push } = await pulled({ 'a.yaml': 'password: opensesame\n' });
  const edited = cloaked.edit('a.yaml', (text) => text.replace('password', 'word')).read('a.yaml');
  expect(JSON.stringify(await push('--yes'))).not.toContain('opensesame');
  await pull();
  expect(cloaked.read('a.yaml')).toBe(edited);
});

test('run from inside the cloaked folder, it takes neither a runtime nor rules from there', async () => {
  const { cloaked } = await pulled({ 'a.txt': `${token}\n` });
  cloaked.write({
    '.metarepo/lock.json': {},
    'scripts/runtime/cli.mjs': 'process.exit(42);\n',
    'configs/workspace.json': { redaction: { disable: ['github-token'] } },
  });
  await cloaked.ok('cloak', 'pull', '--dest', '.');
  expect(cloaked.read('a.txt')).not.toContain(token);
});
