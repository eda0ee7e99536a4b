import { expect, test } from 'vitest';
import { CLI } from '../support/folder.js';
import { startOwn, stateOf, workspaces } from '../work/support.js';
import { openTerminal } from './terminal.js';

const fresh = workspaces();

test('a person approves in a real terminal, where Enter alone means no', async () => {
  const ws = fresh();
  const { folder } = await startOwn(ws, { gate: 'strict' }, [{ id: 'readme', glob: 'README.md' }]);
  const terminal = openTerminal(ws, ['sh']);
  const ask = async () => {
    terminal.type(`clear; '${process.execPath}' '${CLI}' work approve\n`);
    await terminal.shows(/PASS +readme[\s\S]*Approve the one phase of "Own"\?[\s\S]*Yes/);
  };
  await ask();
  terminal.press('Enter');
  await terminal.shows('Not approved');
  await ask();
  terminal.press('y');
  await terminal.shows('Now in the two phase.');
  expect(stateOf(ws, folder).phases[0]).toMatchObject({ outcome: 'approved', approver: 'Test' });
});
