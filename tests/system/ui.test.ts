import { expect, test } from 'vitest';
import { threeRepos } from '../daily/support.js';
import { openTerminal } from './terminal.js';

test('the dashboard filters, focuses, updates, runs a task, and makes and takes down a tree', async () => {
  const { box, ws, api, db } = await threeRepos();
  ws.configure({ tasks: { greet: 'echo hello from $METAREPO_REPO', other: 'false' } });
  db.write({ 'draft.txt': 'x' });
  box.remotes.api.push({ 'new.txt': 'x' });
  const terminal = openTerminal(ws, ['bash', '--norc']);
  const goBack = async () => {
    await terminal.shows(/Press any key to go back\.\s*$/);
    terminal.press('x');
    await terminal.shows('q quit');
  };
  terminal.type('node scripts/metarepo.mjs ui; echo ended $?; stty -a | grep -o " icanon"\n');
  await terminal.shows(/backend\/db +main +1 change/);

  terminal.type('/node\n');
  await terminal.shows('filter: node');
  await terminal.lacks('backend/db');
  terminal.press('a', 'f');
  await terminal.shows('* focus: backend/api, frontend/web');
  expect((await ws.json('focus')).repos).toHaveLength(2);

  terminal.press('u');
  await terminal.shows('1 updated, 1 up to date');
  await goBack();
  expect(api.exists('new.txt')).toBe(true);

  terminal.type('rgr\n');
  await terminal.shows('frontend/web | hello from web');
  await goBack();

  terminal.type('nfix\n');
  await terminal.shows('The tree fix is ready');
  await goBack();
  terminal.press('Tab');
  await terminal.shows(/> fix +tree\/fix +api, web/);
  terminal.press('Enter');
  await terminal.shows('You are in the tree fix');
  terminal.type('echo $METAREPO_TREE > note.md; exit\n');
  await terminal.shows('q quit');
  terminal.press('d', 'y');
  await terminal.shows('1 uncommitted file (note.md)');
  await goBack();
  expect(box.read('acme.trees/fix/note.md')).toBe('fix\n');
  box.write({ 'acme.trees/fix/note.md': null });
  terminal.press('d', 'y');
  await goBack();
  await terminal.shows('There are no trees.');

  terminal.press('Tab');
  terminal.tmux('resize-window', '-x', '40', '-y', '9');
  await terminal.shows(/^acme .*…\n[\s\S]*> \[x\] +backend\/api[\s\S]*q quit/);
  terminal.press('q');
  await terminal.shows('ended 0\n icanon');
  expect(terminal.tmux('display-message', '-p', '#{alternate_on} #{cursor_flag}')).toBe('0 1\n');
});
