// Needs tmux.
import { expect, test } from 'vitest';
import { sides } from '../cloak/support.js';
import { CLI, type Folder } from '../support/folder.js';
import { openTerminal } from './terminal.js';

/** Gives a function that waits for a text on the screen, and then presses keys. */
function onTerminal(box: Folder, ...args: string[]) {
  const terminal = openTerminal(box, ['sh', '-c', '"$@"; echo "exit $?"; read end', 'sh', process.execPath, CLI, ...args], {
    rows: 16,
  });
  return async (text: string, ...keys: string[]) => {
    await terminal.shows(text);
    if (keys.length > 0) terminal.press(...keys);
  };
}

test('on a terminal, files are picked from a paged tree, and a push asks for edits and deletions apart', async () => {
  const many = Object.fromEntries(Array.from({ length: 12 }, (_, index) => [`note-${index}.txt`, '']));
  const { box, real, cloaked, contents } = sides({
    ...many,
    'api/a.ts': 'XCorp\n',
    'api/b.ts': '',
    'web/deep/login.ts': '',
    'web/other.ts': '',
  });
  const pull = onTerminal(box, 'cloak', 'pull', '--source', 'real', '--dest', 'cloaked');
  await pull('Keywords to replace', 'XCorp=Acme', 'Enter');
  await pull('0 files chosen, page 1 of 2', 'Enter');
  await pull('Choose a file', 'Space', 'PageDown');
  await pull('2 files chosen, page 2 of 2', 'web*login');
  await pull('login.ts', 'Space');
  await pull('3 files chosen', 'Enter');
  await pull('Write them to');
  expect(box.exists('cloaked')).toBe(false);
  await pull('XCorp → Acme', 'Enter');
  await pull('exit 0');
  expect(contents()).toEqual({ 'api/a.ts': 'Acme\n', 'api/b.ts': '', 'web/deep/login.ts': '' });

  cloaked.write({ 'api/a.ts': 'Acme!\n', 'api/b.ts': null });
  const push = onTerminal(box, 'cloak', 'push', '--source', 'cloaked');
  await push('Write 1 file', 'Enter');
  await push('Delete api/b.ts', 'Enter');
  await push('exit 0');
  expect([real.read('api/a.ts'), real.exists('api/b.ts')]).toEqual(['XCorp!\n', true]);
});
