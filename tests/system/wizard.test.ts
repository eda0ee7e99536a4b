import { expect, test } from 'vitest';
import { CLI } from '../support/folder.js';
import { sandbox } from '../support/sandbox.js';
import { openTerminal } from './terminal.js';

test('the wizard refuses a bad flag before it asks, and a bad answer without losing the others', async () => {
  const box = sandbox();
  const { url } = box.remote('api');
  const terminal = openTerminal(box, ['sh'], { columns: 200, rows: 100 });
  const create = (flags: string) => terminal.type(`clear; '${process.execPath}' '${CLI}' create acme ${flags}\n`);
  const reply = async (question: string, typed = '') => {
    await terminal.shows(new RegExp(`◆ +${question}`));
    terminal.type(`${typed}\r`);
  };
  create('--tools claud');
  await terminal.shows('Did you mean "claude"?');

  create('');
  await reply('Its name');
  await reply('What do these repos make', 'A shop');
  await reply('Agent tools');
  await reply('Services');
  await reply('A first repo', url);
  await reply('The group folder', '../out');
  await terminal.shows(/can leave the workspace\. The repo was not added/);
  for (const question of ['A first repo', 'Another repo']) {
    await reply(question, url);
    await reply('The group folder', 'backend');
  }
  await terminal.shows('The registry already has backend/api.');
  await reply('Another repo');
  await terminal.shows('git push');

  const root = box.at('acme');
  expect(root.readJson('configs/workspace.json').description).toBe('A shop');
  expect((await root.json('list')).repos).toMatchObject([{ path: 'backend/api', cloned: true }]);
});
